package prox_test

import (
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/extragrad/extragrad/internal/testkit/testproblem"
	"github.com/extragrad/extragrad/prox"
)

func TestLinearAtAnyStep(t *testing.T) {
	rng := rand.New(rand.NewPCG(8, 9))
	for _, n := range []int{1, 2, 3, 40, 150} {
		m, v := monotoneMatrix(rng, n, 1+n/4), testproblem.Normals(rng, n)
		p := mustPrepare(t, prox.Linear(m), n)
		requireNear(t, "tiny step", resolve(p, v, 1e-30), v, 0)
		for _, step := range []float64{1e-9, 1, 1, 1e9, 1e30, 0.1} {
			want := slowLinear(m, v, step)
			requireNear(t, "x", resolve(p, v, step), want, 1e-11*floats.Norm(want, 2))
		}
	}
}

// A long step projects onto the null space. For a cross product that is its axis.
func TestSingularLinear(t *testing.T) {
	cross := prox.Linear(mat.NewDense(3, 3, []float64{0, -0.3, 0.2, 0.3, 0, -0.1, -0.2, 0.1, 0}))
	for _, step := range []float64{1e15, 1e16, 1e17, 1e30} {
		requireNear(t, "x", resolve(cross, []float64{14, 0, 0}, step), []float64{1, 2, 3}, 1e-13)
	}
}

func TestSmallRowsAreNotNoise(t *testing.T) {
	m := mat.NewDiagDense(3, []float64{1e18, 1, 0})
	requireNear(t, "linear", resolve(prox.Linear(m), []float64{2, 2, 2}, 1), []float64{0, 1, 2}, 1e-15)
	requireNear(t, "affine set", resolve(prox.AffineSet(m, []float64{1e18, 5, 0}), []float64{2, 2, 2}, 1), []float64{1, 5, 2}, 1e-15)
	requireNear(t, "halfspace", resolve(prox.Halfspace([]float64{0, 1}, 0), []float64{1e18, 1}, 1), []float64{1e18, 0}, 0)
}

func TestAffineSetOfAnyRank(t *testing.T) {
	rng := rand.New(rand.NewPCG(9, 10))
	for range 300 {
		m, n := 1+rng.IntN(30), 1+rng.IntN(30)
		rank := 1 + rng.IntN(min(m, n))
		var a mat.Dense
		a.Mul(testproblem.NormalMatrix(rng, m, rank), testproblem.NormalMatrix(rng, rank, n))
		b, v := times(&a, testproblem.Normals(rng, n)), testproblem.Normals(rng, n)
		p := mustPrepare(t, prox.AffineSet(&a, b), n)
		requireNear(t, "x", resolve(p, v, 1), slowAffine(&a, b, v), 1e-9)

		// A point far off in a normal direction must still land on the set.
		x := resolve(p, scaled(1e12, a.RawRowView(0)), 1)
		requireNear(t, "Ax", times(&a, x), b, 1e-11*(1+floats.Norm(x, 2)))
	}
}

// LAPACK turns to blocked code above 128 rows, if its workspace allows.
func TestLargeSemidefiniteCone(t *testing.T) {
	const n = 140 * 140
	if testing.Short() {
		t.Skip("takes several eigendecompositions")
	}
	p, v, x := mustPrepare(t, prox.SemidefiniteCone(), n), testproblem.Normals(rand.New(rand.NewPCG(1, 1)), n), make([]float64, n)
	if allocations := testing.AllocsPerRun(5, func() { p.Resolve(x, v, 1) }); allocations > 0 {
		t.Errorf("%v allocations", allocations)
	}
	requireNear(t, "x", x, slowSemidefinite(v, 1), 1e-10)
}
