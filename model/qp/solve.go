package qp

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/extragrad/extragrad"
	"github.com/extragrad/extragrad/internal/problem/counter"
	"github.com/extragrad/extragrad/internal/problem/termination"
	"github.com/extragrad/extragrad/model/qp/internal/presolve"
)

const (
	// defaultPatience is long because the error of a program can rest on a plateau
	// for hundreds of thousands of iterations before the active set changes.
	defaultPatience = 5_000_000

	// witnessTolerance is the primal residual of the point that, with a ray, proves
	// a program unbounded. It is below mostForgiven, so the two verdicts exclude
	// one another.
	witnessTolerance = 1e-8
)

// Solve solves the program, or proves it infeasible or unbounded.
//
// Settings.Start holds the columns, optionally followed by the row duals, which
// make a far better warm start. Progress.X holds both. Settings.Patience defaults
// to five million.
func (p Program) Solve(ctx context.Context, settings extragrad.Settings) (Solution, error) {
	f, err := newForm(ctx, p)
	if err != nil {
		return Solution{}, fmt.Errorf("qp: %w", err)
	}
	x, y := make([]float64, f.n), make([]float64, f.m)
	if settings.Start != nil {
		if _, err := f.readPoint(x, y, settings.Start); err != nil {
			return Solution{}, fmt.Errorf("qp: Settings.Start %w", err)
		}
	}
	v := newVerifier(f)
	if err := f.checkConvex(ctx); errors.Is(err, ctx.Err()) && err != nil {
		for k := range x {
			x[k] = f.columns.nearest(k, x[k])
		}
		status := extragrad.Status(termination.Limit(ctx, 0, 0))
		return v.solution(extragrad.Result{Status: status, Message: "the test of convexity was cut short"}, x, y), nil
	} else if err != nil {
		return Solution{}, fmt.Errorf("qp: %w", err)
	}
	if crossing := cmp.Or(f.columns.crossing(), f.rows.crossing()); crossing != "" {
		return v.solution(extragrad.Result{Status: extragrad.Infeasible, Message: crossing}, x, y), nil
	}
	settings.Patience = cmp.Or(settings.Patience, defaultPatience)
	tolerance := cmp.Or(settings.Tolerance, extragrad.DefaultTolerance)
	s := solver{search: newSearch(v, tolerance), settings: settings, x: x, y: y}
	if settings.Start != nil && v.assess(x, y).accuracy() <= tolerance {
		s.depth = presolve.None // The way there and back could spoil it.
	}
	return s.solve(ctx)
}

// solver runs extragrad.Solve on a reduction, looking for certificates.
type solver struct {
	*search
	settings   extragrad.Settings
	depth      presolve.Depth
	witnessing bool // whether only a feasible point is sought

	x, y   []float64 // the program's columns and duals
	shown  []float64 // both, as Progress gets them
	result extragrad.Result

	measured []float64 // the last z
	verdict  verdict
}

func (s *solver) solve(ctx context.Context) (Solution, error) {
	err := s.reduceAndRun(ctx)
	if err == nil && s.ray != nil && s.farkas == nil {
		err = s.seekWitness(ctx)
	}
	if err != nil {
		return Solution{}, err
	}
	solution := s.solution(s.result, s.x, s.y)
	switch {
	case s.farkas != nil:
		solution.Status, solution.Message, solution.Farkas = extragrad.Infeasible, "", s.farkas
	case s.ray != nil && solution.PrimalResidual <= s.witnessTolerance():
		solution.Status, solution.Message, solution.Ray = extragrad.Unbounded, "", s.ray
	case s.ray != nil:
		solution.Message = "the program has an improving ray, so it is unbounded or infeasible, but no feasible point was found"
	}
	return solution, nil
}

func (s *solver) witnessTolerance() float64 { return min(s.forgiven, witnessTolerance) }

// seekWitness drops the objective and looks for a feasible point. It starts
// afresh, as far along the ray rounding would hide a violation.
func (s *solver) seekWitness(ctx context.Context) error {
	clear(s.y)
	for k := range s.x {
		s.x[k] = s.columns.nearest(k, 0)
	}
	s.settings.Tolerance, s.settings.RelativeTolerance = s.witnessTolerance(), 0
	s.witnessing, s.depth = true, presolve.Full
	return s.reduceAndRun(ctx)
}

// proved reports whether the search has the certificate that ends this run.
func (s *solver) proved() bool { return s.farkas != nil || s.ray != nil && !s.witnessing }

// reduceAndRun solves a presolved program, and a less presolved one if rounding in the
// reductions stands in the way of an answer.
func (s *solver) reduceAndRun(ctx context.Context) error {
	for ; ; s.depth++ {
		r := s.reduce(ctx, !s.witnessing, s.forgiven, s.depth)
		s.begin(r)
		if (r.Farkas != nil || r.Ray != nil) && !s.proved() {
			continue
		}
		if misled, err := s.run(ctx); err != nil || !misled {
			return err
		}
	}
}

// run solves from s.x and s.y until the measure is within tolerance or the search
// is done, and leaves the best point there. It reports whether it stopped at an answer
// to the reduced program that is none to the given one.
func (s *solver) run(ctx context.Context) (misled bool, err error) {
	settings, program := s.settings, s.reduction.padded()
	if settings.MaxIterations > 0 {
		if settings.MaxIterations -= s.result.Iterations; settings.MaxIterations <= 0 {
			s.result.Status = extragrad.IterationLimit
			return false, nil
		}
	}
	problem := saddle(program)
	problem.Measure, s.measured = s.measure, nil
	settings.Start = s.reduction.restrict(s.x, s.y)
	settings.Progress = func(p extragrad.Progress) bool {
		s.look(p)
		if !s.report(p) || s.proved() {
			return false
		}
		misled = p.Residual == 0 && s.depth == presolve.Full
		return !misled
	}
	result, err := extragrad.Solve(ctx, problem, settings)
	if err != nil {
		return false, err
	}
	result.Iterations += s.result.Iterations
	result.Evaluations += s.result.Evaluations
	result.Stages = counter.Merge(s.result.Stages, result.Stages)
	s.result = result
	s.reduction.expand(s.x, s.y, result.X)
	return misled && result.Status != extragrad.Solved, nil
}

// measure is asked more than once about a point that may be the answer.
func (s *solver) measure(z, _, _ []float64) float64 {
	if !slices.Equal(z, s.measured) {
		s.reduction.expand(s.x, s.y, z)
		s.measured, s.verdict = append(s.measured[:0], z...), s.assess(s.x, s.y)
	}
	if s.witnessing {
		return s.verdict.primal
	}
	return s.verdict.accuracy()
}

// report gives the caller's Progress a point in the caller's terms.
func (s *solver) report(p extragrad.Progress) bool {
	if s.settings.Progress == nil {
		return true
	}
	s.reduction.expand(s.x, s.y, p.X)
	s.shown = append(slices.Grow(s.shown[:0], s.n+s.m), s.x...)
	for _, dual := range s.y {
		s.shown = append(s.shown, 0+s.sign*dual)
	}
	p.X = s.shown
	p.Iterations += s.result.Iterations
	p.Evaluations += s.result.Evaluations
	return s.settings.Progress(p)
}
