package strategy_test

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/extragrad/extragrad"
	"github.com/extragrad/extragrad/internal/testkit/testproblem"
)

func TestCallsAreWithinBudgetAtAnyScale(t *testing.T) {
	if testing.Short() {
		t.Skip("it solves 105 problems")
	}
	for _, trial := range testproblem.Trials() {
		t.Run(trial.Name, func(t *testing.T) {
			sample := trial.Sample(1, 5)
			calls := sample.MedianCalls(nil, 1)
			if calls > float64(trial.Budget) {
				t.Errorf("%v calls, over the budget of %d", calls, trial.Budget)
			}
			for _, factor := range []float64{1e-9, 1e9} {
				if scaled := sample.MedianCalls(nil, factor); scaled >= 2*calls || calls >= 2*scaled {
					t.Errorf("%v calls, but %v at %g times the scale", calls, scaled, factor)
				}
			}
		})
	}
}

func TestRotationsAreSolvedWithoutTheirConstants(t *testing.T) {
	for _, rho := range []float64{0.1, 0.3, 0.45} {
		for _, blocks := range []int{2, 10, 100} {
			t.Run(fmt.Sprint(rho, blocks), func(t *testing.T) {
				p := testproblem.Rotations(rand.New(rand.NewPCG(1, 2)), blocks, rho)
				verify(t, p, solve(t, p.Callbacks(1), extragrad.Settings{Tolerance: 1e-8}), 1e-8)
			})
		}
	}
}

func TestOneProhibitiveCostDoesNotSlowTheRest(t *testing.T) {
	for _, cost := range []float64{1e9, 1e15, 1e20} {
		p := testproblem.Trials()[3].Instance(1)
		p.Q[7] = cost
		floats.Scale(30, p.Q) // So that x has far to go.
		result := solve(t, extragrad.Problem{F: p.Callbacks(1).F, T: p.T}, extragrad.Settings{Tolerance: 1e-7, MaxIterations: 200})
		verify(t, p, result, 1e-7)
	}
}

func TestWarmStartsSaveWork(t *testing.T) {
	p := testproblem.Trials()[3].Instance(1)
	cold := solve(t, p.Callbacks(1), extragrad.Settings{Tolerance: 1e-7})
	for name, problem := range forms(p) {
		if again := solve(t, problem, extragrad.Settings{Tolerance: 1e-7, Start: cold.X}); again.Status != extragrad.Solved || again.Iterations > 0 {
			t.Errorf("%s: from a solution, %v after %d iterations", name, again.Status, again.Iterations)
		}
	}
	p.Q[0] += 1e-3
	warm := solve(t, p.Callbacks(1), extragrad.Settings{Tolerance: 1e-7, Start: cold.X})
	verify(t, p, warm, 1e-7)
	if 3*warm.Evaluations > 2*cold.Evaluations {
		t.Errorf("%d calls from nearby, %d from the origin", warm.Evaluations, cold.Evaluations)
	}
}
