// Package experiment repeats the numerical experiments of Tran-Dinh and
// Nguyen-Trung, "Accelerated Extragradient-Type Methods: Generalization and
// Unified Convergence Analysis", and adds a comparison by calls of F.
package experiment

import (
	"context"
	"fmt"
	"slices"
	"sync/atomic"
)

// Experiment is a class of random quadratic minimax problems on two simplices.
type Experiment struct {
	Number     int
	Size       int     // p, the coordinates of both players
	Floor      float64 // of the eigenvalues of A and B
	Iterations int
}

// All returns the paper's four experiments, in order.
func All() []Experiment {
	return []Experiment{{1, 1000, 0.1, 5000}, {2, 2000, 0.1, 5000}, {3, 1000, -0.001, 5000}, {4, 2000, -0.001, 5000}}
}

// Curve is one method's relative residual, as the mean over the instances.
type Curve struct {
	Set    int
	Method string

	// Work counts iterations, or in the last set calls of F.
	Work, Residual []float64
}

// Final returns the residual at the end of the curve.
func (c Curve) Final() float64 { return c.Residual[len(c.Residual)-1] }

// Result holds the curves of an experiment, set by set.
type Result struct {
	Experiment
	Curves []Curve
}

// Run runs every method on the instances with seeds 1, 2, ..., several instances
// at a time. The result does not depend on the number of threads. After each run,
// progress is called with the share done, from any goroutine.
func (e Experiment) Run(ctx context.Context, instances, threads int, progress func(share float64)) (Result, error) {
	choices, err := recordedChoices()
	if err != nil {
		return Result{}, err
	}
	var done atomic.Int64
	runs, err := inParallel(ctx, instances, threads, func(ctx context.Context, i int) ([]trace, error) {
		in, err := e.instance(uint64(i + 1))
		if err != nil {
			return nil, err
		}
		traces := make([]trace, len(choices))
		for j, c := range choices {
			if traces[j], err = in.run(ctx, c); err != nil {
				return nil, fmt.Errorf("experiment %d, instance %d, %s: %w", e.Number, i+1, c.label(), err)
			}
			progress(float64(done.Add(1)) / float64(instances) / float64(len(choices)))
		}
		return traces, nil
	})
	if err != nil {
		return Result{}, err
	}
	return e.summarize(choices, runs), nil
}

// summarize averages runs[instance][choice] over the instances.
func (e Experiment) summarize(choices []choice, runs [][]trace) Result {
	result := Result{Experiment: e}
	of := func(j int) (traces []trace) {
		for _, run := range runs {
			traces = append(traces, run[j])
		}
		return traces
	}
	for j, c := range choices {
		if c.set != setByCalls {
			result.Curves = append(result.Curves, e.byIterations(c, of(j)))
		}
	}
	best := slices.MinFunc(result.Curves, compareCurves)
	j := slices.IndexFunc(choices, func(c choice) bool { return c.set == best.Set && c.label() == best.Method })
	result.Curves = append(result.Curves, e.byCalls(best.Method, of(j)))
	for j, c := range choices {
		if c.set == setByCalls {
			result.Curves = append(result.Curves, e.byCalls(c.label(), of(j)))
		}
	}
	return result
}
