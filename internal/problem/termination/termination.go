// Package termination holds the stopping rules, for Solve and for the models that
// call it several times.
package termination

import (
	"cmp"
	"context"
	"errors"
	"math"
)

const (
	// DefaultTolerance is the accuracy that the zero Settings ask for.
	DefaultTolerance = 1e-6

	// defaultPatience is the iterations without progress that the zero Settings allow.
	defaultPatience = 20000

	// ProgressShare is the fall that counts as progress. A method with an O(1/k)
	// rate achieves it long before its iterations double.
	ProgressShare = 0.99
)

// Target returns the accuracy that counts as solved, given that of the start.
func Target(tolerance, relativeTolerance, start float64) float64 {
	if tolerance == 0 && relativeTolerance == 0 {
		return DefaultTolerance
	}
	if relative := relativeTolerance * start; relative > tolerance && !math.IsInf(relative, 1) {
		return relative
	}
	return tolerance
}

// Reason is a limit that ends a run. It converts to the extragrad.Status of the same name.
type Reason int

// The limits. Zero means that none is reached.
const (
	IterationLimit Reason = iota + 4
	TimeLimit
	Interrupted
)

// Limit returns the limit that a run has reached, if any. A maxIterations of zero is none.
func Limit(ctx context.Context, iterations, maxIterations int) Reason {
	switch err := ctx.Err(); {
	case errors.Is(err, context.DeadlineExceeded):
		return TimeLimit
	case err != nil:
		return Interrupted
	case maxIterations > 0 && iterations >= maxIterations:
		return IterationLimit
	}
	return 0
}

// Stagnation is the test for a measure that has stopped falling.
type Stagnation struct {
	// Mark is the value to beat, and Since the iteration at which it was set.
	Mark  float64
	Since int
}

// Observe records the measure at an iteration, and reports whether that is progress.
func (s *Stagnation) Observe(iteration int, value float64) bool {
	progress := value < ProgressShare*s.Mark
	if progress {
		s.Mark, s.Since = value, iteration
	}
	return progress
}

// Stalled reports whether there was no progress in half of the run, nor within
// Settings.Patience.
func (s *Stagnation) Stalled(iteration, patience int) bool {
	return iteration-s.Since > max(cmp.Or(patience, defaultPatience), s.Since)
}
