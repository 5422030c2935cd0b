package experiment

import (
	"cmp"
	"math"
)

// marks returns 0, 1, 2, ... up to last, in strides that grow to widest. Such a
// grid suits a linear and a logarithmic axis alike.
func marks(last, widest int) []int {
	grid := []int{0}
	for k := 0; k < last; {
		k = min(k+min(max(k/widest, 1), widest), last)
		if k > widest*widest && k < last {
			k -= k % widest
		}
		grid = append(grid, k)
	}
	return grid
}

// A check of the past direction costs a call of F, so checks are this far apart.
const widestStride = 10

func (e Experiment) iterationMarks() []int { return marks(e.Iterations, widestStride) }

func (e Experiment) callBudget() int { return 2 * e.Iterations }

// byIterations averages the traces of a named method. One that ended early, at a
// residual of zero or infinity, keeps its last value.
func (e Experiment) byIterations(c choice, traces []trace) Curve {
	return mean(c.set, c.label(), e.iterationMarks(), traces, func(t trace, i, _ int) float64 {
		if i == 0 || len(t) == 0 {
			return 1
		}
		return t[min(i, len(t))-1].residual
	})
}

// byCalls averages the best residual checked within each number of calls of F.
func (e Experiment) byCalls(label string, traces []trace) Curve {
	return mean(setByCalls, label, marks(e.callBudget(), 2*widestStride), traces, func(t trace, _, calls int) float64 {
		best := 1.0
		for _, s := range t {
			if s.calls <= calls {
				best = min(best, s.residual)
			}
		}
		return best
	})
}

func mean(set int, label string, grid []int, traces []trace, at func(t trace, index, work int) float64) Curve {
	c := Curve{Set: set, Method: label}
	for i, work := range grid {
		sum := 0.0
		for _, t := range traces {
			sum += at(t, i, work)
		}
		c.Work, c.Residual = append(c.Work, float64(work)), append(c.Residual, sum/float64(len(traces)))
	}
	return c
}

// roundingLevel is the residual below which differences are noise.
const roundingLevel = 1e-14

// compareCurves prefers the curve that ends lower, and among those that reach
// rounding level the one that gets there first.
func compareCurves(a, b Curve) int {
	return cmp.Or(
		cmp.Compare(max(a.Final(), roundingLevel), max(b.Final(), roundingLevel)),
		cmp.Compare(a.workTo(roundingLevel), b.workTo(roundingLevel)))
}

// workTo returns the work after which the curve first reaches a residual, or +Inf.
func (c Curve) workTo(residual float64) float64 {
	for i, r := range c.Residual {
		if r <= residual {
			return c.Work[i]
		}
	}
	return math.Inf(1)
}
