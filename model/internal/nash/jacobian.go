package nash

import (
	"context"

	"github.com/extragrad/extragrad/internal/linalg/factor"
	"github.com/extragrad/extragrad/internal/linalg/kernel"
	"github.com/extragrad/extragrad/internal/problem/counter"
)

// jacobian solves the logit system linearised in (y, v):
//
//	diagonal_a dy_a + dv_I - Σ weight_J dv_J - precision (G dx)_a = r_a
//	Σ_a slope_a dy_a = r_I
//
// where G is the Jacobian of the gains, and dx the change of the plans when b changes
// by slope dy.
type jacobian struct {
	game            *Game
	gains           kernel.Sparse // G
	slope, diagonal []float64
	precision       float64
	solver          linearSolver
}

type linearSolver interface {
	factorize(ctx context.Context, b, plans []float64) (factor.Pivots, error)
	solve(r []float64)

	// cost is the work of a factorisation and a few solves, if so many actions are in use.
	cost(support int) float64
}

// denseShare is the share of its entries above which G is not worth treating as sparse.
const denseShare = 1.0 / 16

func newJacobian(work *counter.Counter, g *Game) (j *jacobian, err error) {
	pattern := g.payoffs.pattern()
	j = &jacobian{
		game: g, slope: g.vector(), diagonal: g.vector(),
		gains: kernel.Sparse{Start: pattern.Start, Index: pattern.Index, Values: make([]float64, len(pattern.Index)), Cols: g.actions},
	}
	options := factor.Options{Kind: factor.General, Pool: work.Pool}
	if _, flat := g.payoffs.(*table); flat && float64(len(pattern.Index)) >= denseShare*float64(g.actions)*float64(g.actions) {
		j.solver = newDenseSolver(j, options)
		return j, nil
	}
	j.solver, err = newSparseSolver(work.Context, j, options)
	return j, err
}

// factorize takes G at the plans of b, with the slopes and the diagonal as they stand.
func (j *jacobian) factorize(ctx context.Context, b, plans []float64, precision float64) (factor.Pivots, error) {
	j.precision = precision
	j.game.payoffs.jacobian(j.gains.Values, plans)
	return j.solver.factorize(ctx, b, plans)
}

// cost is the work of a step of Newton's method or along the path.
func (j *jacobian) cost(support int) float64 {
	const evaluations = 5 // for G, and the corrector's residuals
	return j.solver.cost(support) + evaluations*(j.game.cost()+500*float64(j.game.actions))
}
