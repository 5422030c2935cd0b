package linear

import (
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/extragrad/extragrad/internal/linalg/kernel"
	"github.com/extragrad/extragrad/internal/linalg/parallel"
)

// band is how many rows are averaged with their columns at once: one cache line
// of each row that the columns cross.
const band = 8

// symmetryTester is a Matrix that can tell whether it equals its transpose.
type symmetryTester interface {
	asSymmetric() (Matrix, bool)
}

// AsSymmetric reports whether the square matrix m is known to equal its
// transpose exactly. If so it returns m in the form with the fastest products,
// without a copy.
func AsSymmetric(m Matrix) (Matrix, bool) {
	v := viewOf(m)
	if tester, ok := v.of.(symmetryTester); ok {
		if symmetric, ok := tester.asSymmetric(); ok {
			return newView(symmetric, false, v.sign), true
		}
	}
	return nil, false
}

// SymmetricPart returns (m + m')/2 for a square m. It makes no copy if m is
// symmetric, or if its entries are not at hand.
func SymmetricPart(m Matrix) Matrix {
	if symmetric, ok := AsSymmetric(m); ok {
		return symmetric
	}
	v := viewOf(m)
	var part Matrix = average{v.of}
	switch a := v.of.(type) {
	case *dense[float64]:
		part = averagedTriangle(a)
	case *Sparse:
		part = Assemble(a.rows, a.cols, func(visit func(i, j int, value float64)) {
			a.DoNonZero(func(i, j int, value float64) {
				visit(i, j, value/2)
				visit(j, i, value/2)
			})
		})
	case Selector:
		from := entrywise(part, Selection{})
		from.upper = true
		part = from.copied(false, nil)
	}
	return newView(part, false, v.sign)
}

func (d *dense[T]) asSymmetric() (Matrix, bool) {
	block, ok := any(d.Block).(kernel.Block[float64])
	if !ok {
		return nil, false
	}
	both, ok := kernel.SummariseSymmetric(block)
	if !ok {
		return nil, false
	}
	upper := &dense[T]{Block: d.Block, scale: d.scale, summary: newSummary(block)}
	if upper.summary != nil {
		upper.summary.of = func() (rows, cols kernel.Summary) { return both, both }
	}
	return &triangle[T]{upper: upper, mirrored: true}, true
}

func averagedTriangle(a *dense[float64]) Matrix {
	n := a.Rows
	mean := newDense(n, n)
	for top := 0; top < n; top += band {
		for j := top; j < n; j++ {
			from, to := top*a.Stride+j, top*mean.Stride+j
			for _, entry := range a.Data[j*a.Stride+top:][:min(band, j+1-top)] {
				mean.Data[to] = entry/2 + a.Data[from]/2
				from, to = from+a.Stride, to+mean.Stride
			}
		}
	}
	return shaped(mean, true)
}

// asSymmetric walks the rows in order, which meets the entries of each column in
// the order in which its row stores them.
func (a *Sparse) asSymmetric() (Matrix, bool) {
	next := slices.Clone(a.start)
	for i := range a.rows {
		cols, values := a.Row(i)
		for k, j := range cols {
			mirror := next[j]
			if mirror == a.start[j+1] || int(a.index[mirror]) != i || a.values[mirror] != values[k] {
				return nil, false
			}
			next[j]++
		}
	}
	return a, true
}

// average is (m + m')/2 by way of the products of m. So are its magnitudes,
// which are therefore bounds from above, and exact if m is symmetric.
type average struct{ Matrix }

func (a average) At(i, j int) float64               { return a.Matrix.At(i, j)/2 + a.Matrix.At(j, i)/2 }
func (a average) T() mat.Matrix                     { return a }
func (a average) Bind(pool *parallel.Pool) Products { return bind(a, pool) }
func (a average) asSymmetric() (Matrix, bool)       { return a, true }

func (a average) passes(pool *parallel.Pool) passes {
	return averagePasses{newForeign(a.Matrix, pool)}
}

type averagePasses struct{ *foreign }

func (p averagePasses) multiply(s share, right, left term) {
	for _, t := range [...]term{right, left} {
		p.foreign.multiply(s, t.times(0.5), t.times(0.5))
	}
}

func (p averagePasses) measure(_ share, m magnitudes) {
	for _, side := range [...]magnitudes{m, m.transposed()} {
		p.magnitudes(side.v, side.v, m)
		kernel.Combine2(p.rows, 0.5, p.rows, 0.5, p.cols)
		merge(side.rows, p.rows, m.largest)
	}
}
