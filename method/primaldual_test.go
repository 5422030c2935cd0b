package method_test

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/extragrad/extragrad"
	"github.com/extragrad/extragrad/internal/testkit/testproblem"
	"github.com/extragrad/extragrad/method"
	"github.com/extragrad/extragrad/operator"
	"github.com/extragrad/extragrad/prox"
)

func TestPrimalDualOnEachPatternOfQuadraticTerms(t *testing.T) {
	const m, n = 12, 17
	random := rand.New(rand.NewPCG(1, 1))
	singular := func(order int, wanted bool) mat.Matrix {
		if !wanted {
			return nil
		}
		var product mat.SymDense
		product.SymOuterK(1, testproblem.NormalMatrix(random, order, order/2))
		return &product
	}
	box := prox.Box([]float64{-1}, []float64{1})
	for pattern := range 4 {
		offset := testproblem.NormalMatrix(random, 1, m+n).RawRowView(0)
		f := operator.Saddle(singular(m, pattern&1 > 0), testproblem.NormalMatrix(random, m, n), singular(n, pattern&2 > 0), offset)
		result, err := extragrad.Solve(t.Context(),
			extragrad.Problem{F: f, T: prox.Blocks(prox.Block{Size: m, Prox: box}, prox.Block{Size: n, Prox: box})},
			extragrad.Settings{Method: method.PrimalDual{}, Tolerance: 1e-9, MaxIterations: 10_000})
		if err != nil || result.Status != extragrad.Solved {
			t.Fatalf("pattern %d: %v, %v", pattern, result.Status, err)
		}
		fx := make([]float64, m+n)
		f.Apply(fx, result.X)
		for i, x := range result.X {
			if moved := min(max(x-fx[i], -1), 1); math.Abs(moved-x) > 1e-9 {
				t.Errorf("pattern %d: a projected step moves coordinate %d from %g to %g", pattern, i, x, moved)
			}
		}
	}
}

func TestPrimalDualOnAMatrixGame(t *testing.T) {
	const n = 100
	k := testproblem.NormalMatrix(rand.New(rand.NewPCG(2, 2)), n, n)
	simplex := prox.Block{Size: n, Prox: prox.Simplex(1)}
	result, err := extragrad.Solve(t.Context(),
		extragrad.Problem{F: operator.Saddle(nil, k, nil, nil), T: prox.Blocks(simplex, simplex)},
		extragrad.Settings{Method: method.PrimalDual{}, MaxIterations: 15_000})
	if err != nil || result.Status != extragrad.Solved {
		t.Fatal(result.Status, err)
	}
	var losses, gains mat.VecDense
	losses.MulVec(k, mat.NewVecDense(n, result.X[n:]))
	gains.MulVec(k.T(), mat.NewVecDense(n, result.X[:n]))
	if gap := floats.Max(gains.RawVector().Data) - floats.Min(losses.RawVector().Data); gap > 4e-6 {
		t.Errorf("the gap is %g", gap)
	}
}

func TestPrimalDualSaysWhatItNeeds(t *testing.T) {
	for want, problem := range map[string]extragrad.Problem{
		"operator.Saddle": {F: operator.Func(2, func(dst, x []float64) { copy(dst, x) })},
		"prox.Blocks":     {F: operator.Saddle(nil, mat.NewDense(1, 1, []float64{1}), nil, nil), T: prox.L2Ball(1)},
	} {
		_, err := extragrad.Solve(t.Context(), problem, extragrad.Settings{Method: method.PrimalDual{}})
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want a mention of %s", err, want)
		}
	}
}
