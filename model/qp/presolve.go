package qp

import (
	"context"
	"slices"

	"github.com/extragrad/extragrad/internal/linalg/linear"
	"github.com/extragrad/extragrad/model/qp/internal/presolve"
)

// reduction is a presolved program. Its point is z = (y, x): the duals of its rows,
// then its columns. Each part is padded with a zero if it would be empty.
type reduction struct{ *presolve.Reduction }

// reduce presolves the program. Without the objective it asks only for a feasible point.
// A row may be missed by the forgiven primal residual.
func (v *verifier) reduce(ctx context.Context, objective bool, forgiven float64, depth presolve.Depth) reduction {
	p := presolve.Program{
		A: v.a, Q: v.q, Cost: v.c,
		RowLower: v.rows.lower, RowUpper: v.rows.upper, Lower: v.columns.lower, Upper: v.columns.upper,
	}
	if !objective {
		p.Q, p.Cost = linear.Zero(v.n, v.n), make([]float64, v.n)
	}
	tolerances := make([]float64, v.m)
	for i, unit := range v.units.rows {
		tolerances[i] = forgiven * scale(v.rows.nearest(i, 0), unit)
	}
	return reduction{presolve.Reduce(ctx, p, tolerances, depth)}
}

// split returns the parts of z without their padding.
func (r reduction) split(z []float64) (y, x []float64) {
	m, n := r.A.Dims()
	return z[:m], z[max(m, 1):][:n]
}

// join returns the z with the given parts.
func join(y, x []float64) []float64 { return slices.Concat(padded(y), padded(x)) }

func padded(v []float64) []float64 {
	if len(v) == 0 {
		return []float64{0}
	}
	return v
}

// restrict returns the z of the program's columns x and duals y.
func (r reduction) restrict(x, y []float64) []float64 {
	x, y = r.Restrict(x, y)
	return join(y, x)
}

// expand sets x and y to the program's columns and duals at z.
func (r reduction) expand(x, y, z []float64) {
	duals, columns := r.split(z)
	r.Expand(x, y, columns, duals)
}
