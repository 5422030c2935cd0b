package testproblem

import (
	"context"
	"math"

	"github.com/extragrad/extragrad"
	"github.com/extragrad/extragrad/internal/linalg/stats"
	"github.com/extragrad/extragrad/method"
)

// MostCalls is where a count of calls gives up.
const MostCalls = 30000

// Sample holds instances of a Trial, with the residual that each must reach.
type Sample struct {
	problems         []Affine
	lipschitz, goals []float64
}

// Sample returns the instances of count seeds, from first on.
func (t Trial) Sample(first uint64, count int) Sample {
	var s Sample
	for k := range uint64(count) {
		p := t.Instance(first + k)
		lipschitz, residual := p.Reference()
		s.problems, s.lipschitz, s.goals = append(s.problems, p), append(s.lipschitz, lipschitz), append(s.goals, t.Share*residual)
	}
	return s
}

// MedianCalls solves each instance, times factor and given only as callbacks, and
// returns the median number of calls of F. A run that fails counts as +Inf. A
// baseline is told L; the default method, nil, and a family must find their own steps.
func (s Sample) MedianCalls(m method.Method, factor float64) float64 {
	calls := make([]float64, len(s.problems))
	for k, p := range s.problems {
		problem := p.Callbacks(factor)
		if _, family := m.(method.Family); m != nil && !family {
			problem.Lipschitz = factor * s.lipschitz[k]
		}
		result := must(extragrad.Solve(context.Background(), problem, extragrad.Settings{
			Method:    m,
			Tolerance: factor * s.goals[k],
			Progress:  func(p extragrad.Progress) bool { return p.Evaluations < MostCalls },
		}))
		calls[k] = math.Inf(1)
		if result.Status == extragrad.Solved {
			calls[k] = float64(result.Evaluations)
		}
	}
	return stats.Median(calls)
}
