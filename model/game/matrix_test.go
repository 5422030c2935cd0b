package game_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/extragrad/extragrad"
	"github.com/extragrad/extragrad/internal/testkit/testproblem"
	"github.com/extragrad/extragrad/model/game"
)

// playMatrix solves a game, and demands strategies with at most the given gap.
func playMatrix(t *testing.T, a *mat.Dense, tolerance, gap float64) {
	t.Helper()
	s, err := game.Matrix{Payoffs: a}.Solve(t.Context(), extragrad.Settings{Tolerance: tolerance})
	if err != nil || s.Status != extragrad.Solved {
		t.Fatalf("%v at accuracy %g after %d iterations (%v)", s.Status, s.Accuracy, s.Iterations, err)
	}
	var against, secured mat.VecDense
	against.MulVec(a, mat.NewVecDense(len(s.Column), s.Column))
	secured.MulVec(a.T(), mat.NewVecDense(len(s.Row), s.Row))
	lower, upper := mat.Min(&secured), mat.Max(&against)
	if upper-lower > gap || math.Abs(lower-s.Lower) > gap || math.Abs(upper-s.Upper) > gap || s.Value < s.Lower || s.Value > s.Upper {
		t.Fatalf("the bounds are %v and %v, reported as %v and %v around %v", lower, upper, s.Lower, s.Upper, s.Value)
	}
	if floats.Min(s.X) < 0 || math.Abs(floats.Sum(s.Row)-1) > 1e-12 || math.Abs(floats.Sum(s.Column)-1) > 1e-12 {
		t.Fatalf("%v and %v are not probabilities", s.Row, s.Column)
	}
}

func TestSmallMatrixGamesComeOutExact(t *testing.T) {
	for seed := range uint64(600) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			rng := rand.New(rand.NewPCG(seed, 1))
			a := testproblem.NormalMatrix(rng, 1+rng.IntN(12), 1+rng.IntN(12))
			if seed%2 == 0 { // Ties, repeated rows and constant games.
				a.Apply(func(_, _ int, v float64) float64 { return math.Trunc(v) }, a)
			}
			playMatrix(t, a, 0, 1e-13)
		})
	}
}

func TestMatrixGamesAtAnyScaleAndLevel(t *testing.T) {
	for _, c := range []struct{ scale, level float64 }{{1e-200, 0}, {1e-9, 0}, {1e9, 0}, {1e200, 0}, {1, 1e6}} {
		t.Run(fmt.Sprint(c), func(t *testing.T) {
			a := testproblem.NormalMatrix(rand.New(rand.NewPCG(1, 2)), 30, 40)
			a.Apply(func(_, _ int, v float64) float64 { return c.scale*v + c.level }, a)
			playMatrix(t, a, 1e-7, 1e-7*c.scale)
		})
	}
}

func TestForbiddenMovesDoNotLoosenTheAnswer(t *testing.T) {
	for seed := range uint64(36) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			rng, n := rand.New(rand.NewPCG(seed, 3)), 50
			if seed < 3 && !testing.Short() {
				n = 300
			}
			a := mat.NewDense(n, n, nil)
			a.Apply(func(_, _ int, _ float64) float64 { return 1 + [...]float64{1, 0.1}[seed%2]*rng.NormFloat64() }, a)
			for i := 0; i < n; i += 10 {
				for range [...]int{1, 3, 5 * n}[seed%3] {
					a.Set(i, rng.IntN(n), -1e9)
				}
			}
			playMatrix(t, a, 1e-8, 2e-8)
		})
	}
}

func TestLargeMatrixGames(t *testing.T) {
	for _, shape := range [][2]int{{400, 400}, {20, 5000}, {5000, 20}} {
		playMatrix(t, testproblem.NormalMatrix(rand.New(rand.NewPCG(1, 4)), shape[0], shape[1]), 1e-9, 1e-9)
	}
}

func TestCheckOfAMatrixGameWantsProbabilities(t *testing.T) {
	pennies := game.Matrix{Payoffs: mat.NewDense(2, 2, []float64{1, -1, -1, 1})}
	for _, c := range []struct {
		x     []float64
		right bool
	}{{[]float64{0.5, 0.5, 0.5, 0.5}, true}, {[]float64{0.6, 0.4, 0.5, 0.5}, false}, {[]float64{0, 0, 0, 0}, false}} {
		if s, err := pennies.Check(c.x); err != nil || (s.Accuracy < 1e-12) != c.right {
			t.Errorf("%v has accuracy %g (%v)", c.x, s.Accuracy, err)
		}
	}
}

func BenchmarkThreeByThree(b *testing.B) {
	g := game.Matrix{Payoffs: testproblem.NormalMatrix(rand.New(rand.NewPCG(2, 5)), 3, 3)}
	for b.Loop() {
		if _, err := g.Solve(b.Context(), extragrad.Settings{}); err != nil {
			b.Fatal(err)
		}
	}
}
