package cli

import (
	"context"

	urfave "github.com/urfave/cli/v3"

	"github.com/extragrad/extragrad/internal/app/frontend"
)

type checkCommand struct {
	env       Environment
	source    source
	tolerance float64
	set       []string
	json      bool
}

func newCheck(env Environment) *urfave.Command {
	c := &checkCommand{env: env}
	command := newCommand("check", "FILE SOLUTION", "Recompute the accuracy of a solution, without solving",
		`SOLUTION is a file that "solve --out" wrote, or any solver's x as a JSON array or as one
row or column of a matrix file. The exit code is 0 if it is within the tolerance and 3 if not.
A saved certificate that a program is infeasible or unbounded gives 4 if it holds.

Example:
  extragrad check payoffs.csv answer.json --tol 1e-9`, c.execute)
	declareTolerance(command, &c.tolerance)
	declareSet(command, &c.set)
	declareJSON(command, &c.json)
	c.source.declare(command)
	return command
}

func (c *checkCommand) execute(_ context.Context, args []string) error {
	last := len(args) - 1
	if last < 0 || last == 0 && c.source.Example == "" || args[last] == "" {
		return frontend.Usagef("want a problem and a solution")
	}
	if err := c.source.choose(c.env, args[:last]); err != nil {
		return err
	}
	solution := args[last]
	in, err := (&runFlags{set: c.set, start: solution}).prepare(&c.source)
	if err != nil {
		return err
	}
	r, err := in.Check(c.tolerance)
	if err != nil {
		return in.Blame(err)
	}
	if err := r.Print(c.env.Stdout, c.json); err != nil {
		return err
	}
	return exitCodeOf(r.Status)
}
