package prox_test

import (
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/extragrad/extragrad/internal/testkit/testproblem"
	"github.com/extragrad/extragrad/prox"
)

// exactSimplex projects by sorting, in rational arithmetic. Nil weights are ones.
func exactSimplex(v, weights []float64, total float64) []float64 {
	type term struct{ v, w, ratio *big.Rat }
	terms := make([]term, len(v))
	for i := range v {
		x, w := new(big.Rat).SetFloat64(v[i]), big.NewRat(1, 1)
		if weights != nil {
			w.SetFloat64(weights[i])
		}
		terms[i] = term{x, w, new(big.Rat).Quo(x, w)}
	}
	excess, weight, threshold := new(big.Rat).SetFloat64(-total), new(big.Rat), new(big.Rat)
	for k, t := range slices.SortedFunc(slices.Values(terms), func(a, b term) int { return b.ratio.Cmp(a.ratio) }) {
		if k > 0 && t.ratio.Cmp(threshold) <= 0 {
			break
		}
		threshold.Quo(excess.Add(excess, t.v), weight.Add(weight, t.w))
	}
	return each(v, func(i int, _ float64) float64 {
		x, _ := new(big.Rat).Sub(terms[i].v, new(big.Rat).Mul(threshold, terms[i].w)).Float64()
		return max(x, 0)
	})
}

func slowAffine(a *mat.Dense, b, v []float64) []float64 {
	var svd mat.SVD
	var move mat.VecDense
	svd.Factorize(a, mat.SVDFull)
	svd.SolveVecTo(&move, mat.NewVecDense(len(b), difference(times(a, v), b)), svd.Rank(1e-12))
	return difference(v, move.RawVector().Data)
}

// slowSecondOrder clips the two eigenvalues v[0] ± |v[1:]|.
func slowSecondOrder(v []float64, _ float64) []float64 {
	radius := floats.Norm(v[1:], 2)
	high, low := max(v[0]+radius, 0), max(v[0]-radius, 0)
	return append([]float64{(high + low) / 2}, scaled((high-low)/2/radius, v[1:])...)
}

// slowSemidefinite is (S + |S|)/2 for the symmetric part S, with |S| from its SVD.
func slowSemidefinite(v []float64, _ float64) []float64 {
	k := int(math.Sqrt(float64(len(v))))
	var twice, u, abs mat.Dense
	var svd mat.SVD
	twice.Add(mat.NewDense(k, k, v), mat.NewDense(k, k, v).T())
	svd.Factorize(&twice, mat.SVDFull)
	svd.UTo(&u)
	abs.Product(&u, mat.NewDiagDense(k, svd.Values(nil)), u.T())
	abs.Add(&abs, &twice)
	return scaled(0.25, abs.RawMatrix().Data)
}

func slowLinear(m mat.Matrix, v []float64, step float64) []float64 {
	var a mat.Dense
	var x mat.VecDense
	a.Scale(step, m)
	for i := range v {
		a.Set(i, i, a.At(i, i)+1)
	}
	if err := x.SolveVec(&a, mat.NewVecDense(len(v), v)); err != nil {
		panic(err)
	}
	return x.RawVector().Data
}

// bisect returns where an increasing f changes sign.
func bisect(low, high float64, f func(float64) float64) float64 {
	for range 80 {
		if middle := (low + high) / 2; f(middle) < 0 {
			low = middle
		} else {
			high = middle
		}
	}
	return high
}

// monotoneMatrix is a skew matrix plus a positive semidefinite one of the given rank.
func monotoneMatrix(rng *rand.Rand, n, rank int) *mat.Dense {
	var m mat.Dense
	g := testproblem.NormalMatrix(rng, n, n)
	m.Sub(g, g.T())
	for range rank {
		u := mat.NewVecDense(n, testproblem.Normals(rng, n))
		m.RankOne(&m, 1, u, u)
	}
	return &m
}

// logUniform returns 10^e for an e between low and high.
func logUniform(rng *rand.Rand, low, high float64) float64 {
	return math.Pow(10, low+(high-low)*rng.Float64())
}

func each(v []float64, f func(i int, x float64) float64) []float64 {
	mapped := make([]float64, len(v))
	for i, x := range v {
		mapped[i] = f(i, x)
	}
	return mapped
}

func constant(x float64) []float64 { return slices.Repeat([]float64{x}, size) }

func scaled(c float64, v []float64) []float64 { return floats.ScaleTo(make([]float64, len(v)), c, v) }

func difference(a, b []float64) []float64 { return floats.SubTo(make([]float64, len(a)), a, b) }

func times(a mat.Matrix, x []float64) []float64 {
	var ax mat.VecDense
	ax.MulVec(a, mat.NewVecDense(len(x), x))
	return ax.RawVector().Data
}

func mustPrepare(t testing.TB, p prox.Prox, n int) prox.Prox {
	t.Helper()
	prepared, err := prox.Prepare(p, n)
	if err != nil {
		t.Fatal(err)
	}
	return prepared
}

// resolve starts from a dst of NaN, which shows up any entry left unwritten.
func resolve(p prox.Prox, v []float64, step float64) []float64 {
	dst := scaled(math.NaN(), v)
	p.Resolve(dst, v, step)
	return dst
}

func requireNear(t *testing.T, what string, got, want []float64, tolerance float64) {
	t.Helper()
	if !(floats.Distance(got, want, 2) <= tolerance) {
		t.Fatalf("%s:\n got %v\nwant %v", what, got, want)
	}
}
