package linear

import (
	"sync"

	"github.com/extragrad/extragrad/internal/linalg/kernel"
)

// summarisedEntries is the size from which a pass costs far more than a summary's vectors.
const summarisedEntries = 20_000

// summary lets one read of a dense matrix serve all the passes that begin a solve: the
// check of its entries, its rows' largest magnitudes, and its products with a constant
// vector, which the centre of a simplex is. A nil *summary serves none.
type summary struct {
	of func() (rows, cols kernel.Summary)
}

// newSummary puts off the read until it is needed.
func newSummary(a kernel.Block[float64]) *summary {
	if a.Rows*a.Cols < summarisedEntries {
		return nil
	}
	return &summary{sync.OnceValues(func() (rows, cols kernel.Summary) { return kernel.Summarise(a) })}
}

// MulBySums is Mul, but takes the product of a large dense block with a constant vector
// from its sums, without a pass. The two differ by rounding.
func MulBySums(m Products, dst, v []float64) {
	if p, ok := m.(*products); ok {
		p.bySums = true
		defer func() { p.bySums = false }()
	}
	m.Mul(dst, v)
}

// finite reports whether the sums are. If so, then so are the entries.
func (y *summary) finite() bool {
	rows, cols := y.of()
	return kernel.Finite(kernel.Sum(rows.Sums) + kernel.Sum(cols.Sums))
}

// multiply adds the terms that it can, and returns the others.
func (y *summary) multiply(s share, right, left term) (term, term) {
	if y == nil || !s.bySums {
		return right, left
	}
	add := func(t term, sums func(rows, cols kernel.Summary) []float64) term {
		if !t.wanted() || !constant(t.x) || !y.finite() {
			return t
		}
		if s.index == 0 {
			sums := sums(y.of())
			kernel.Combine2(t.dst[:len(sums)], 1, t.dst, t.factor*t.x[0], sums)
		}
		return term{}
	}
	return add(right, func(rows, _ kernel.Summary) []float64 { return rows.Sums }),
		add(left, func(_, cols kernel.Summary) []float64 { return cols.Sums })
}

// measure raises the magnitudes, and reports whether it could.
func (y *summary) measure(s share, m magnitudes) bool {
	if y == nil || !m.largest || !constant(m.v) || !constant(m.u) {
		return false
	}
	if s.index == 0 {
		rows, cols := y.of()
		raise(m.rows, m.v[0], rows.Largest)
		raise(m.cols, m.u[0], cols.Largest)
	}
	return true
}

func raise(dst []float64, factor float64, sizes []float64) {
	for i, size := range sizes {
		if size *= factor; size > dst[i] {
			dst[i] = size
		}
	}
}

func constant(x []float64) bool {
	for _, v := range x {
		if v != x[0] {
			return false
		}
	}
	return true
}
