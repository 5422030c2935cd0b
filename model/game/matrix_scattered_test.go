package game_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/extragrad/extragrad"
	"github.com/extragrad/extragrad/internal/testkit/testproblem"
	"github.com/extragrad/extragrad/model/game"
)

// scattered returns a small game in which a tenth of the payoffs are huge.
func scattered(seed uint64) *mat.Dense {
	rng := rand.New(rand.NewPCG(seed, 7))
	a := testproblem.NormalMatrix(rng, 2+rng.IntN(14), 2+rng.IntN(14))
	huge := [...][2]float64{{-1e4, -1e4}, {-1e9, -1e9}, {-1e9, 1e9}}[seed%3]
	a.Apply(func(_, _ int, v float64) float64 {
		if rng.IntN(10) == 0 {
			return huge[rng.IntN(2)]
		}
		if seed%2 == 0 { // Ties.
			return math.Round(v)
		}
		return v
	}, a)
	return a
}

func TestGamesWithScatteredHugePayoffs(t *testing.T) {
	seeds := uint64(90)
	if testing.Short() {
		seeds = 9
	}
	for seed := range seeds {
		t.Run(fmt.Sprint(seed), func(t *testing.T) { playMatrix(t, scattered(seed), 1e-14, 1e-5) })
	}
}

func TestGamesAtTheEndsOfTheFloats(t *testing.T) {
	for _, scale := range []float64{1e-305, 1e307} {
		a := testproblem.NormalMatrix(rand.New(rand.NewPCG(1, 8)), 6, 7)
		a.Scale(scale, a)
		playMatrix(t, a, 1e-9, 1e-8*scale)
	}
}

func TestLimitsAndProgressSpanTheStages(t *testing.T) {
	for seed := range uint64(12) {
		g, seen := game.Matrix{Payoffs: scattered(seed)}, -1
		whole, err := g.Solve(t.Context(), extragrad.Settings{Patience: 50, Progress: func(p extragrad.Progress) bool {
			if p.Iterations <= seen {
				t.Errorf("seed %d: iteration %d follows %d", seed, p.Iterations, seen)
			}
			seen = p.Iterations
			return true
		}})
		if err != nil || whole.Status != extragrad.Solved || whole.Iterations != seen {
			t.Fatalf("seed %d: %v after %d iterations, of which %d were reported (%v)", seed, whole.Status, whole.Iterations, seen, err)
		}
		limit := max(whole.Iterations-1, 1)
		if cut, _ := g.Solve(t.Context(), extragrad.Settings{Patience: 50, MaxIterations: limit}); cut.Iterations > limit {
			t.Errorf("seed %d: %d iterations under a limit of %d", seed, cut.Iterations, limit)
		}
	}
}
