package cli

import (
	"fmt"
	"io"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/extragrad/extragrad"
	"github.com/extragrad/extragrad/internal/fileio/atomicfile"
	"github.com/extragrad/extragrad/internal/fileio/solutionfile"
)

// A line is one line of the output for people.
type line struct{ label, text string }

// A report is an answer with its circumstances.
type report struct {
	input  *input
	method string
	status string
	answer
}

func (r report) record() solutionfile.Solution {
	stages := make([]solutionfile.Object, len(r.Stages))
	for k, s := range r.Stages {
		stages[k] = solutionfile.Object{
			field("name", s.Name), field("iterations", s.Iterations), field("factorizations", s.Factorizations), field("seconds", r.clock.Seconds(s.Name)),
		}
	}
	return solutionfile.Solution{
		Status:      r.status,
		Kind:        r.input.kind,
		Method:      r.method,
		Message:     r.Message,
		Value:       r.value,
		Residual:    r.Accuracy,
		Iterations:  r.Iterations,
		Evaluations: r.Evaluations,
		ReadSeconds: r.input.elapsed.Seconds(),
		Seconds:     r.elapsed.Seconds(),
		Stages:      stages,
		Notes:       slices.Concat(r.input.notes, r.Notes),
		Point:       solutionfile.Point{X: r.X, Duals: r.duals},
		Details:     r.details,
		Table:       r.table,
	}
}

// save does nothing for an empty path.
func (r report) save(path string) error {
	if path == "" {
		return nil
	}
	return atomicfile.Write(path, func(w io.Writer) error {
		return solutionfile.Write(w, outputFormat(path), r.record())
	})
}

// print writes the report as JSON, or else for a person, with the given words on
// how the run ended.
func (r report) print(w io.Writer, asJSON bool, outcome string, tolerance float64) error {
	if asJSON {
		return solutionfile.Write(w, "json", r.record())
	}
	lines := append(r.input.heading(), line{"status", outcome})
	if r.Message != "" {
		lines = append(lines, line{"", r.Message})
	}
	if len(r.Stages) > 0 && r.method == "auto" {
		lines = append(lines, line{"stages", describeStages(r.Stages)})
	}
	for _, note := range r.Notes {
		lines = append(lines, line{"note", note})
	}
	if exitCodeOf(r.Status) != exitNoSolution {
		lines = append(lines, line{"accuracy", fmt.Sprintf("%s %.3g (tolerance %g)", r.input.measure, r.Accuracy, tolerance)})
	}
	return printLines(w, append(lines, r.lines...))
}

func describeStages(stages []extragrad.Stage) string {
	parts := make([]string, len(stages))
	for k, s := range stages {
		parts[k] = s.Name + " " + count(s.Iterations, "iteration")
		if s.Factorizations > 0 {
			parts[k] += ", " + count(s.Factorizations, "factorisation")
		}
	}
	return strings.Join(parts, "; ")
}

func printLines(w io.Writer, lines []line) error {
	rows := make([][]string, len(lines))
	for i, l := range lines {
		rows[i] = []string{l.label, l.text}
	}
	return printTable(w, rows)
}

// printTable is the one way by which a user's labels reach standard output as text.
func printTable(w io.Writer, rows [][]string) error {
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	for _, row := range rows {
		cells := make([]string, len(row))
		for j, cell := range row {
			cells[j] = printable(cell)
		}
		fmt.Fprintln(table, strings.TrimRight(strings.Join(cells, "\t"), "\t"))
	}
	return table.Flush()
}
