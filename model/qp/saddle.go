package qp

import (
	"gonum.org/v1/gonum/mat"

	"github.com/extragrad/extragrad"
	"github.com/extragrad/extragrad/internal/linalg/linear"
	"github.com/extragrad/extragrad/internal/secondorder/interior"
	"github.com/extragrad/extragrad/operator"
	"github.com/extragrad/extragrad/prox"
)

// padded returns the program that is left, padded as z is.
func (r reduction) padded() interior.Program {
	m, n := r.A.Dims()
	p := interior.Program{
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
func saddle(p interior.Program) extragrad.Problem {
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
