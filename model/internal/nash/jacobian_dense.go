package nash

import (
	"context"

	"github.com/extragrad/extragrad/internal/linalg/factor"
	"github.com/extragrad/extragrad/internal/linalg/kernel"
)

// negligibleSlope, over the range of the payoffs, is a slope at which an action no longer
// affects the others' equations enough to slow the corrector.
const negligibleSlope = 1e-5

// denseSolver serves a table, where dx is slope dy. Only the actions in use enter the
// matrix; the others follow by substitution.
type denseSolver struct {
	*jacobian
	options factor.Options

	support []int
	place   []int // of each action in the matrix, or None

	// The matrix has a few spare rows, so that small changes of the support keep its order.
	order   int
	matrix  []float64
	factors factor.Factorization

	reduced, change []float64 // scratch
}

func newDenseSolver(j *jacobian, options factor.Options) *denseSolver {
	return &denseSolver{jacobian: j, options: options, place: make([]int, j.game.actions), change: j.game.vector()}
}

func (d *denseSolver) cost(support int) float64 {
	c := factor.DenseCost(support+len(d.game.sets), factor.General)
	return c.Factorize + 4*c.Solve + 20*float64(len(d.gains.Values))
}

// resize makes room for n unknowns.
func (d *denseSolver) resize(n int) error {
	spare := n/32 + 1
	if n <= d.order && d.order <= n+2*spare {
		return nil
	}
	factors, err := factor.Dense(n+spare, d.options)
	if err != nil {
		return err
	}
	d.order, d.factors = n+spare, factors
	if len(d.reduced) < d.order {
		d.matrix, d.reduced = make([]float64, d.order*d.order), make([]float64, d.order)
	}
	return nil
}

func (d *denseSolver) factorize(ctx context.Context, _, _ []float64) (factor.Pivots, error) {
	d.support = d.support[:0]
	threshold := negligibleSlope / d.game.span()
	for a, slope := range d.slope {
		if d.place[a] = None; slope > threshold {
			d.place[a], d.support = len(d.support), append(d.support, a)
		}
	}
	used := len(d.support) + len(d.game.sets)
	if err := d.resize(used); err != nil {
		return factor.Pivots{}, err
	}
	n := d.order
	matrix := d.matrix[:n*n]
	clear(matrix)
	for k, set := range d.game.sets {
		value := len(d.support) + k
		for a := set.First; a < set.End; a++ {
			i := d.place[a]
			if i == None {
				continue
			}
			row, values := matrix[i*n:], d.gains.Values[d.gains.Start[a]:]
			for e, other := range d.gains.Index[d.gains.Start[a]:d.gains.Start[a+1]] {
				if j := d.place[other]; j != None {
					row[j] = -d.precision * values[e] * d.slope[other]
				}
			}
			row[i], row[value], matrix[value*n+i] = d.diagonal[a], 1, d.slope[a]
		}
	}
	for i := used; i < n; i++ {
		matrix[i*n+i] = 1
	}
	return d.factors.Factorize(ctx, matrix, nil)
}

func (d *denseSolver) solve(r []float64) {
	reduced, values := d.reduced[:d.order], r[d.game.actions:]
	clear(reduced)
	for i, a := range d.support {
		reduced[i] = r[a]
	}
	copy(reduced[len(d.support):], values)
	d.factors.Solve(reduced)
	copy(values, reduced[len(d.support):])

	clear(d.change)
	for i, a := range d.support {
		d.change[a] = d.slope[a] * reduced[i]
	}
	kernel.AddMulSparse(r[:d.game.actions], d.precision, d.gains, d.change, 0, d.game.actions)
	for k, set := range d.game.sets {
		for a := set.First; a < set.End; a++ {
			if i := d.place[a]; i != None {
				r[a] = reduced[i]
			} else {
				r[a] = (r[a] - values[k]) / d.diagonal[a]
			}
		}
	}
}
