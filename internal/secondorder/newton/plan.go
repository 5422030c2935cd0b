package newton

import (
	"math"
	"math/rand/v2"

	"github.com/extragrad/extragrad/internal/linalg/kernel"
)

// phase moves an iterate a step at a time, until it returns an error.
type phase interface{ step() error }

// attempt is one way to look for a solution: from an origin, through an opening phase if it
// has one, and on with Newton steps.
type attempt struct {
	from    origin
	opening func(*iterate, style) (phase, error)
	style   style
	last    bool
}

type origin int

const (
	fromStart origin = iota
	fromBest
	fromZero // a start that is far off is worse than none
	fromRandom
)

// Restarts go on until there have been mostRestarts, or they have cost restartWork, about a second.
// The firstRestarts cover each kind and spread of random points once.
const firstRestarts, mostRestarts, restartWork = 12, 48, 1e10

var (
	// usual solves most problems in the fewest steps.
	usual = style{scaling: equilibrated, penalty: 0.25, patience: 8}

	// literal minimises the residual as the caller measures it.
	literal = style{scaling: unscaled, damped: true, patience: 30}
)

// plan lists the attempts, the likeliest for its cost first.
var plan = []attempt{
	{from: fromBest, style: usual},
	{opening: newBarrier, style: style{scaling: equilibrated, patience: 10}},
	{style: style{scaling: bySize, interior: true, reckless: true, patience: 5}},
	{style: style{scaling: bySize, interior: true, monotone: true, patience: 10}},
	{opening: newProximal, style: style{scaling: bySize, patience: 10}},
	{opening: newtonForwards.follow, style: style{scaling: bySize, patience: 10}},
	{style: style{scaling: bySize, damped: true, patience: 20}},
	{from: fromZero, style: style{scaling: bySize, patience: 10}},
	{opening: fixedPoint.follow, style: style{scaling: bySize, patience: 20}},
	{style: style{scaling: relative, interior: true, reckless: true, patience: 30}},
	{opening: newBarrier, style: style{scaling: bySize, patience: 20}},
	{opening: newtonBackwards.follow, style: style{scaling: bySize, patience: 10}},
	{from: fromBest, style: literal},
}

// restarts lists the attempts that take turns from random points when the plan has failed.
var restarts = []attempt{
	{from: fromRandom, style: usual},
	{from: fromRandom, style: style{scaling: bySize, damped: true, interior: true, patience: 10}},
}

// planner keeps the place in the plan.
type planner struct {
	attempts  int  // begun so far
	again     bool // whether another stage has found a better point to go on from
	planSpent float64
}

// choose returns the next attempt. The last one ends at a point that can be diagnosed.
func (p *planner) choose(it *iterate) attempt {
	if p.again {
		p.again = false
		return plan[0]
	}
	// Where F has no slope, only another origin can help.
	constant := !it.matrix.varies && it.matrix.flat()
	for constant && p.attempts > 1 && p.attempts < len(plan) && plan[p.attempts].from != fromZero {
		p.attempts++
	}
	k := p.attempts - len(plan)
	if p.attempts++; k < 0 {
		p.planSpent = it.spent
		return plan[p.attempts-1]
	}
	// The merit of affine equations is convex, so no other start can help.
	convex := constant || !it.matrix.varies && !it.complementary()
	if convex && k >= firstRestarts || k >= mostRestarts || it.spent > p.planSpent+restartWork {
		return attempt{from: fromBest, style: literal, last: true}
	}
	return restarts[k/3%len(restarts)]
}

// scatter sets x to the k-th random point. These lie in turn around the start, around the
// best point, and at the size of 1 that a model in natural units has, ever more widely.
func (s *system) scatter(x, start, best []float64, k int) {
	rng := rand.New(rand.NewPCG(1, uint64(k)))
	spread := math.Pow(10, float64(k/3%4-1))
	for c := range x {
		switch k % 3 {
		case 0:
			x[c] = 10 * spread * (rng.Float64() - only(k%2 == 1, 0.5))
		case 1:
			x[c] = best[c] + spread*rng.NormFloat64()*max(math.Abs(best[c]), 1)
		default:
			x[c] = start[c] + spread*rng.NormFloat64()*max(math.Abs(start[c]), 1)
		}
		// A point beyond a bound is reflected, as F may be undefined on it.
		switch lower, upper := s.lower[c], s.upper[c]; {
		case lower < x[c] && x[c] < upper:
		case kernel.Finite(upper - lower):
			x[c] = lower + rng.Float64()*(upper-lower)
		case x[c] <= lower:
			x[c] = 2*lower - x[c]
		default:
			x[c] = 2*upper - x[c]
		}
	}
}
