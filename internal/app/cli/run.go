package cli

import (
	"context"
	"time"

	urfave "github.com/urfave/cli/v3"

	"github.com/extragrad/extragrad"
)

// limits say when a run ends. Zero means no limit.
type limits struct {
	tolerance  float64
	time       time.Duration
	iterations int
}

// runFlags are the flags that solve and compare share.
type runFlags struct {
	limits
	threads   int
	start     string
	direction string
	set       []string
}

func (f *runFlags) declare(command *urfave.Command) {
	declareTolerance(command, &f.tolerance)
	addFlag(command, "time-limit", duration(&f.time), "stop after this `TIME`, such as 30s or 2h")
	addFlag(command, "max-iter", atLeast(1, &f.iterations), "stop after `N` iterations")
	addFlag(command, "threads", atLeast(0, &f.threads), "use at most `N` threads (default: all cores)")
	addFlag(command, "start", anyText(&f.start), "start from the solution in this `FILE`")
	addChoice(command, "direction", &f.direction, "`NAME` of a family's direction", directions)
	declareSet(command, &f.set)
}

func declareTolerance(command *urfave.Command, tolerance *float64) {
	*tolerance = extragrad.DefaultTolerance
	addFlag(command, "tol", positive(tolerance), "the `ACCURACY` that counts as solved")
}

func declareSet(command *urfave.Command, set *[]string) {
	addList(command, "set", set, "set a parameter of the method or of a formula model, as `NAME=VALUE`")
}

// prepare reads the problem and the starting point, and applies --set.
func (f *runFlags) prepare(source *source, methods ...*methodChoice) (*input, error) {
	in, err := source.read()
	if err != nil {
		return nil, err
	}
	if err := applySettings(f.set, in.parameters, methods...); err != nil {
		return nil, err
	}
	if f.start != "" {
		err = in.readPoint(f.start)
	}
	return in, err
}

// An observer is shown each point that the solver checks.
type observer func(p extragrad.Progress, elapsed time.Duration)

// run solves the input by one method, within the limits.
func (f *runFlags) run(ctx context.Context, env Environment, in *input, m *methodChoice, observers ...observer) (report, error) {
	if bar := newBar(env.Stderr); bar != nil {
		defer bar.clear()
		observers = append(observers, bar.follow(m.name, f.limits))
	}
	if f.time > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, f.time)
		defer cancel()
	}
	settings := extragrad.Settings{
		Method:        m.method(),
		Start:         in.point,
		Tolerance:     f.tolerance,
		MaxIterations: f.iterations,
		Threads:       f.threads,
	}
	if len(observers) > 0 {
		began := time.Now()
		settings.Progress = func(p extragrad.Progress) bool {
			elapsed := time.Since(began)
			for _, observe := range observers {
				observe(p, elapsed)
			}
			return true
		}
	}
	a, err := in.solve(ctx, settings)
	return report{input: in, method: m.name, status: a.Status.String(), answer: a}, err
}
