package qp

import (
	"gonum.org/v1/gonum/mat"

	"github.com/extragrad/extragrad"
	"github.com/extragrad/extragrad/internal/linalg/linear"
	"github.com/extragrad/extragrad/operator"
	"github.com/extragrad/extragrad/prox"
)

// paddedProgram is min c'x + x'Qx/2 with bounds on Ax and on x. Its vectors are in the
// order of z = (y, x), the row duals and then the columns.
type paddedProgram struct {
	A, Q         *linear.Sparse
	Offset       []float64 // (0, c)
	Lower, Upper []float64 // of (Ax, x)
}

// padded returns the program that is left, padded as z is.
func (r reduction) padded() paddedProgram {
	m, n := r.A.Dims()
	p := paddedProgram{
		A: r.A, Q: r.Q, Offset: join(make([]float64, m), r.Cost),
		Lower: join(r.RowLower, r.Lower), Upper: join(r.RowUpper, r.Upper),
	}
	if m == 0 || n == 0 {
		p.A = linear.Zero(max(m, 1), max(n, 1))
	}
	if n == 0 {
		p.Q = linear.Zero(1, 1)
	}
	return p
}

// saddle returns the optimality conditions of a program in z = (y, x):
//
//	Ax           lies within the row bounds, on the one that y presses;
//	c + Qx - A'y is zero, or presses on a bound that x is on.
func saddle(p paddedProgram) extragrad.Problem {
	m, n := p.A.Dims()
	var curvature mat.Matrix
	if p.Q.Entries() > 0 {
		curvature = p.Q
	}
	return extragrad.Problem{
		F: operator.Saddle(nil, p.A, curvature, p.Offset),
		T: prox.Blocks(
			prox.Block{Size: m, Prox: prox.Conjugate(prox.Box(scaled(-1, p.Upper[:m]), scaled(-1, p.Lower[:m])))},
			prox.Block{Size: n, Prox: prox.Box(p.Lower[m:], p.Upper[m:])},
		),
	}
}
