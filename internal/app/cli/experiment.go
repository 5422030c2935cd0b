package cli

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strconv"
	"sync"
	"time"

	urfave "github.com/urfave/cli/v3"

	"github.com/extragrad/extragrad/internal/app/experiment"
	"github.com/extragrad/extragrad/internal/app/frontend"
	"github.com/extragrad/extragrad/internal/fileio/text"
)

// experimentNames is indexed like experiment.All, and ends with the name of them all.
var experimentNames = []string{"1", "2", "3", "4", "all"}

type experimentCommand struct {
	env                Environment
	instances, threads int
	out, format        string
}

func newExperiment(env Environment) *urfave.Command {
	c := &experimentCommand{env: env, instances: 10, out: "results", format: "svg"}
	command := newCommand("experiment", "1|2|3|4|all", "Repeat the paper's experiments, for tables and figures",
		`Repeat the experiments of Tran-Dinh and Nguyen-Trung, "Accelerated Extragradient-Type
Methods": 5,000 iterations of each method on random quadratic minimax problems.

  1  p = 1000, monotone        3  p = 1000, not monotone
  2  p = 2000, monotone        4  p = 2000, not monotone

It writes summary.csv, the curves as CSV and the figures, after each experiment,
in place of any files with those names.

Example:
  extragrad experiment 1 --instances 2 --out results`,
		func(ctx context.Context, args []string) error {
			chosen, err := chooseExperiments(args)
			if err != nil {
				return err
			}
			return c.execute(ctx, chosen)
		})
	offer(command, asArgument, experimentNames)
	addFlag(command, "instances", atLeast(1, &c.instances), "average over `N` random problems")
	addFlag(command, "threads", atLeast(1, &c.threads), "run `N` instances at a time (default: one for each CPU)")
	addFlag(command, "out", anyText(&c.out), "`DIRECTORY` to write into")
	addChoice(command, "format", &c.format, "`FORMAT` of the figures", plotFormats)
	return command
}

func chooseExperiments(args []string) ([]experiment.Experiment, error) {
	if len(args) != 1 {
		return nil, frontend.Usagef("name one experiment: 1, 2, 3, 4 or all")
	}
	name, err := choose(args[0], experimentNames)
	if err != nil {
		return nil, frontend.Usagef("unknown experiment %s; %w", text.Quote(args[0]), err)
	}
	all := experiment.All()
	if i := slices.Index(experimentNames, name); i < len(all) {
		return all[i : i+1], nil
	}
	return all, nil
}

func (c *experimentCommand) execute(ctx context.Context, chosen []experiment.Experiment) error {
	if c.out == "" {
		return frontend.Usagef("--out names no directory")
	}
	if err := os.MkdirAll(c.out, 0o777); err != nil {
		return fmt.Errorf("cannot write into %s: %w", c.out, err)
	}
	if err := probeOutputs(filepath.Join(c.out, experiment.SummaryFile)); err != nil {
		return err
	}
	if c.threads == 0 {
		c.threads = runtime.GOMAXPROCS(0)
	}
	ctx, stop := interruptible(ctx)
	defer stop()
	var results []experiment.Result
	for _, e := range chosen {
		result, err := c.run(ctx, e)
		if ctx.Err() != nil {
			c.env.complain(fmt.Errorf("interrupted in experiment %d, which is not saved", e.Number))
			return exitNoAnswer
		}
		if err != nil {
			return err
		}
		results = append(results, result)
		if err := errors.Join(c.print(result), experiment.Save(c.out, c.format, results)); err != nil {
			return err
		}
	}
	return frontend.PrintTable(c.env.Stdout, [][]string{{"saved in", c.out}})
}

func (c *experimentCommand) run(ctx context.Context, e experiment.Experiment) (experiment.Result, error) {
	progress, began := newBar(c.env.Stderr), time.Now()
	defer progress.clear()
	var drawing sync.Mutex
	return e.Run(ctx, c.instances, c.threads, func(share float64) {
		drawing.Lock()
		defer drawing.Unlock()
		progress.show(share, func() string {
			return fmt.Sprintf("experiment %d, %s", e.Number, time.Since(began).Round(time.Second))
		})
	})
}

func (c *experimentCommand) print(r experiment.Result) error {
	rows := [][]string{{"set", "method", "relative residual"}}
	for _, curve := range r.Curves {
		rows = append(rows, []string{strconv.Itoa(curve.Set), curve.Method, fmt.Sprintf("%.1e", curve.Final())})
	}
	heading := []string{"experiment", fmt.Sprintf("%d: p = %d, eigenvalue floor %g, mean of %d", r.Number, r.Size, r.Floor, c.instances)}
	return errors.Join(frontend.PrintTable(c.env.Stdout, [][]string{heading}), frontend.PrintTable(c.env.Stdout, append(rows, nil)))
}
