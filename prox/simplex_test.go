package prox_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/extragrad/extragrad/internal/problem/structure"
	"github.com/extragrad/extragrad/internal/testkit/testproblem"
	"github.com/extragrad/extragrad/prox"
)

func requireInSimplex(t *testing.T, x []float64, total float64) {
	t.Helper()
	if miss := floats.SumCompensated(x)/total - 1; !(math.Abs(miss) <= 1e-14) || floats.Min(x) < 0 {
		t.Fatalf("the sum misses the total by a share of %v, and the least entry is %v", miss, floats.Min(x))
	}
}

func TestSimplexAtAnyOffset(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 6))
	for _, n := range []int{1, 2, 3, 7, 8, 9, 33, 300} {
		total := logUniform(rng, -6, 6)
		p := mustPrepare(t, prox.Simplex(total), n)
		for _, offset := range []float64{0, 1, 1e9, -1e9, 1e17, -1e30, 1e200, 0} {
			for _, spread := range []float64{0, 1e-9, 1e-3, 1, 1e6} {
				v := scaled(spread*total, testproblem.Normals(rng, n))
				floats.AddConst(offset*total, v)
				x := resolve(p, v, 1)
				requireInSimplex(t, x, total)
				requireNear(t, "x", x, exactSimplex(v, nil, total), 1e-14*total)
			}
		}
	}
}

func TestSimplexKeepsItsPoints(t *testing.T) {
	rng := rand.New(rand.NewPCG(6, 7))
	for _, n := range []int{2, 3, 10, 49, 1000, 10_000} {
		p := mustPrepare(t, prox.Simplex(1), n)
		sparse := each(testproblem.Normals(rng, n), func(i int, x float64) float64 { return float64(1-i%2) * math.Exp(10*x) })
		weights := each(sparse, func(int, float64) float64 { return logUniform(rng, -18, 0) })
		for _, v := range [][]float64{slices.Repeat([]float64{1 / float64(n)}, n), scaled(1/floats.Sum(sparse), sparse)} {
			resolve(p, testproblem.Normals(rng, n), 1)
			x := resolve(p, v, 1e-30)
			requireNear(t, "plain", x, v, 0)
			p.(structure.Diagonal).ResolveDiagonal(x, v, 1e-30, weights)
			requireNear(t, "diagonal", x, v, 0)
		}
	}
}

// Each coordinate must be right on its own scale, however small its weight: to the
// rounding of its input, plus its share of the rounding of the sum.
func TestDiagonalSimplexWithExtremeWeights(t *testing.T) {
	rng := rand.New(rand.NewPCG(7, 8))
	for range 300 {
		n := 2 + rng.IntN(30)
		p, x := mustPrepare(t, prox.Simplex(1), n).(structure.Diagonal), make([]float64, n)
		weights := each(x, func(int, float64) float64 { return []float64{1, 1e-18, logUniform(rng, -18, 0)}[rng.IntN(3)] })
		for _, offset := range []float64{0, 1e9, 1, -1e9, 1e18, 0} {
			power, scale := rng.Float64(), logUniform(rng, -2, 1)
			v := each(testproblem.Normals(rng, n), func(i int, z float64) float64 {
				return scale*z*math.Pow(weights[i], power) + offset*weights[i]
			})
			p.ResolveDiagonal(x, v, 1, weights)
			requireInSimplex(t, x, 1)
			want := exactSimplex(v, weights, 1)
			inPlay := each(want, func(i int, x float64) float64 { return sign(x) * weights[i] })
			noise := (1 + floats.Dot(each(want, func(_ int, x float64) float64 { return sign(x) }), each(v, abs))) / floats.Sum(inPlay)
			for i := range x {
				if !(math.Abs(x[i]-want[i]) <= 2e-15*(math.Abs(v[i])+weights[i]*noise)) {
					t.Fatalf("x[%d] = %v, want %v, for v = %v and weights %v", i, x[i], want[i], v, weights)
				}
			}
		}
	}
}

func abs(_ int, x float64) float64 { return math.Abs(x) }

func TestSimplexOfTotalZero(t *testing.T) {
	requireNear(t, "x", resolve(prox.Simplex(0), []float64{3, -1, 2}, 1), []float64{0, 0, 0}, 0)
}
