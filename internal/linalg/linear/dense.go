package linear

import (
	"fmt"
	"sync/atomic"

	"gonum.org/v1/gonum/mat"

	"github.com/extragrad/extragrad/internal/linalg/kernel"
	"github.com/extragrad/extragrad/internal/linalg/parallel"
)

// dense is scale times a block stored by rows. The scale is a power of two that
// keeps float32 entries in range; with float64 it is 1.
type dense[T kernel.Float] struct {
	kernel.Block[T]
	scale   float64
	checked atomic.Bool // A model and its solve both ask, and a pass is dear.

	// summary is nil unless the matrix is large, and the caller's own.
	summary *summary
}

func (d *dense[T]) Dims() (rows, cols int)            { return d.Rows, d.Cols }
func (d *dense[T]) At(i, j int) float64               { return d.scale * float64(d.Row(i)[j]) }
func (d *dense[T]) T() mat.Matrix                     { return Transposed(d) }
func (d *dense[T]) Entries() int                      { return d.Rows * d.Cols }
func (d *dense[T]) Bind(pool *parallel.Pool) Products { return bind(d, pool) }
func (d *dense[T]) passes(*parallel.Pool) passes      { return d }
func (d *dense[T]) work() (int, bool)                 { return d.Entries(), true }

func (d *dense[T]) Check() error {
	if d.summary != nil && d.summary.finite() {
		return nil
	}
	return d.check(false)
}

// check looks at all entries, or only at the upper triangle.
func (d *dense[T]) check(upper bool) error {
	if d.checked.Load() {
		return nil
	}
	first := 0
	for i := range d.Rows {
		if upper {
			first = i
		}
		if j := kernel.FirstNotFinite(d.Row(i)[first:]); j >= 0 {
			return &entryError{i, first + j, d.At(i, first+j)}
		}
	}
	d.checked.Store(true)
	return nil
}

func (d *dense[T]) multiply(s share, right, left term) {
	right, left = d.summary.multiply(s, right, left)
	start, end := parallel.Span(d.Rows, s.index, s.of)
	a, alpha, beta := d.Slice(start, end), d.scale*right.factor, d.scale*left.factor
	switch {
	case right.wanted() && left.wanted():
		kernel.AddMulBoth(right.dst[start:], left.dst, alpha, beta, a, right.x, left.x[start:])
	case right.wanted():
		kernel.AddMul(right.dst[start:], alpha, a, right.x)
	case left.wanted():
		kernel.AddMulT(left.dst, beta, a, left.x[start:])
	}
}

func (d *dense[T]) measure(s share, m magnitudes) {
	if d.summary.measure(s, m) {
		return
	}
	start, end := parallel.Span(d.Rows, s.index, s.of)
	for i := start; i < end; i++ {
		d.measureRow(m, i, 0)
	}
}

// measureRow adds the magnitudes of row i from column first on.
func (d *dense[T]) measureRow(m magnitudes, i, first int) {
	cols, v, row, u := m.cols[first:d.Cols], m.v[first:], d.Row(i)[first:], d.scale*m.u[i]
	if m.largest {
		m.rows[i] = max(m.rows[i], d.scale*kernel.AbsMaxRow(cols, v, row, u))
	} else {
		m.rows[i] += d.scale * kernel.AbsSumRow(cols, v, row, u, m.shift/d.scale)
	}
}

// entryError names an entry that is not finite. It counts from 1, as a reader of
// the matrix's file would.
type entryError struct {
	row, col int
	value    float64
}

func (e *entryError) Error() string {
	return fmt.Sprintf("the entry in row %d, column %d is %v", e.row+1, e.col+1, e.value)
}
