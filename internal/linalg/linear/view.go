package linear

import (
	"errors"

	"gonum.org/v1/gonum/mat"

	"github.com/extragrad/extragrad/internal/linalg/parallel"
)

// Transposed returns m' without a copy. It is a Selector if m is.
func Transposed(m Matrix) Matrix { return newView(m, true, 1) }

// Negated returns -m without a copy. It is a Selector if m is.
func Negated(m Matrix) Matrix { return newView(m, false, -1) }

// view is sign times a matrix or its transpose.
type view struct {
	of         Matrix
	transposed bool
	sign       float64
}

// selectableView is a view of a Selector.
type selectableView struct{ view }

func newView(m Matrix, transposed bool, sign float64) Matrix {
	inner := viewOf(m)
	v := view{inner.of, inner.transposed != transposed, inner.sign * sign}
	if !v.transposed && v.sign == 1 {
		return v.of
	}
	if _, ok := v.of.(Selector); ok {
		return selectableView{v}
	}
	return v
}

// viewOf returns m as a view of a matrix that is not one.
func viewOf(m Matrix) view {
	switch v := m.(type) {
	case view:
		return v
	case selectableView:
		return v.view
	}
	return view{of: m, sign: 1}
}

// oriented swaps a and b if the view is transposed.
func oriented[T any](v view, a, b T) (T, T) {
	if v.transposed {
		return b, a
	}
	return a, b
}

func (v view) Dims() (rows, cols int) {
	rows, cols = v.of.Dims()
	return oriented(v, rows, cols)
}

func (v view) At(i, j int) float64               { return v.sign * v.of.At(oriented(v, i, j)) }
func (v view) T() mat.Matrix                     { return Transposed(v) }
func (v view) Entries() int                      { return v.of.Entries() }
func (v view) Bind(pool *parallel.Pool) Products { return bind(v, pool) }

func (v view) Check() error {
	err := v.of.Check()
	if e, ok := errors.AsType[*entryError](err); ok {
		e.row, e.col = oriented(v, e.row, e.col)
		e.value *= v.sign
	}
	return err
}

func (v selectableView) Select(s Selection, pool *parallel.Pool) Matrix {
	s.Rows, s.Cols = oriented(v.view, s.Rows, s.Cols)
	s.Replaces = viewOf(s.Replaces).of
	return newView(v.of.(Selector).Select(s, pool), v.transposed, v.sign)
}

func (v view) passes(pool *parallel.Pool) passes { return &viewPasses{passesOf(v.of, pool), v} }

type viewPasses struct {
	passes
	view view
}

func (p *viewPasses) multiply(s share, right, left term) {
	right, left = oriented(p.view, right.times(p.view.sign), left.times(p.view.sign))
	p.passes.multiply(s, right, left)
}

func (p *viewPasses) measure(s share, m magnitudes) {
	if p.view.transposed {
		m = m.transposed()
	}
	m.shift *= p.view.sign
	p.passes.measure(s, m)
}
