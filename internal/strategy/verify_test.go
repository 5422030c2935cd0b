package strategy_test

import (
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/extragrad/extragrad"
	"github.com/extragrad/extragrad/internal/testkit/testproblem"
	"github.com/extragrad/extragrad/operator"
)

func solve(t *testing.T, p extragrad.Problem, settings extragrad.Settings) extragrad.Result {
	t.Helper()
	result, err := extragrad.Solve(t.Context(), p, settings)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

// forms returns p with its structure hidden, and with it shown.
func forms(p testproblem.Affine) map[string]extragrad.Problem {
	return map[string]extragrad.Problem{"callbacks": p.Callbacks(1), "matrix": {F: operator.Affine(p.M, p.Q), T: p.T}}
}

// verify demands a solved result whose |x - J(x - F(x))| is within the tolerance.
// No |F(x) + xi| is smaller than that.
func verify(t *testing.T, p testproblem.Affine, result extragrad.Result, tolerance float64) {
	t.Helper()
	if result.Status != extragrad.Solved {
		t.Fatalf("%v at residual %g after %d iterations: %s", result.Status, result.Residual, result.Iterations, result.Message)
	}
	x := result.X
	forward, backward := make([]float64, len(x)), make([]float64, len(x))
	for i := range x {
		forward[i] = x[i] - floats.Dot(p.M.RawRowView(i), x) - p.Q[i]
	}
	if copy(backward, forward); p.T != nil {
		p.T.Resolve(backward, forward, 1)
	}
	const rounding = 1.001
	if residual := floats.Distance(x, backward, 2); !(residual <= rounding*tolerance) {
		t.Fatalf("solved with residual %g, but it is %g when recomputed", result.Residual, residual)
	}
}
