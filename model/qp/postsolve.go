package qp

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/extragrad/extragrad/internal/linalg/kernel"
)

// The reduced problem's point is z = (y, x): the duals of the kept rows, then the
// kept columns. Each part is padded with a zero if it would be empty.

func (r *reduction) split(z []float64) (y, x []float64) {
	m := max(len(r.keptRows), 1)
	return z[:m], z[m:]
}

// gather returns the given entries of v, or a lone zero if there are none.
func gather(v []float64, indices []int) []float64 {
	part := make([]float64, max(len(indices), 1))
	for k, i := range indices {
		part[k] = v[i]
	}
	return part
}

func scatter(dst []float64, indices []int, part []float64) {
	for k, i := range indices {
		dst[i] = part[k]
	}
}

// restrict returns the z of the program's columns x and duals y.
func (r *reduction) restrict(x, y []float64) []float64 {
	return append(gather(y, r.keptRows), gather(x, r.keptColumns)...)
}

// expand sets x and y to the program's columns and duals at z.
func (r *reduction) expand(x, y, z []float64) {
	kept, columns := r.split(z)
	copy(x, r.settled)
	scatter(x, r.keptColumns, columns)
	clear(y)
	for k, i := range r.keptRows {
		y[i] = r.rows.held(i, kept[k])
	}
	if len(r.singletons) > 0 {
		r.qx.matrix.Mul(r.reducedCosts, x)
		floats.Add(r.reducedCosts, r.c)
		r.unfold(y, x, r.singletons)
	}
}

// expandFarkas adds the given singleton rows to a certificate y that relies on
// the bounds they gave.
func (r *reduction) expandFarkas(y []float64, singletons []singleton) {
	if len(singletons) > 0 {
		clear(r.reducedCosts)
		r.unfold(y, nil, singletons)
	}
}

// unfold hands the multiplier of each bound back to the row that it came from,
// provided that x is nil or on that bound. On entry r.reducedCosts is the gradient
// of the objective. The order is backwards because a row's dual changes the
// reduced costs of the columns that were fixed before it.
func (r *reduction) unfold(y, x []float64, singletons []singleton) {
	r.ax.matrix.MulT(r.ax.left, y)
	floats.Sub(r.reducedCosts, r.ax.left)
	for _, s := range slices.Backward(singletons) {
		multiplier, bound := r.reducedCosts[s.column], s.upper
		if multiplier > 0 {
			bound = s.lower
		}
		if multiplier == 0 || !kernel.Finite(bound) || x != nil && x[s.column] != bound {
			continue
		}
		y[s.row] = multiplier / s.entry
		columns, entries := r.a.Row(s.row)
		for k, column := range columns {
			r.reducedCosts[column] -= entries[k] * y[s.row]
		}
		r.reducedCosts[s.column] = 0
	}
}
