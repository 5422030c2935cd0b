package qp

import (
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/extragrad/extragrad"
	"github.com/extragrad/extragrad/internal/linalg/linear"
	"github.com/extragrad/extragrad/internal/secondorder/interior"
	"github.com/extragrad/extragrad/operator"
	"github.com/extragrad/extragrad/prox"
)

// reduced returns the program that is left. Without the objective it asks only
// for a feasible point.
func (r *reduction) reduced(objective bool) interior.Program {
	m, n := max(len(r.keptRows), 1), max(len(r.keptColumns), 1)
	p := interior.Program{A: part(r.a, r.keptRows, r.keptColumns), Offset: make([]float64, m+n)}
	if objective {
		gradient := make([]float64, r.n)
		r.qx.matrix.Mul(gradient, r.settled)
		floats.Add(gradient, r.c)
		copy(p.Offset[m:], gather(gradient, r.keptColumns))
		p.Q = part(r.q, r.keptColumns, r.keptColumns)
	} else {
		p.Q = linear.Zero(n, n)
	}
	shift := make([]float64, r.m)
	r.ax.matrix.Mul(shift, r.settled)
	shift = gather(shift, r.keptRows)
	p.Lower, p.Upper = r.restrict(r.tight.lower, r.rows.lower), r.restrict(r.tight.upper, r.rows.upper)
	floats.Sub(p.Lower[:m], shift)
	floats.Sub(p.Upper[:m], shift)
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

// part returns the given rows and columns of a matrix, padded as z is.
func part(matrix *linear.Sparse, rows, columns []int) *linear.Sparse {
	if len(rows) == 0 || len(columns) == 0 {
		return linear.Zero(max(len(rows), 1), max(len(columns), 1))
	}
	return linear.SparseOf(matrix.Select(linear.Selection{Rows: rows, Cols: columns}, nil))
}
