package experiment

import (
	"encoding/csv"
	"fmt"
	"io"
	"path/filepath"
	"strconv"

	"github.com/extragrad/extragrad/internal/app/figure"
	"github.com/extragrad/extragrad/internal/fileio/atomicfile"
)

// SummaryFile is the name of the table of final residuals.
const SummaryFile = "summary.csv"

// Save writes the results into dir: the summary, a file of curves for each
// experiment, and the figures in one of figure.Formats.
func Save(dir, format string, results []Result) error {
	summary := [][]string{{"experiment", "set", "method", "residual"}}
	for _, r := range results {
		curves := [][]string{{"set", "method", "iteration", "evaluations", "residual"}}
		for _, c := range r.Curves {
			summary = append(summary, []string{strconv.Itoa(r.Number), strconv.Itoa(c.Set), c.Method, digits(c.Final())})
			curves = append(curves, c.rows()...)
		}
		if err := saveTable(filepath.Join(dir, fmt.Sprintf("curves%d.csv", r.Number)), curves); err != nil {
			return err
		}
	}
	if err := saveTable(filepath.Join(dir, SummaryFile), summary); err != nil {
		return err
	}
	for i, plots := range figures(results) {
		if plots != nil {
			if _, err := figure.Save(filepath.Join(dir, fmt.Sprintf("figure%d.%s", i+1, format)), plots...); err != nil {
				return err
			}
		}
	}
	return nil
}

func (c Curve) rows() (rows [][]string) {
	for i, work := range c.Work {
		iteration, calls := strconv.Itoa(int(work)), ""
		if c.Set == setByCalls {
			iteration, calls = calls, iteration
		}
		rows = append(rows, []string{strconv.Itoa(c.Set), c.Method, iteration, calls, digits(c.Residual[i])})
	}
	return rows
}

func digits(x float64) string { return strconv.FormatFloat(x, 'e', 5, 64) }

func saveTable(path string, rows [][]string) error {
	return atomicfile.Write(path, func(w io.Writer) error { return csv.NewWriter(w).WriteAll(rows) })
}

// figures deals the plots into the paper's figures: 1 to 4 show the four sets on
// the monotone problems, and 5 to 8 on the others. The added set is figure 9.
func figures(results []Result) (all [2*setRMu + 1][]figure.Plot) {
	for _, r := range results {
		for set := setCurrent; set <= setByCalls; set++ {
			i := set - 1
			if set == setByCalls {
				i = len(all) - 1
			} else if r.Floor < 0 {
				i += setRMu
			}
			all[i] = append(all[i], r.plot(set))
		}
	}
	return all
}

func (r Result) plot(set int) figure.Plot {
	p := figure.Plot{
		Title:  fmt.Sprintf("Experiment %d (p = %d, floor %g): %s", r.Number, r.Size, r.Floor, setTitles[set]),
		XLabel: "iteration",
		YLabel: "relative residual",
	}
	if set == setByCalls {
		p.XLabel, p.LogX = "calls of F", true
	}
	for _, c := range r.Curves {
		if c.Set == set {
			p.Curves = append(p.Curves, figure.Curve{Label: c.Method, X: c.Work, Y: c.Residual})
		}
	}
	return p
}

var setTitles = [...]string{
	setCurrent: "current direction",
	setPast:    "past direction",
	setMu:      "GFEG+ with r = 3",
	setRMu:     "GAEG+",
	setByCalls: "by calls of F",
}
