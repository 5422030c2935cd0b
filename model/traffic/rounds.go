package traffic

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/extragrad/extragrad"
	"github.com/extragrad/extragrad/internal/problem/counter"
	"github.com/extragrad/extragrad/internal/problem/termination"
)

const (
	// A round cuts the gap among the known routes to roundShare of what it was.
	// Finer is wasted while routes are missing, and coarser needs more searches.
	roundShare = 0.05

	// A round has at most firstLength iterations, so that a missing route is soon
	// found, and twice as many after one that left more than slowRound of its gap.
	// longestRound bounds the wait for Settings.Progress.
	firstLength, longestRound, slowRound = 50, 5000, 0.25

	// A round whose residual did not fall took steps too long for the slopes that
	// it met. The next ones shorten them by this factor, and recover by halves.
	retreat = 4

	// A run is stalled after idleRounds without progress in the gap, or after fewer
	// once the gap is mostly rounding.
	idleRounds             = 40
	roundingGap, idleAtEnd = 1e-14, 3
)

// rounds alternates between balancing the flows on known routes and searching for
// better ones.
type rounds struct {
	assignment *assignment
	settings   extragrad.Settings
	target     float64

	last, best              Solution
	iterations, evaluations int
	stages                  []extragrad.Stage
	notes                   []string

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

// balanced is the outcome of shifting flow among the known routes.
type balanced struct {
	extragrad.Result // for its counts, stages and notes

	z    []float64 // by exchange
	left float64   // the share of the exchanges' gap that remains
}

// balance shifts flow among the known routes.
func (r *rounds) balance(ctx context.Context) error {
	s, err := newExchanges(ctx, r.assignment, r.last.X)
	if err != nil || len(s.list) == 0 {
		return err
	}
	limit := r.length
	if r.settings.MaxIterations > 0 {
		limit = min(limit, r.settings.MaxIterations-r.iterations)
	}
	b, err := r.shift(ctx, s, max(roundShare, r.target/2/r.last.Accuracy), limit)
	if err != nil {
		return err
	}
	s.adopt(b.z)
	r.iterations += b.Iterations
	r.evaluations += b.Evaluations
	r.stages = counter.Merge(r.stages, b.Stages)
	for _, note := range b.Notes {
		if !slices.Contains(r.notes, note) {
			r.notes = append(r.notes, note)
		}
	}
	if b.Iterations == limit && b.left > slowRound {
		r.length = min(2*r.length, longestRound)
	}
	return nil
}

func (r *rounds) shift(ctx context.Context, s *exchanges, share float64, limit int) (balanced, error) {
	a := r.assignment
	if r.settings.Method == nil && a.network.Cost == nil {
		return descend(ctx, a.network, s, share, limit), nil
	}
	b, stable, err := newInequality(s, a.cost, r.last, r.caution).solve(ctx, r.settings, share, limit)
	if stable {
		r.caution = max(r.caution/2, 1)
	} else {
		r.caution *= retreat
	}
	return b, err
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
