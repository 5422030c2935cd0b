package cli

import (
	"io"
	"time"

	"github.com/extragrad/extragrad"
	"github.com/extragrad/extragrad/internal/fileio/atomicfile"
	"github.com/extragrad/extragrad/internal/fileio/solutionfile"
)

// longestHistory bounds the memory of a run that checks millions of points. It is
// even, and what a spreadsheet can open.
const longestHistory = 1_000_000

type sample struct {
	iterations, evaluations int
	elapsed                 time.Duration
	accuracy                float64
}

// A history records the points that a run checks. When full it drops every other
// one, and records half as many from then on.
type history struct {
	samples  []sample
	seen     int
	halvings int
}

func (h *history) observe(p extragrad.Progress, elapsed time.Duration) {
	if h.seen%(1<<h.halvings) == 0 {
		if len(h.samples) == longestHistory {
			for i := range longestHistory / 2 {
				h.samples[i] = h.samples[2*i]
			}
			h.samples, h.halvings = h.samples[:longestHistory/2], h.halvings+1
		}
		h.samples = append(h.samples, sample{p.Iterations, p.Evaluations, elapsed, p.Accuracy})
	}
	h.seen++
}

// finish makes sure that the history of a solved run ends at its answer.
func (h *history) finish(a answer) {
	n := len(h.samples)
	if n == 0 || a.Status == extragrad.Solved && h.samples[n-1].accuracy != a.Accuracy {
		h.samples = append(h.samples, sample{a.Iterations, a.Evaluations, a.elapsed, a.Accuracy})
	}
}

func (h *history) column(of func(sample) float64) []float64 {
	numbers := make([]float64, len(h.samples))
	for i, s := range h.samples {
		numbers[i] = of(s)
	}
	return numbers
}

func (s sample) iteration() float64 { return float64(s.iterations) }
func (s sample) calls() float64     { return float64(s.evaluations) }
func (s sample) seconds() float64   { return s.elapsed.Seconds() }
func (s sample) residual() float64  { return s.accuracy }

// save writes the trace. It does nothing for an empty path.
func (h *history) save(path string) error {
	if path == "" {
		return nil
	}
	trace := solutionfile.Solution{Table: []solutionfile.Column{
		numberColumn("iteration", h.column(sample.iteration)),
		numberColumn("evaluations", h.column(sample.calls)),
		numberColumn("seconds", h.column(sample.seconds)),
		numberColumn("residual", h.column(sample.residual)),
	}}
	return atomicfile.Write(path, func(w io.Writer) error { return solutionfile.Write(w, "csv", trace) })
}
