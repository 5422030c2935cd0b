package extragrad

import (
	"context"
	"errors"
	"fmt"
	"runtime"

	"github.com/extragrad/extragrad/internal/linalg/kernel"
	"github.com/extragrad/extragrad/internal/linalg/parallel"
	"github.com/extragrad/extragrad/internal/problem/counter"
	"github.com/extragrad/extragrad/internal/problem/structure"
	"github.com/extragrad/extragrad/internal/problem/termination"
	"github.com/extragrad/extragrad/internal/strategy"
	"github.com/extragrad/extragrad/method"
)

// Solve looks for an x with 0 in F(x) + T(x).
//
// The error is for a problem or settings that cannot be used, and names the
// field. How a run ended is in the Result, which holds the best point checked
// whatever its Status.
func Solve(ctx context.Context, problem Problem, settings Settings) (Result, error) {
	if ctx == nil {
		return Result{}, errors.New("extragrad: the context is nil")
	}
	problem.T = structure.WithContext(ctx, problem.T)
	t, err := problem.prepare()
	if err == nil {
		err = settings.check(problem.F.Dim())
	}
	if err != nil {
		return Result{}, fmt.Errorf("extragrad: %w", err)
	}

	threads := runtime.GOMAXPROCS(0)
	if settings.Threads > 0 {
		threads = min(settings.Threads, max(threads, maxThreads))
	}
	work := &counter.Counter{Context: ctx, Pool: parallel.New(threads)}
	defer work.Pool.Close()
	work.Enter(counter.FirstOrder)

	s := solver{settings: settings, work: work, verifier: newVerifier(work.Bind(problem.F), t, problem.Measure)}
	setup, fault := s.verifier.open(settings)
	if fault != "" {
		return s.result(NotFinite, fault), nil
	}
	setup.Lipschitz, setup.Rho = problem.Lipschitz, problem.Rho

	// A named method starts first, so that its faults show even if no step is needed.
	var run method.Run
	if settings.Method != nil {
		if run, err = settings.Method.Start(setup); err != nil {
			return Result{}, fmt.Errorf("extragrad: Settings.Method: %w", err)
		}
	}
	s.stagnation = newStagnationTest(settings.Patience, s.verifier.last)
	status, message := s.report(), ""
	if _, refined := problem.F.(structure.Equations); status != running && (status != Solved || !refined) {
		return s.result(status, ""), nil
	}
	if run == nil {
		run = strategy.Start(setup, s.verifier.startF, s.verifier)
	}
	if status == running {
		status, message = s.iterate(ctx, run)
	}
	if r, ok := run.(*strategy.Run); ok {
		message = s.conclude(r, status, message)
	}
	return s.result(status, message), nil
}

// conclude gives the default method the last word: a finer answer, kept only if
// it is verified, or what it saw of why there is none.
func (s *solver) conclude(run *strategy.Run, status Status, message string) string {
	if status != Solved {
		return run.Explain(message)
	}
	if point, ok := run.Finish(); ok {
		s.verifier.adopt(point)
	}
	return message
}

// maxThreads bounds the scratch that a request for more threads than CPUs costs.
const maxThreads = 256

// running is the Status of a run that has not ended.
const running Status = 0

// solver is the state of one Solve.
type solver struct {
	settings   Settings
	work       *counter.Counter
	verifier   *verifier
	stagnation stagnationTest
	iterations int
}

// iterate is the one loop: it steps, checks points, and says why it stopped.
func (s *solver) iterate(ctx context.Context, run method.Run) (Status, string) {
	var plan schedule
	for {
		if status := Status(termination.Limit(ctx, s.iterations, s.settings.MaxIterations)); status != running {
			return s.stop(run, plan, status, "")
		}
		estimate, err := run.Step()
		s.iterations++
		s.work.Stage().Iterations++
		if err != nil {
			return s.stop(run, plan, statusOf(err), err.Error())
		}
		if !plan.due(s.iterations, estimate) {
			continue
		}
		point := run.Point()
		if fault := s.verifier.check(point); fault != "" {
			return NotFinite, fault
		}
		plan.checked(s.iterations, estimate, s.verifier.target/s.verifier.last.accuracy, point.Fx != nil)
		if status := s.report(); status != running {
			return status, ""
		}
		if status, message := s.stagnation.observe(s.iterations, s.verifier.last); status != running && !s.fallBack(run, status, message) {
			return status, message
		}
	}
}

// fallBack reports whether the default method has another stage for a run that has
// stopped improving.
func (s *solver) fallBack(run method.Run, status Status, message string) bool {
	r, ok := run.(*strategy.Run)
	if !ok || !r.FallBack(stagnation{status, message}) {
		return false
	}
	s.stagnation.restart(s.iterations)
	return true
}

// stop ends the run, after a look at a last point that may well be the best.
func (s *solver) stop(run method.Run, plan schedule, status Status, message string) (Status, string) {
	if plan.last < s.iterations && s.verifier.check(run.Point()) == "" && s.report() == Solved {
		return Solved, ""
	}
	return status, message
}

// report passes on the point just checked and says whether it ends the run.
func (s *solver) report() Status {
	last := s.verifier.last
	proceed := s.settings.Progress == nil || s.settings.Progress(Progress{
		X:           last.x,
		Residual:    last.residual,
		Accuracy:    last.accuracy,
		Iterations:  s.iterations,
		Evaluations: s.work.Calls,
		Stage:       s.work.Current(),
	})
	switch {
	case s.verifier.solved:
		return Solved
	case !proceed:
		return Interrupted
	}
	return running
}

func statusOf(err error) Status {
	if s, ok := errors.AsType[stagnation](err); ok {
		return s.status
	}
	switch {
	case errors.Is(err, method.ErrDiverged):
		return Diverged
	case errors.Is(err, method.ErrNotFinite):
		return NotFinite
	}
	return Stalled
}

func (s *solver) result(status Status, message string) Result {
	best := s.verifier.best
	if limit := Status(termination.Limit(s.work.Context, 0, 0)); status == NotFinite && limit != running {
		status, message = limit, "" // A resolvent that is interrupted gives NaN.
		if kernel.FirstNotFinite(best.x) >= 0 {
			clear(best.x)
			copy(best.x, s.settings.Start)
		}
	}
	var stages []Stage
	for _, stage := range s.work.Finish() {
		stages = append(stages, Stage(stage))
	}
	return Result{
		Status:      status,
		Message:     message,
		X:           best.x,
		Residual:    best.residual,
		Accuracy:    best.accuracy,
		Iterations:  s.iterations,
		Evaluations: s.work.Calls,
		Stages:      stages,
		Notes:       s.work.Notes,
	}
}
