package strategy_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/extragrad/extragrad"
	"github.com/extragrad/extragrad/internal/testkit/testproblem"
	"github.com/extragrad/extragrad/operator"
	"github.com/extragrad/extragrad/prox"
)

// randomBlock draws from the whole catalogue.
func randomBlock(rng *rand.Rand) prox.Block {
	n, size := 1+rng.IntN(9), 0.2+2*rng.Float64()
	catalogue := []prox.Prox{
		prox.Zero(), prox.Nonnegative(), prox.Box([]float64{-size}, []float64{0.5}), prox.Box([]float64{size}, []float64{size}),
		prox.Simplex(size), prox.L1Ball(size), prox.L2Ball(size), prox.Halfspace(testproblem.Normals(rng, n), -size),
		prox.AffineSet(testproblem.NormalMatrix(rng, (n+1)/2, n), testproblem.Normals(rng, (n+1)/2)),
		prox.SecondOrderCone(), prox.L1(size), prox.L2(size), prox.GroupL2(size, []int{n}), prox.ElasticNet(size, 0.3),
		prox.Hinge(size), prox.Linear(monotoneMatrix(rng, n)), prox.SemidefiniteCone(),
	}
	k := rng.IntN(len(catalogue))
	p := catalogue[k]
	if k == len(catalogue)-1 {
		n = 9
	}
	switch rng.IntN(6) {
	case 0:
		p = prox.Conjugate(p)
	case 1:
		p = prox.Shift(p, testproblem.Normals(rng, n))
	}
	return prox.Block{Size: n, Prox: p}
}

// monotoneMatrix adds a semidefinite part and a skew part, each of any rank or absent.
func monotoneMatrix(rng *rand.Rand, n int) *mat.Dense {
	m, kind := mat.NewDense(n, n, nil), rng.IntN(7)
	var term mat.Dense
	if kind%3 != 0 {
		b := testproblem.NormalMatrix(rng, n, 1+rng.IntN(n))
		m.Mul(b, b.T())
	}
	if kind < 4 {
		rank := 1 + rng.IntN(n)
		term.Mul(testproblem.NormalMatrix(rng, n, rank), testproblem.NormalMatrix(rng, rank, n))
		m.Add(m, &term)
		m.Sub(m, term.T())
	}
	return m
}

// plant chooses q so that the resolvent of a random point solves the problem.
// Zeros in that point make it degenerate.
func plant(rng *rand.Rand, m *mat.Dense, t prox.Prox) testproblem.Affine {
	n, _ := m.Dims()
	v, x, q := testproblem.Normals(rng, n), make([]float64, n), make([]float64, n)
	if rng.IntN(2) == 0 {
		for i := range v {
			v[i] = math.Trunc(v[i])
		}
	}
	t.Resolve(x, v, 1)
	for i := range q {
		q[i] = x[i] - v[i] - floats.Dot(m.RawRowView(i), x)
	}
	return testproblem.Affine{M: m, Q: q, T: t}
}

func randomBlocks(rng *rand.Rand) (prox.Prox, int) {
	var blocks []prox.Block
	n := 0
	for range 1 + rng.IntN(3) {
		blocks = append(blocks, randomBlock(rng))
		n += blocks[len(blocks)-1].Size
	}
	return prox.Blocks(blocks...), n
}

func seeds(full uint64) uint64 {
	if testing.Short() {
		return full / 10
	}
	return full
}

func TestPlantedProblemsAreSolved(t *testing.T) {
	for seed := range seeds(600) {
		rng := rand.New(rand.NewPCG(seed, 1))
		resolvent, n := randomBlocks(rng)
		p := plant(rng, monotoneMatrix(rng, n), resolvent)
		for name, problem := range forms(p) {
			t.Run(fmt.Sprint(seed, name), func(t *testing.T) {
				verify(t, p, solve(t, problem, extragrad.Settings{Tolerance: 1e-8}), 1e-8)
			})
		}
	}
}

func TestPlantedSaddlesAreSolved(t *testing.T) {
	for seed := range seeds(400) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			rng := rand.New(rand.NewPCG(seed, 2))
			first, m := randomBlocks(rng)
			second, n := randomBlocks(rng)
			curvature := func(n int) mat.Matrix {
				if rng.IntN(2) == 0 {
					return nil
				}
				var a mat.SymDense
				a.SymOuterK(1, testproblem.NormalMatrix(rng, n, 1+rng.IntN(n)))
				return &a
			}
			a, k, b := curvature(m), testproblem.NormalMatrix(rng, m, n), curvature(n)
			p := plant(rng, assemble(operator.Saddle(a, k, b, nil)), prox.Blocks(prox.Block{Size: m, Prox: first}, prox.Block{Size: n, Prox: second}))
			verify(t, p, solve(t, extragrad.Problem{F: operator.Saddle(a, k, b, p.Q), T: p.T}, extragrad.Settings{Tolerance: 1e-8}), 1e-8)
		})
	}
}

func assemble(f operator.Operator) *mat.Dense {
	n := f.Dim()
	m, column := mat.NewDense(n, n, nil), make([]float64, n)
	for j := range n {
		unit := make([]float64, n)
		unit[j] = 1
		f.Apply(column, unit)
		m.SetCol(j, column)
	}
	return m
}

// These are large enough for working sets and rounded copies.
func TestLargePlantedProblemsAreSolvedOnTheTrueData(t *testing.T) {
	const n = 500
	half := func(first, second prox.Prox) prox.Prox {
		return prox.Blocks(prox.Block{Size: n / 2, Prox: first}, prox.Block{Size: n / 2, Prox: second})
	}
	for name, resolvent := range map[string]prox.Prox{
		"free": prox.Zero(), "nonnegative": prox.Nonnegative(), "l1": prox.L1(2), "box": prox.Box([]float64{-0.3}, []float64{0.1}),
		"simplices": half(prox.Simplex(1), prox.Simplex(30)), "mixed": half(prox.L2Ball(1), prox.Hinge(1)),
	} {
		for seed := range max(seeds(3), 1) {
			t.Run(fmt.Sprint(name, seed), func(t *testing.T) {
				rng := rand.New(rand.NewPCG(seed, 3))
				b, m := testproblem.NormalMatrix(rng, n, n), testproblem.NormalMatrix(rng, n, n)
				var gram mat.Dense
				gram.Mul(b, b.T())
				gram.Scale(1.0/n, &gram)
				gram.Add(&gram, m)
				gram.Sub(&gram, m.T())
				p := plant(rng, &gram, resolvent)
				verify(t, p, solve(t, forms(p)["matrix"], extragrad.Settings{Tolerance: 1e-9}), 1e-9)
			})
		}
	}
}

func TestEquilibrationUndoesBadUnits(t *testing.T) {
	const n = 150
	for name, resolvent := range map[string]prox.Prox{"nonnegative": prox.Nonnegative(), "elastic net": prox.ElasticNet(1, 1e-9)} {
		t.Run(name, func(t *testing.T) {
			rng := rand.New(rand.NewPCG(1, 4))
			b := testproblem.NormalMatrix(rng, n, 2*n)
			q := testproblem.Normals(rng, n)
			for i := range n {
				unit := math.Pow(10, 6*rng.Float64()-3)
				floats.Scale(unit, b.RawRowView(i))
				q[i] *= unit
			}
			var m mat.Dense
			m.Mul(b, b.T())
			p := testproblem.Affine{M: &m, Q: q, T: resolvent}
			result := solve(t, forms(p)["matrix"], extragrad.Settings{Tolerance: 1e-7, MaxIterations: 300})
			verify(t, p, result, 1e-7)
			if name == "nonnegative" && slices.Min(result.X) != 0 {
				t.Errorf("the least coordinate is %g, not on its bound", slices.Min(result.X))
			}
		})
	}
}
