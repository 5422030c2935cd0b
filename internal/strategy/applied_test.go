package strategy_test

import (
	"context"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/extragrad/extragrad"
	"github.com/extragrad/extragrad/internal/testkit/testproblem"
	"github.com/extragrad/extragrad/model/complementarity"
	"github.com/extragrad/extragrad/model/game"
	"github.com/extragrad/extragrad/operator"
)

func solveBounded(ctx context.Context, t *testing.T, b testproblem.Bounded, settings extragrad.Settings) extragrad.Result {
	t.Helper()
	s, err := complementarity.Linear{Matrix: b.M, Offset: b.Q, Lower: b.Lower, Upper: b.Upper}.Solve(ctx, settings)
	if err != nil {
		t.Fatal(err)
	}
	return s.Result
}

func stageOf(r extragrad.Result, name string) extragrad.Stage {
	if k := slices.IndexFunc(r.Stages, func(s extragrad.Stage) bool { return s.Name == name }); k >= 0 {
		return r.Stages[k]
	}
	return extragrad.Stage{}
}

// rescaled writes each equation in a unit of its own.
func rescaled(rng *rand.Rand, b testproblem.Bounded) testproblem.Bounded {
	for i := range b.Q {
		unit := math.Pow(10, 6*rng.Float64()-3)
		_, values := b.M.Row(i)
		floats.Scale(unit, values)
		b.Q[i] *= unit
	}
	return b
}

func TestIllConditionedProblemsTakeFewStepsAndRepeat(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for name, b := range map[string]testproblem.Bounded{
		"obstacle": testproblem.Obstacle(60, 2, 0), "wind": testproblem.Obstacle(60, 2, 100), "cube": testproblem.Obstacle(12, 3, 0),
		"loose": testproblem.LooseMembrane(60), "plate": testproblem.Plate(40, 2), "beam": testproblem.Plate(300, 1),
		"torsion": testproblem.Torsion(60), "put": testproblem.AmericanPut(5000), "contacts": testproblem.Contacts(rng, 100),
		"markets": testproblem.Markets(rng, 25, 0), "lossy markets": testproblem.Markets(rng, 25, 0.02),
		"rescaled equations": rescaled(rng, testproblem.Obstacle(50, 2, 30)), "rescaled markets": rescaled(rng, testproblem.Markets(rng, 20, 0)),
	} {
		t.Run(name, func(t *testing.T) {
			settings := extragrad.Settings{Tolerance: 1e-8, MaxIterations: 200}
			r := solveBounded(t.Context(), t, b, settings)
			if r.Status != extragrad.Solved || b.Error(r.X) > 1e-8 {
				t.Fatalf("%v with error %g, by %v", r.Status, b.Error(r.X), r.Stages)
			}
			if again := solveBounded(t.Context(), t, b, settings); !reflect.DeepEqual(r, again) {
				t.Errorf("a second solve differs: %v and %v", r.Stages, again.Stages)
			}
		})
	}
}

func TestStructuredGames(t *testing.T) {
	for name, a := range map[string]*mat.Dense{
		"duel": testproblem.Duel(150, 1), "unequal duel": testproblem.Duel(150, 2), "search": testproblem.Search(150, 200), "blotto": testproblem.Blotto(8, 6),
	} {
		s, err := game.Matrix{Payoffs: a}.Solve(t.Context(), extragrad.Settings{MaxIterations: 3000})
		if err != nil || s.Status != extragrad.Solved {
			t.Fatalf("%s: %v by %v (%v)", name, s.Status, s.Stages, err)
		}
		var conceded, secured mat.VecDense
		conceded.MulVec(a, mat.NewVecDense(len(s.Column), s.Column))
		secured.MulVec(a.T(), mat.NewVecDense(len(s.Row), s.Row))
		if gap := mat.Max(&conceded) - mat.Min(&secured); gap > 1e-6*(mat.Max(a)-mat.Min(a)) {
			t.Errorf("%s: the gap is %g", name, gap)
		}
	}
}

func TestATridiagonalMatrixIsFactorisedAtOnce(t *testing.T) {
	r := solveBounded(t.Context(), t, testproblem.AmericanPut(2000), extragrad.Settings{})
	if r.Status != extragrad.Solved || stageOf(r, "first-order").Iterations > 0 {
		t.Errorf("%v by %v", r.Status, r.Stages)
	}
}

func TestAWellConditionedProblemNeedsNoInteriorPoint(t *testing.T) {
	b := testproblem.Obstacle(60, 2, 0)
	for i := range b.Q {
		columns, values := b.M.Row(i)
		values[slices.Index(columns, int32(i))] *= 2
	}
	if r := solveBounded(t.Context(), t, b, extragrad.Settings{}); r.Status != extragrad.Solved || stageOf(r, "interior-point").Factorizations > 0 {
		t.Errorf("%v by %v", r.Status, r.Stages)
	}
}

func TestAWarmStartIsFinishedByNewtonSteps(t *testing.T) {
	for name, b := range map[string]testproblem.Bounded{"plane": testproblem.Obstacle(80, 2, 0), "line": testproblem.AmericanPut(2000)} {
		cold := solveBounded(t.Context(), t, b, extragrad.Settings{Tolerance: 1e-8})
		floats.Scale(1.001, b.Q)
		warm := solveBounded(t.Context(), t, b, extragrad.Settings{Tolerance: 1e-8, Start: cold.X})
		if warm.Status != extragrad.Solved || b.Error(warm.X) > 1e-8 || stageOf(warm, "interior-point").Iterations > 0 {
			t.Errorf("%s: %v by %v", name, warm.Status, warm.Stages)
		}
	}
}

func TestIllConditionedEquationsAreSolvedDirectly(t *testing.T) {
	for name, b := range map[string]testproblem.Bounded{"beam": testproblem.Plate(1000, 1), "wind": testproblem.Obstacle(80, 2, 50)} {
		want, q := make([]float64, len(b.Q)), make([]float64, len(b.Q))
		for i := range want {
			want[i] = math.Sin(math.Pi * float64(i+1) / float64(len(want)+1))
		}
		b.M.Bind(nil).Mul(q, want)
		floats.Scale(-1, q)
		r := solve(t, extragrad.Problem{F: operator.Affine(b.M, q)}, extragrad.Settings{RelativeTolerance: 1e-4, MaxIterations: 100})
		if distance := floats.Distance(r.X, want, math.Inf(1)); r.Status != extragrad.Solved || distance > 1e-3 {
			t.Errorf("%s: %v at a distance of %g, by %v", name, r.Status, distance, r.Stages)
		}
	}
}

func TestAToleranceBelowRoundingEndsPromptly(t *testing.T) {
	b := testproblem.Plate(2000, 1)
	r := solveBounded(t.Context(), t, b, extragrad.Settings{Tolerance: 1e-14})
	if r.Status != extragrad.Stalled || !strings.Contains(r.Message, "rounding") || r.Iterations > 100 || b.Error(r.X) > 1e-15 {
		t.Errorf("%v with error %g, by %v: %s", r.Status, b.Error(r.X), r.Stages, r.Message)
	}
}

func TestCancellingEndsAnInteriorPointRunWithItsBestPoint(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	b, best, seen := testproblem.Obstacle(60, 2, 0), math.Inf(1), 0
	r := solveBounded(ctx, t, b, extragrad.Settings{Progress: func(p extragrad.Progress) bool {
		if best = min(best, p.Accuracy); p.Stage == "interior-point" {
			if seen++; seen == 3 {
				cancel()
			}
		}
		return true
	}})
	if r.Status != extragrad.Interrupted || seen != 3 || r.Accuracy != best {
		t.Errorf("%v at %g after %d interior steps; the best was %g", r.Status, r.Accuracy, seen, best)
	}
}
