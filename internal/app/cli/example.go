package cli

import (
	"context"
	"embed"
	"io"
	"slices"
	"strings"

	urfave "github.com/urfave/cli/v3"

	"github.com/extragrad/extragrad/internal/app/frontend"
)

//go:embed examples
var exampleFiles embed.FS

const exampleFolder = "examples/"

type example struct{ name, file, about string }

var examples = []example{
	{"paper", "paper.toml", "the paper's random quadratic minimax problem, with 1000 variables"},
	{"minimax", "minimax.toml", "a small minimax problem with every term written out"},
	{"penalty", "penalty.csv", "a penalty kick: a matrix game with named strategies"},
	{"kuhn", "kuhn.efg", "Kuhn poker: a game tree"},
	{"lasso", "lasso.toml", "l1-penalised least squares, as an inclusion"},
	{"lcp", "lcp.toml", "a linear complementarity problem"},
	{"cournot", "cournot.toml", "five firms in a market with nonlinear demand: a model by formula"},
	{"titration", "titration.toml", "a chemical equilibrium: equations with limits on the unknowns"},
	{"diet", "diet.mps", "the cheapest ration: a linear program"},
	{"portfolio", "portfolio.qps", "the portfolio of least variance: a quadratic program"},
	{"braess", "braess_net.tntp", "Braess's paradox: a road network"},
}

// tripsExample is the second file of an example. It can be printed but not solved.
var tripsExample = example{"braess-trips", "braess_trips.tntp", "the trips on that network, to save beside it"}

func exampleNames(list []example) []string {
	names := make([]string, len(list))
	for i, e := range list {
		names[i] = e.name
	}
	return names
}

func exampleFile(list []example, name string) string {
	for _, e := range list {
		if e.name == name {
			return exampleFolder + e.file
		}
	}
	return ""
}

func newExample(env Environment) *urfave.Command {
	all := slices.Concat(examples, []example{tripsExample})
	command := newCommand("example", "[NAME]", "List the embedded problems, or print one to edit",
		"Example:\n  extragrad example cournot > market.toml",
		func(_ context.Context, args []string) error {
			if len(args) == 0 {
				return listExamples(env.Stdout, all)
			}
			return printExample(env.Stdout, all, strings.Join(args, " "))
		})
	offer(command, asArgument, exampleNames(all))
	return command
}

func listExamples(w io.Writer, all []example) error {
	rows := [][]string{{"name", "save as", "problem"}}
	for _, e := range all {
		rows = append(rows, []string{e.name, e.file, e.about})
	}
	return frontend.PrintTable(w, rows)
}

func printExample(w io.Writer, all []example, given string) error {
	name, err := choose(given, exampleNames(all))
	if err != nil {
		return frontend.Usagef("unknown example %q: %w", given, err)
	}
	content, err := exampleFiles.ReadFile(exampleFile(all, name))
	if err == nil {
		_, err = w.Write(content)
	}
	return err
}
