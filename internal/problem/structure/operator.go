// Package structure declares the optional interfaces through which an operator
// or a prox tells the solver more than how to apply it.
package structure

import (
	"github.com/extragrad/extragrad/internal/linalg/linear"
	"github.com/extragrad/extragrad/internal/linalg/parallel"
)

// Operator has the methods of operator.Operator, which imports this package.
type Operator interface {
	Dim() int
	Apply(dst, x []float64)
}

// Checker is an Operator that can tell whether it was built from usable data.
type Checker interface {
	Check() error
}

// Binder is an Operator that needs scratch or can use workers.
type Binder interface {
	// Bind returns the same map for use by one goroutine. Its Apply does not
	// allocate. The receiver has passed Check.
	Bind(pool *parallel.Pool) Operator
}

// ColdStarter is a bound Operator that may know F at the usual starts, such as the centre
// of a simplex, for less than a call.
type ColdStarter interface {
	// ApplyAtStart is Apply, but for rounding.
	ApplyAtStart(dst, x []float64)
}

// Affine is an Operator of the form F(x) = Mx + q.
type Affine interface {
	// Affine returns M and q, which has full length and must not be changed.
	// The receiver has passed Check.
	Affine() (m linear.Matrix, q []float64)
}

// SaddleOf returns the M and q of f, if it is Affine and M has the saddle form.
func SaddleOf(f Operator) (m linear.Partitioned, q []float64, ok bool) {
	affine, ok := f.(Affine)
	if !ok {
		return nil, nil, false
	}
	matrix, q := affine.Affine()
	m, ok = matrix.(linear.Partitioned)
	return m, q, ok
}
