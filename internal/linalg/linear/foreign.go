package linear

import (
	"github.com/extragrad/extragrad/internal/linalg/kernel"
	"github.com/extragrad/extragrad/internal/linalg/parallel"
)

// foreign lets a Matrix from another package stand in a view or a block. Its
// passes are not divided, so its products are called on the caller's goroutine.
type foreign struct {
	products   Products
	rows, cols []float64
}

func newForeign(m Matrix, pool *parallel.Pool) *foreign {
	rows, cols := m.Dims()
	return &foreign{m.Bind(pool), make([]float64, rows), make([]float64, cols)}
}

func (f *foreign) work() (int, bool) { return 0, false }

func (f *foreign) multiply(_ share, right, left term) {
	switch {
	case right.wanted() && left.wanted():
		f.products.MulBoth(f.rows, f.cols, right.x, left.x)
	case right.wanted():
		f.products.Mul(f.rows, right.x)
	case left.wanted():
		f.products.MulT(f.cols, left.x)
	}
	kernel.Combine2(right.dst, 1, right.dst, right.factor, f.rows)
	kernel.Combine2(left.dst, 1, left.dst, left.factor, f.cols)
}

func (f *foreign) measure(_ share, m magnitudes) {
	f.magnitudes(m.v, m.u, m)
	merge(m.rows, f.rows, m.largest)
	merge(m.cols, f.cols, m.largest)
}

// magnitudes leaves in the scratch those of the kind that m asks for, weighted by v and u.
func (f *foreign) magnitudes(v, u []float64, m magnitudes) {
	if m.largest {
		f.products.AbsMax(f.rows, f.cols, v, u)
	} else {
		f.products.AbsSums(f.rows, f.cols, v, u, m.shift)
	}
}
