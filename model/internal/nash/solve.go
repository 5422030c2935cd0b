package nash

import (
	"cmp"
	"context"
	"fmt"
	"iter"
	"math"

	"github.com/extragrad/extragrad"
	"github.com/extragrad/extragrad/internal/linalg/kernel"
	"github.com/extragrad/extragrad/internal/problem/counter"
	"github.com/extragrad/extragrad/internal/problem/termination"
	"github.com/extragrad/extragrad/method"
	"github.com/extragrad/extragrad/operator"
	"github.com/extragrad/extragrad/prox"
)

// patience replaces the default of Settings.Patience, as the regret does not fall
// along a path until its end.
const patience = 200_000

// Solve finds an equilibrium, near settings.Start if there is one. Otherwise a pure one
// comes first, as the easiest to find and to use.
func (g *Game) Solve(ctx context.Context, settings extragrad.Settings) (extragrad.Result, error) {
	if settings.Start != nil {
		return g.solve(ctx, settings, (*search).fromStart)
	}
	if settings.Method == nil && ctx != nil {
		for _, b := range g.payoffs.pure(ctx, 1) {
			if g.measure(b).ofUnit <= roundingRegret {
				settings.Start = b
			}
		}
	}
	return g.solve(ctx, settings, (*search).alternate)
}

// solve runs a plan of search as the method for the variational inequality
// 0 ∈ -advantages(b) + N(b) over the product of simplices.
func (g *Game) solve(ctx context.Context, settings extragrad.Settings, plan func(*search)) (extragrad.Result, error) {
	if g.actions == 0 {
		return extragrad.Result{Status: extragrad.Solved, X: []float64{}}, nil
	}
	start := g.vector()
	copy(start, settings.Start)
	g.Normalize(start)
	settings.Start = start
	if settings.Method == nil {
		r := &run{plan: plan, search: search{game: g, start: start}}
		r.target = termination.Target(settings.Tolerance, settings.RelativeTolerance, g.measure(start).ofRange)
		defer r.close()
		settings.Method, settings.Patience = r, cmp.Or(settings.Patience, patience)
	}
	blocks := make([]prox.Block, len(g.sets))
	for k, set := range g.sets {
		blocks[k] = prox.Block{Size: set.End - set.First, Prox: prox.Simplex(1)}
	}
	return extragrad.Solve(ctx, extragrad.Problem{
		F: operator.Func(g.actions, func(dst, b []float64) {
			g.advantages(dst, b)
			kernel.Scale(dst, -1, dst)
		}),
		T:       prox.Blocks(blocks...),
		Measure: func(b, _, _ []float64) float64 { return g.measure(b).ofRange },
	}, settings)
}

// run is a search as a method.Run. The search is a coroutine that yields once an iteration.
type run struct {
	search
	plan func(*search)

	next func() (struct{}, bool)
	stop func()
	xi   []float64 // zero, which lies in every normal cone
}

func (r *run) Start(setup method.Setup) (method.Run, error) {
	_, r.work = counter.Unwrap(setup.F)
	r.best, r.xi = candidate{r.start, r.game.measure(r.start)}, r.game.vector()
	r.next, r.stop = iter.Pull(func(yield func(struct{}) bool) {
		r.yield = yield
		r.plan(&r.search)
	})
	return r, nil
}

func (r *run) Step() (float64, error) {
	if _, more := r.next(); !more && r.work.Context.Err() == nil {
		return 0, fmt.Errorf("%w: the regret is down to %.3g of the payoffs' range", method.ErrStalled, r.best.ofRange)
	}
	// A point that is only just good enough is held back, in the hope of its last digits.
	if r.improved && r.best.ofRange > r.target {
		r.improved = false
		return 0, nil
	}
	return math.Inf(1), nil
}

func (r *run) Point() method.Point { return method.Point{X: r.best.b, Xi: r.xi} }

func (r *run) close() {
	if r.stop != nil {
		r.stop()
	}
}
