package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"

	"github.com/extragrad/extragrad"
	"github.com/extragrad/extragrad/internal/app/frontend"
	"github.com/extragrad/extragrad/internal/fileio/ampl"
	"github.com/extragrad/extragrad/internal/fileio/atomicfile"
	"github.com/extragrad/extragrad/internal/fileio/text"
	"github.com/extragrad/extragrad/model/algebraic"
	"github.com/extragrad/extragrad/model/qp"
)

// isAMPL reports whether the arguments are those of a modelling language: STUB -AMPL.
func isAMPL(args []string) bool { return len(args) >= 2 && args[1] == "-AMPL" }

// runAMPL solves STUB.nl and writes STUB.sol. A modelling language reads that file only
// after exit code 0, so every outcome and every refusal goes there, and the error is for
// a file that cannot be answered at all.
func runAMPL(ctx context.Context, args []string, env Environment) error {
	stub := args[0]
	if _, err := os.Stat(stub + ".nl"); err != nil {
		stub = strings.TrimSuffix(stub, ".nl")
	}
	header, err := readHeader(stub + ".nl")
	if err != nil {
		return err
	}
	if err := atomicfile.Probe(stub + ".sol"); err != nil {
		return err
	}
	ctx, stop := interruptible(ctx)
	defer stop()
	answer, err := solveForAMPL(ctx, stub+".nl", slices.Concat(splitOptions(os.Getenv(optionsVariable)), args[2:]), env)
	if err != nil {
		answer = ampl.Solution{Code: ampl.Refused, Message: "cannot solve this model: " + strings.TrimPrefix(frontend.Reword(err), "algebraic: ")}
	}
	answer.Message = "extragrad: " + frontend.PrintableLines(answer.Message)
	if err := atomicfile.Write(stub+".sol", func(w io.Writer) error { return answer.Write(w, header) }); err != nil {
		return err
	}
	fmt.Fprintln(env.Stdout, answer.Message)
	return nil
}

func readHeader(path string) (ampl.Header, error) {
	const longestHeader = 64 << 10
	file, err := text.Open(path)
	if err != nil {
		return ampl.Header{}, err
	}
	defer file.Close()
	data, readErr := io.ReadAll(io.LimitReader(file, longestHeader))
	header, _, err := ampl.ReadHeader(data)
	if err = cmp.Or(readErr, err); err != nil {
		return header, fmt.Errorf("%s: %w", path, err)
	}
	return header, nil
}

func solveForAMPL(ctx context.Context, path string, words []string, env Environment) (ampl.Solution, error) {
	options, err := parseOptions(words)
	if err != nil {
		return ampl.Solution{}, err
	}
	if options.Time > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, options.Time)
		defer cancel()
	}
	m, notes, err := frontend.ReadAlgebraic(path)
	if err != nil {
		return ampl.Solution{}, err
	}
	if options.relax && m.Integer != nil {
		m.Integer, notes = nil, append(notes, "integer variables are relaxed")
	}
	delayCollection()
	s, err := m.Solve(ctx, options.settings(env.Stdout))
	if errors.Is(err, qp.ErrInteger) {
		err = fmt.Errorf("%w; the option relax=1 solves the continuous relaxation", err)
	}
	if err != nil {
		return ampl.Solution{}, err
	}
	answer := ampl.Solution{Code: codeOf(s), X: s.X, Duals: s.Duals, Suffixes: boundDuals(m, s.ReducedCosts)}
	if m.VariableNames == nil && s.Status != extragrad.Solved && s.Message != "" {
		notes = append(notes, "for names in this message, solve with symbolic_solver_labels=True in Pyomo, or set option extragrad_auxfiles rc in AMPL")
	}
	answer.Message = strings.Join(slices.Concat([]string{summary(m, s), s.Message}, options.notes, notes, s.Notes), "\n")
	return answer, nil
}

func summary(m algebraic.Model, s algebraic.Solution) string {
	line := fmt.Sprintf("%v after %d iterations", s.Status, s.Iterations)
	switch {
	case s.Status == extragrad.NotFinite:
		return "domain error"
	case s.Status == extragrad.Infeasible || s.Status == extragrad.Unbounded:
		return s.Status.String()
	case s.Status == extragrad.TimeLimit || s.Status == extragrad.IterationLimit:
		line = fmt.Sprintf("reached the %s after %d iterations", strings.Replace(s.Status.String(), "-", " ", 1), s.Iterations)
	case s.LocallyInfeasible:
		return "locally infeasible"
	}
	if m.HasObjective() {
		line += fmt.Sprintf(", objective %.10g", s.Value)
	}
	return line + fmt.Sprintf(", error %.2g", s.Accuracy)
}

func codeOf(s algebraic.Solution) ampl.Code {
	if s.LocallyInfeasible {
		return ampl.LocallyInfeasible
	}
	return map[extragrad.Status]ampl.Code{
		extragrad.Solved: ampl.Solved, extragrad.Infeasible: ampl.Infeasible, extragrad.Unbounded: ampl.Unbounded,
		extragrad.Diverged: ampl.Diverging, extragrad.IterationLimit: ampl.IterationLimit, extragrad.TimeLimit: ampl.TimeLimit,
		extragrad.Interrupted: ampl.Interrupted, extragrad.NotFinite: ampl.Undefined, extragrad.Stalled: ampl.NoProgress,
	}[s.Status]
}

// boundDuals gives the reduced costs under the name that Pyomo's users ask for, and
// split by bound under those that JuMP reads.
func boundDuals(m algebraic.Model, reducedCosts []float64) []ampl.Suffix {
	lower, upper := make([]float64, len(reducedCosts)), make([]float64, len(reducedCosts))
	for j, rate := range reducedCosts {
		if rate > 0 != m.Maximize {
			lower[j] = rate
		} else {
			upper[j] = rate
		}
	}
	return []ampl.Suffix{{Name: "rc", Values: reducedCosts}, {Name: "lower_bound_duals", Values: lower}, {Name: "upper_bound_duals", Values: upper}}
}
