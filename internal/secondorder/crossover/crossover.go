// Package crossover finishes a large dense matrix game from a rough answer.
//
// A first-order method soon shows, for all but a few strategies, whether they are played,
// and then spends thousands of iterations on those few and on an ill-conditioned linear
// system. Newton's method on the support cannot help, since one wrong strategy spoils its
// step. Here the strategies that are surely played are eliminated by one LU factorisation,
// those surely not are left out, and the simplex method solves the small linear program
// that remains for the doubtful ones.
package crossover

import (
	"math"

	"github.com/extragrad/extragrad/internal/linalg/factor"
	"github.com/extragrad/extragrad/internal/linalg/kernel"
	"github.com/extragrad/extragrad/internal/linalg/linear"
	"github.com/extragrad/extragrad/internal/linalg/memory"
	"github.com/extragrad/extragrad/internal/problem/control"
	"github.com/extragrad/extragrad/internal/problem/structure"
	"github.com/extragrad/extragrad/internal/stage"
	"github.com/extragrad/extragrad/method"
)

const (
	// A game with fewer strategies in play is left to the other stages.
	leastSupport = 32

	// The strategies on the wrong side of the support lie within about half of
	// sqrt(gap / mean slack) times its size from its edge. The margin of doubt is twice
	// that, and leastMargin more.
	leastMargin = 8

	// Until the margin is down to usualDoubt of the support, iterations narrow it for less
	// than the pivots would cost. Where they are slow to, a turn is taken at up to mostDoubt,
	// once it costs only earlyShare of its allowance.
	usualDoubt, mostDoubt, earlyShare = 0.25, 0.5, 1.0 / 16

	// Another turn waits for a gap that is smaller by retryGain, and by failureGain too
	// if the last one found nothing, as it may never where strategies repeat one another.
	retryGain, failureGain = 4, 10
)

// Game is the stage for min over u, max over v of u'Kv + b'u - c'v on two simplices.
type Game struct {
	problem stage.Affine
	k       linear.Selector
	players [2]player

	sure, order int // the strategies of each player that are eliminated, and those that take part
	ready       bool
	lastGap     float64
	work        float64
	point       method.Point
}

// New returns the stage, or nil if the problem is not a dense game.
func New(a stage.Affine) *Game {
	saddle, ok := a.M.(linear.Partitioned)
	if !ok || !linear.StoredDensely(a.M) {
		return nil
	}
	first, coupling, second := saddle.Blocks()
	rows, cols := coupling.Dims()
	k, ok := coupling.(linear.Selector)
	if !ok || first != nil || second != nil || min(rows, cols) < leastSupport {
		return nil
	}
	pieces := structure.Pieces(a.T, rows+cols)
	if len(pieces) != 2 || pieces[0].End != rows {
		return nil
	}
	g := &Game{problem: a, k: k, lastGap: math.Inf(1)}
	for i, piece := range pieces {
		simplex, ok := piece.Prox.(structure.Simplex)
		if !ok || simplex.Total() == 0 {
			return nil
		}
		g.players[i] = player{start: piece.Start, end: piece.End, total: simplex.Total()}
	}
	return g
}

// Work implements stage.Run.
func (g *Game) Work() float64 { return g.work }

// Point implements method.Run.
func (g *Game) Point() method.Point { return g.point }

// Begin implements stage.SecondOrder. It refuses a point without its Fx.
func (g *Game) Begin(from method.Point, allowance float64) bool {
	if from.Fx == nil {
		return false
	}
	u, v := &g.players[0], &g.players[1]
	u.observe(from)
	v.observe(from)
	gap, fewer, more := u.gap+v.gap, min(u.support, v.support), max(u.support, v.support)
	meanSlack := (u.slackSum + v.slackSum) / float64(len(from.X)-u.support-v.support)
	doubt := math.Sqrt(gap / meanSlack)
	if fewer < leastSupport || !(doubt <= mostDoubt && retryGain*gap < g.lastGap) {
		return false
	}
	if doubt > usualDoubt {
		allowance *= earlyShare
	}
	margin := int(doubt*float64(fewer)) + leastMargin
	g.sure, g.order = fewer-margin, more+margin
	cost := factor.DenseCost(g.order, factor.General)
	if cost.Factorize+expectedPivoting(g.order-g.sure) > allowance || memory.Require(int(cost.Bytes)) != nil {
		return false
	}
	u.rank(from, meanSlack)
	v.rank(from, meanSlack)
	g.lastGap, g.ready = gap, true
	g.work += cost.Factorize
	return true
}

// Step implements method.Run. A turn is one step.
func (g *Game) Step() (float64, error) {
	if !g.ready {
		return 0, stage.ErrTurnOver
	}
	g.ready = false
	shares, ok := g.solve()
	if !ok {
		g.lastGap /= failureGain
		return 0, stage.ErrTurnOver
	}
	n := len(g.problem.Q)
	x := make([]float64, n)
	for side := range shares {
		g.players[side].place(x, shares[side])
	}
	g.point = method.Point{X: make([]float64, n), Xi: make([]float64, n)}
	g.problem.T.Resolve(g.point.X, x, control.TinyStep)
	return 0, nil
}

// solve returns each player's shares of the strategies that take part. A few may be
// negative, if they were wrongly taken for sure.
func (g *Game) solve() (shares [2][]float64, ok bool) {
	g.problem.Counter.Stage().Factorizations++
	r, err := g.reduce()
	if err != nil {
		return shares, false
	}
	t := newTableau(r.remainder(), g.problem.Counter.Pool)
	ok = t.solve(g.problem.Counter.Context, r.guesses(&g.players))
	if g.work += t.work(); !ok {
		return shares, false
	}
	shares = r.expand(t.solution())
	return shares, kernel.Finite(kernel.Norm(shares[0]) + kernel.Norm(shares[1]))
}
