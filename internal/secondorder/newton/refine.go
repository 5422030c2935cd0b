package newton

import (
	"cmp"

	"github.com/extragrad/extragrad/internal/linalg/kernel"
	"github.com/extragrad/extragrad/internal/problem/counter"
	"github.com/extragrad/extragrad/method"
)

const (
	// A scaled residual below nearRoot puts a point within reach of plain Newton steps.
	nearRoot = 1e-5

	// Refinement may always do freeWork, about ten milliseconds, and else refiningShare
	// of the work so far; or searchingShare of it, while the point is not near a root.
	freeWork, refiningShare, searchingShare = 1e8, 0.25, 4

	// It takes at most these numbers of steps to come near a root, and to gain digits there.
	searchingSteps, refiningSteps = 1000, 60
)

// Refine is for a point that is within tolerance. It takes the steps that still gain
// digits, each variable judged against its own size, and reports whether there were any.
//
// A tolerance on F is met far from any root if the rows are in small units. The
// search then goes on, and its point is used only if it finds one.
func (r *Run) Refine() (method.Point, bool) {
	r.work.Enter(counter.Newton)
	accepted, spent := r.shown.clone(), r.spent
	if !r.approach(spent + max(freeWork, searchingShare*spent)) {
		r.shown.set(accepted)
		r.phase = nil
	}
	r.at.set(r.shown)
	if d, ok := r.phase.(*descent); ok && d.factored {
		for range refiningSteps {
			if !d.chordStep() {
				break
			}
			r.show()
		}
	}
	r.at.set(r.shown)
	d := newDescent(&r.iterate, style{scaling: relative, monotone: true, patience: 1})
	d.steps = -refiningSteps
	for limit := r.spent + max(freeWork, refiningShare*spent); d.steps < 0 && r.spent+r.stepCost() < limit && d.step() == nil; {
		r.show()
	}
	return r.Point(), kernel.Distance(r.shown.x, accepted.x) > 0
}

// approach steps until the point is near a root, and reports whether it came there within the limit of work.
func (r *Run) approach(limit float64) bool {
	phi := make([]float64, r.m)
	for range searchingSteps {
		if d, ok := r.phase.(*descent); ok && d.scaling != unscaled && r.merit.norm(phi, r.shown) >= 0 && kernel.MaxAbs(phi) <= nearRoot {
			return true
		}
		if r.spent > limit || r.work.Context.Err() != nil {
			break
		}
		if _, err := r.Step(); err != nil {
			return r.rounded
		}
	}
	return false
}

// stepCost estimates the work of a step with new factors.
func (it *iterate) stepCost() float64 {
	cost := it.matrix.cost()
	if factors := cmp.Or(it.matrix.square, it.matrix.augmented); factors != nil {
		cost += factors.Cost().Factorize
	}
	return cost
}
