package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	urfave "github.com/urfave/cli/v3"

	"github.com/extragrad/extragrad/internal/app/figure"
	"github.com/extragrad/extragrad/internal/fileio/solutionfile"
)

const comparedMethods = "auto,eg,geag,gfeg,gfeg+,gaeg,gaeg+"

// compareTimeLimit keeps one slow method from holding up the table.
const compareTimeLimit = 5 * time.Second

type compareCommand struct {
	env    Environment
	source source
	runFlags
	methods    []string
	json       bool
	plot, axis string
}

func newCompare(env Environment) *urfave.Command {
	c := &compareCommand{env: env, plot: "compare.svg", axis: byEvaluations}
	c.time = compareTimeLimit
	command := newCommand("compare", "FILE", "Run several methods on one problem, for a table and a plot",
		"The limits hold for each method alone. --direction and --set reach every method that takes them.\n\n"+formatsHelp+`

Example:
  extragrad compare --example paper --method auto,eg,gaeg+,gaeg+:past --plot methods.pdf`, c.execute)
	addList(command, "method", &c.methods, "`LIST` of methods, each as NAME or NAME:DIRECTION (default: "+comparedMethods+")")
	offer(command, "--method", methodNames())
	c.declare(command)
	addSwitch(command, "json", &c.json, "print a JSON object for each method, one to a line")
	addOutput(command, "plot", &c.plot, "`FILE` for the plot, or \"\" for none", plotFormats)
	addChoice(command, "axis", &c.axis, "the `AXIS` that the plot runs along", []string{byEvaluations, bySeconds})
	c.source.declare(command)
	return command
}

func (c *compareCommand) choices() (choices []*methodChoice, err error) {
	for entry := range strings.SplitSeq(cmp.Or(strings.Join(c.methods, ","), comparedMethods), ",") {
		name, direction, directed := strings.Cut(entry, ":")
		if name, err = choose(name, methodNames()); err != nil {
			return nil, usagef("--method %s: %w", entry, err)
		}
		choice := newMethodChoice(name)
		if c.direction != "" {
			choice.direct(c.direction)
		}
		if directed {
			if direction, err = choose(direction, directions); err != nil {
				return nil, usagef("--method %s: unknown direction; %w", entry, err)
			}
			if !choice.direct(direction) {
				return nil, usagef("--method %s: %s has no direction", entry, name)
			}
			choice.name += ":" + direction
		}
		choices = append(choices, choice)
	}
	return choices, nil
}

// A trial is one method's part in a comparison: its report, or why it refused.
type trial struct {
	report
	refusal error
}

func (c *compareCommand) execute(ctx context.Context, args []string) error {
	if err := c.source.choose(c.env, args); err != nil {
		return err
	}
	methods, err := c.choices()
	if err != nil {
		return err
	}
	if err := probeOutputs(c.plot); err != nil {
		return err
	}
	in, err := c.prepare(&c.source, methods...)
	if err != nil {
		return err
	}
	if err := protect(slices.Concat(in.files, []string{c.start}), c.plot); err != nil {
		return err
	}
	ctx, stop := interruptible(ctx)
	defer stop()
	var trials []trial
	var curves []figure.Curve
	for _, method := range methods {
		var past history
		r, err := c.run(ctx, c.env, in, method, past.observe)
		trials = append(trials, trial{r, err})
		if err == nil {
			past.finish(r.answer)
			curves = append(curves, past.curve(method.name, c.axis))
		}
		if ctx.Err() != nil {
			break
		}
	}
	if curves == nil {
		return in.blame(trials[0].refusal)
	}
	if err := errors.Join(savePlot(c.plot, in, c.axis, curves...), c.print(in, trials)); err != nil {
		return err
	}
	return bestExitCode(trials)
}

// bestExitCode is that of the first trial to settle the problem, if any did.
func bestExitCode(trials []trial) exitCode {
	for _, t := range trials {
		if code := exitCodeOf(t.Status); code != exitNoAnswer {
			return code
		}
	}
	return exitNoAnswer
}

func (c *compareCommand) print(in *input, trials []trial) error {
	if c.json {
		return c.printJSON(trials)
	}
	lines := in.heading()
	if c.plot != "" {
		lines = append(lines, line{"plot", c.plot})
	}
	rows := [][]string{{}, {"method", "status", in.measure, "iterations", "calls of F", "time"}}
	var refusals [][]string
	for _, t := range trials {
		if t.refusal != nil {
			refusals = append(refusals, []string{t.method, "refused: " + libraryWording.Replace(t.refusal.Error())})
			continue
		}
		rows = append(rows, []string{t.method, t.status, fmt.Sprintf("%.2e", t.Accuracy),
			strconv.Itoa(t.Iterations), strconv.Itoa(t.Evaluations), seconds(t.elapsed)})
	}
	return errors.Join(printLines(c.env.Stdout, lines), printTable(c.env.Stdout, append(rows, refusals...)))
}

// printJSON prints a line for each method, as solve would.
func (c *compareCommand) printJSON(trials []trial) error {
	for _, t := range trials {
		if t.refusal != nil {
			c.env.complain(t.input.blame(t.refusal))
		} else if err := solutionfile.Write(c.env.Stdout, "json", t.record()); err != nil {
			return err
		}
	}
	return nil
}
