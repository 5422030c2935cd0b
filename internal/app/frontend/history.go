package frontend

import (
	"time"

	"github.com/extragrad/extragrad"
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

// A History records the points that a run checks. When full it drops every other
// one, and records half as many from then on.
type History struct {
	samples  []sample
	seen     int
	halvings int
}

// Observe is an [Observer].
func (h *History) Observe(p extragrad.Progress, elapsed time.Duration) {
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

// Finish makes sure that the history of a solved run ends at its answer.
func (h *History) Finish(a Report) {
	n := len(h.samples)
	if n == 0 || a.Status == extragrad.Solved && h.samples[n-1].accuracy != a.Accuracy {
		h.samples = append(h.samples, sample{a.Iterations, a.Evaluations, a.elapsed, a.Accuracy})
	}
}

// A Trace has an entry in each column for each point of a [History].
type Trace struct{ Iterations, Evaluations, Seconds, Residuals []float64 }

// Trace returns what was recorded.
func (h *History) Trace() (t Trace) {
	for _, s := range h.samples {
		t.Iterations, t.Evaluations = append(t.Iterations, float64(s.iterations)), append(t.Evaluations, float64(s.evaluations))
		t.Seconds, t.Residuals = append(t.Seconds, s.elapsed.Seconds()), append(t.Residuals, s.accuracy)
	}
	return t
}

// Columns names the columns, as a trace file does.
func (t Trace) Columns() []solutionfile.Column {
	return []solutionfile.Column{
		numberColumn("iteration", t.Iterations),
		numberColumn("evaluations", t.Evaluations),
		numberColumn("seconds", t.Seconds),
		numberColumn("residual", t.Residuals),
	}
}
