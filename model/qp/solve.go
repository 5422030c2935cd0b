package qp

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/extragrad/extragrad"
	"github.com/extragrad/extragrad/internal/secondorder/interior"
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
	if crossing := cmp.Or(f.columns.crossing(), f.rows.crossing()); crossing != "" {
		return v.solution(extragrad.Result{Status: extragrad.Infeasible, Message: crossing}, x, y), nil
	}
	settings.Patience = cmp.Or(settings.Patience, defaultPatience)
	s := solver{search: newSearch(presolve(v), cmp.Or(settings.Tolerance, extragrad.DefaultTolerance)), settings: settings, x: x, y: y}
	return s.solve(ctx)
}

// solver runs extragrad.Solve on a reduction, looking for certificates.
type solver struct {
	*search
	settings extragrad.Settings

	x, y   []float64 // the program's columns and duals
	shown  []float64 // both, as Progress gets them
	result extragrad.Result
}

func (s *solver) solve(ctx context.Context) (Solution, error) {
	err := s.run(ctx, s.reduced(true), s.settings, verdict.accuracy, func() bool { return s.farkas != nil || s.ray != nil })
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
		s.x[k] = s.tight.nearest(k, 0)
	}
	settings := s.settings
	settings.Tolerance, settings.RelativeTolerance = s.witnessTolerance(), 0
	if settings.MaxIterations > 0 {
		if settings.MaxIterations -= s.result.Iterations; settings.MaxIterations <= 0 {
			s.result.Status = extragrad.IterationLimit
			return nil
		}
	}
	s.restart()
	return s.run(ctx, s.reduced(false), settings, func(v verdict) float64 { return v.primal }, func() bool { return s.farkas != nil })
}

// run solves from s.x and s.y until the measure is within tolerance or the search
// is done, and leaves the best point there.
func (s *solver) run(ctx context.Context, program interior.Program, settings extragrad.Settings, measure func(verdict) float64, done func() bool) error {
	relay := &interior.Relay{Program: program}
	if settings.Method == nil {
		settings.Method = relay
	}
	problem := saddle(program)
	problem.Measure = func(z, _, _ []float64) float64 {
		s.expand(s.x, s.y, z)
		return measure(s.assess(s.x, s.y))
	}
	settings.Start = s.restrict(s.x, s.y)
	settings.Progress = func(p extragrad.Progress) bool {
		s.look(p.X, p.Iterations, relay.Inside())
		return s.report(p) && !done()
	}
	result, err := extragrad.Solve(ctx, problem, settings)
	if err != nil {
		return err
	}
	result.Iterations += s.result.Iterations
	result.Evaluations += s.result.Evaluations
	s.result = result
	s.expand(s.x, s.y, result.X)
	return nil
}

// report gives the caller's Progress a point in the caller's terms.
func (s *solver) report(p extragrad.Progress) bool {
	if s.settings.Progress == nil {
		return true
	}
	s.expand(s.x, s.y, p.X)
	s.shown = append(slices.Grow(s.shown[:0], s.n+s.m), s.x...)
	for _, dual := range s.y {
		s.shown = append(s.shown, 0+s.sign*dual)
	}
	p.X = s.shown
	p.Iterations += s.result.Iterations
	p.Evaluations += s.result.Evaluations
	return s.settings.Progress(p)
}
