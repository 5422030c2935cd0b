package traffic

import (
	"context"
	"errors"
	"fmt"

	"github.com/extragrad/extragrad"
	"github.com/extragrad/extragrad/internal/problem/termination"
)

const (
	// A round cuts the gap among the known routes to roundShare of the true gap.
	// Finer is wasted while routes are missing, and coarser needs more searches.
	roundShare = 0.1

	// A round has at most firstLength iterations, so that a missing route is soon
	// found, and twice as many after one that could not halve its gap. longestRound
	// bounds the wait for Settings.Progress.
	firstLength, longestRound = 50, 5000

	// A round whose residual did not fall took steps too long for the slopes that
	// it met. The next ones shorten them by this factor, and recover by halves.
	retreat = 4

	// A run is stalled after idleRounds without progress in the gap, or after fewer
	// once the gap is mostly rounding.
	idleRounds             = 40
	roundingGap, idleAtEnd = 1e-14, 3
)

// rounds alternates between balancing the flows on known routes, which is the
// solver's work, and searching for better routes.
type rounds struct {
	assignment *assignment
	settings   extragrad.Settings
	target     float64

	last, best              Solution
	iterations, evaluations int

	length  int     // the most iterations in a round
	caution float64 // by which the steps are shortened

	gap  termination.Stagnation
	idle int // rounds since the gap last fell
}

func newRounds(a *assignment, settings extragrad.Settings, first Solution) *rounds {
	target := termination.Target(settings.Tolerance, settings.RelativeTolerance, first.Accuracy)
	return &rounds{
		assignment: a, settings: settings, target: target, last: first, best: first,
		length: firstLength, caution: 1, gap: termination.Stagnation{Mark: first.Accuracy},
	}
}

func (r *rounds) run(ctx context.Context) (status extragrad.Status, message string, err error) {
	for {
		proceed := r.settings.Progress == nil || r.settings.Progress(extragrad.Progress{
			X: r.last.X, Residual: r.last.Residual, Accuracy: r.last.Accuracy,
			Iterations: r.iterations, Evaluations: r.evaluations,
		})
		switch {
		case r.last.Accuracy <= r.target:
			return extragrad.Solved, "", nil
		case !proceed:
			return extragrad.Interrupted, "", nil
		case r.settings.MaxIterations > 0 && r.iterations >= r.settings.MaxIterations:
			return extragrad.IterationLimit, "", nil
		case r.stalled():
			return extragrad.Stalled, fmt.Sprintf("no progress in the last %d searches for routes", r.idle), nil
		}
		if err = r.balance(ctx); err == nil {
			err = r.survey(ctx)
		}
		if err != nil && !errors.Is(err, ctx.Err()) {
			return 0, "", err
		}
		if err != nil {
			return extragrad.Status(termination.Limit(ctx, 0, 0)), "", nil
		}
	}
}

func (r *rounds) stalled() bool {
	return r.idle >= idleRounds || r.gap.Mark <= roundingGap && r.idle >= idleAtEnd || r.gap.Stalled(r.iterations, r.settings.Patience)
}

// balance has the solver shift flow among the known routes.
func (r *rounds) balance(ctx context.Context) error {
	r.assignment.prune()
	choice := newRouteChoice(r.assignment, r.last, r.caution)
	if choice.Dim() == 0 {
		return nil
	}
	limit := r.length
	if r.settings.MaxIterations > 0 {
		limit = min(limit, r.settings.MaxIterations-r.iterations)
	}
	var first, last extragrad.Progress
	result, err := extragrad.Solve(ctx, choice.problem(), extragrad.Settings{
		Method: r.settings.Method, Threads: r.settings.Threads, Start: choice.start, MaxIterations: limit,
		Tolerance: max(roundShare*r.last.RelativeGap, r.target/2),
		Progress: func(p extragrad.Progress) bool {
			if last = p; p.Iterations == 0 {
				first = p
			}
			return true
		},
	})
	if err != nil {
		return err
	}
	r.iterations += result.Iterations
	r.evaluations += result.Evaluations
	choice.adopt(result.X)
	if result.Status == extragrad.IterationLimit && result.Accuracy > first.Accuracy/2 {
		r.length = min(2*r.length, longestRound)
	}
	if result.Status != extragrad.Solved && !(last.Residual < first.Residual) {
		r.caution *= retreat
	} else {
		r.caution = max(r.caution/2, 1)
	}
	return nil
}

func (r *rounds) survey(ctx context.Context) error {
	s, err := r.assignment.survey(ctx)
	if err != nil {
		return err
	}
	r.last = s
	if s.Accuracy < r.best.Accuracy {
		r.best = s
	}
	if r.idle++; r.gap.Observe(r.iterations, s.Accuracy) {
		r.idle = 0
	}
	return nil
}
