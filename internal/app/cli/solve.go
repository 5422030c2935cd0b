package cli

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"slices"
	"time"

	urfave "github.com/urfave/cli/v3"
)

var solutionFormats = []string{"json", "csv", "npy"}

type solveCommand struct {
	env    Environment
	source source
	runFlags
	method          string
	json            bool
	out             string
	checkpoint      string
	checkpointEvery time.Duration
	trace, plot     string
}

func newSolve(env Environment) *urfave.Command {
	s := &solveCommand{env: env, method: autoMethod, checkpointEvery: time.Minute}
	command := newCommand("solve", "FILE", "Solve a problem", "Ctrl-C prints and saves the best point so far.\n\n"+formatsHelp+`

Examples:
  extragrad solve payoffs.csv --tol 1e-9 --out answer.json
  extragrad solve --example paper --method gaeg+ --set r=5 --plot run.svg`, s.execute)
	s.declare(command)
	addChoice(command, "method", &s.method, "the method's `NAME`", methodNames())
	declareJSON(command, &s.json)
	addOutput(command, "out", &s.out, "save the solution in this `FILE`", solutionFormats)
	addOutput(command, "checkpoint", &s.checkpoint, "keep the best point in this `FILE`, for --start", solutionFormats)
	addFlag(command, "checkpoint-every", duration(&s.checkpointEvery), "longest `TIME` between checkpoints")
	addOutput(command, "trace", &s.trace, "save the residual of each point checked in this `FILE`", []string{"csv"})
	addOutput(command, "plot", &s.plot, "plot the residual against calls of F in this `FILE`", plotFormats)
	s.source.declare(command)
	return command
}

func declareJSON(command *urfave.Command, asJSON *bool) {
	addSwitch(command, "json", asJSON, "print one JSON object")
}

func (s *solveCommand) execute(ctx context.Context, args []string) error {
	if err := s.source.choose(s.env, args); err != nil {
		return err
	}
	method := newMethodChoice(s.method)
	if s.direction != "" && !method.direct(s.direction) && s.direction != directions[0] {
		return usagef("--method %s has no direction; --direction is for geag, gfeg, gfeg+, gaeg and gaeg+", s.method)
	}
	if err := probeOutputs(s.out, s.checkpoint, s.trace, s.plot); err != nil {
		return err
	}
	// One command line serves a job's first run and each that resumes it.
	if _, err := os.Stat(s.start); errors.Is(err, fs.ErrNotExist) && s.checkpoint != "" && sameFile(s.start, s.checkpoint) {
		s.start = ""
	}
	in, err := s.prepare(&s.source, method)
	if err != nil {
		return err
	}
	// A solution may replace the one it started from; that is how a run resumes.
	if err := protect(in.files, s.out, s.checkpoint); err != nil {
		return err
	}
	if err := protect(slices.Concat(in.files, []string{s.start, s.out, s.checkpoint}), s.trace, s.plot); err != nil {
		return err
	}

	var observers []observer
	var past history
	if s.trace != "" || s.plot != "" {
		observers = append(observers, past.observe)
	}
	if s.checkpoint != "" {
		keeper := &checkpointer{env: s.env, input: in, method: s.method, path: s.checkpoint, every: s.checkpointEvery}
		observers = append(observers, keeper.observe)
	}
	ctx, stop := interruptible(ctx)
	defer stop()
	r, err := s.run(ctx, s.env, in, method, observers...)
	if err != nil {
		return in.blame(err)
	}
	return s.deliver(r, &past)
}

// deliver tries every output even if one fails. Files come first, since a closed
// pipe on standard output ends the process.
func (s *solveCommand) deliver(r report, past *history) error {
	past.finish(r.answer)
	outcome := fmt.Sprintf("%s after %s and %s of F, by %s in %s",
		r.status, count(r.Iterations, "iteration"), count(r.Evaluations, "call"), r.method, seconds(r.elapsed))
	err := errors.Join(
		r.save(s.out),
		r.save(s.checkpoint),
		past.save(s.trace),
		savePlot(s.plot, r.input, byEvaluations, past.curve(r.method, byEvaluations)),
		r.print(s.env.Stdout, s.json, outcome, s.tolerance),
	)
	if err != nil {
		return err
	}
	return exitCodeOf(r.Status)
}
