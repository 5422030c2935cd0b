package testproblem

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/mat"

	"github.com/extragrad/extragrad"
	"github.com/extragrad/extragrad/internal/linalg/kernel"
	"github.com/extragrad/extragrad/model/minimax"
	"github.com/extragrad/extragrad/operator"
	"github.com/extragrad/extragrad/prox"
)

// Trial is a family of affine problems with a budget for the default method.
type Trial struct {
	Name string

	// Share is the residual to reach, as a share of the one at the start.
	Share float64

	// Budget bounds the median number of calls of F.
	Budget int

	build func(rng *rand.Rand) Affine
}

// Trials pull a solver in seven different directions.
func Trials() []Trial {
	return []Trial{
		{"paper", 1e-8, 400, paper},
		{"game", 1e-6, 8000, game},
		{"equation", 1e-8, 2000, equation},
		{"lcp", 1e-8, 300, lcp},
		{"bilinear", 1e-6, 7000, bilinear},
		{"lasso", 1e-8, 2500, lasso},
		{"nonmonotone", 1e-8, 700, func(rng *rand.Rand) Affine { return Rotations(rng, 50, 0.3) }},
	}
}

// Instance returns the problem of the given seed.
func (t Trial) Instance(seed uint64) Affine { return t.build(rand.New(rand.NewPCG(seed, 7))) }

// Affine is the problem 0 in Mx + Q + T(x).
type Affine struct {
	M *mat.Dense
	Q []float64
	T prox.Prox
}

// Callbacks returns the problem times a factor, with all its structure hidden.
// It serves one solve at a time.
func (p Affine) Callbacks(factor float64) extragrad.Problem {
	n, f := len(p.Q), operator.Affine(p.M, p.Q)
	t := must(prox.Prepare(p.T, n))
	return extragrad.Problem{
		F: operator.Func(n, func(dst, x []float64) {
			f.Apply(dst, x)
			kernel.Scale(dst, factor, dst)
		}),
		T: prox.Func(func(dst, v []float64, step float64) { t.Resolve(dst, v, step*factor) }),
	}
}

// Reference returns the norm L of M, and the forward-backward residual with step
// 1/L at the resolvent of the origin.
func (p Affine) Reference() (lipschitz, residual float64) {
	n, lipschitz := len(p.Q), must(operator.Norm(p.M))
	t := must(prox.Prepare(p.T, n))
	x, next := make([]float64, n), make([]float64, n)
	t.Resolve(x, next, 1e-12)
	operator.Affine(p.M, p.Q).Apply(next, x)
	kernel.Combine2(next, 1, x, -1/lipschitz, next)
	resolved := make([]float64, n)
	t.Resolve(resolved, next, 1/lipschitz)
	return lipschitz, lipschitz * kernel.Distance(x, resolved)
}

func paper(rng *rand.Rand) Affine {
	p := randomMinimax(rng, 1000, 0.1)
	p.T = twoSimplices(500)
	return p
}

func equation(rng *rand.Rand) Affine { return randomMinimax(rng, 200, 0) }

func randomMinimax(rng *rand.Rand, n int, floor float64) Affine {
	p := must(minimax.Random(n, floor, rng.Uint64()))
	m, h := skew(p.Coupling), n/2
	m.Slice(0, h, 0, h).(*mat.Dense).Copy(p.Min.Quadratic)
	m.Slice(h, n, h, n).(*mat.Dense).Copy(p.Max.Quadratic)
	return Affine{M: m, Q: Normals(rng, n)}
}

func game(rng *rand.Rand) Affine {
	return Affine{skew(NormalMatrix(rng, 200, 200)), make([]float64, 400), twoSimplices(200)}
}

func lcp(rng *rand.Rand) Affine {
	b, s := NormalMatrix(rng, 200, 100), NormalMatrix(rng, 200, 200)
	var m mat.Dense
	m.Mul(b, b.T())
	m.Scale(0.1, &m)
	m.Add(&m, s)
	m.Sub(&m, s.T())
	q := Normals(rng, 200)
	kernel.Scale(q, 10, q)
	return Affine{&m, q, prox.Nonnegative()}
}

// bilinear has singular values from 0.01 to 1.
func bilinear(rng *rand.Rand) Affine {
	const n = 50
	sigma := mat.NewDiagDense(n, nil)
	for i := range n {
		sigma.SetDiag(i, math.Pow(100, -float64(i)/(n-1)))
	}
	var k mat.Dense
	k.Product(orthogonal(rng, n), sigma, orthogonal(rng, n))
	return Affine{M: skew(&k), Q: Normals(rng, 2*n)}
}

func lasso(rng *rand.Rand) Affine {
	a := NormalMatrix(rng, 100, 300)
	var m mat.Dense
	m.Mul(a.T(), a)
	q := mat.NewVecDense(300, nil)
	q.MulVec(a.T(), mat.NewVecDense(100, Normals(rng, 100)))
	return Affine{&m, q.RawVector().Data, prox.L1(1)}
}

// Rotations returns an equation of two or more 2 x 2 rotation blocks, with norms
// from 0.2 to 1, in a random basis. It is not monotone: L is 1 and rho as given.
func Rotations(rng *rand.Rand, blocks int, rho float64) Affine {
	n := 2 * blocks
	m := mat.NewDense(n, n, nil)
	for i := range blocks {
		norm := 1 - 0.8*float64(i)/float64(blocks-1)
		a := -rho * norm * norm
		b := math.Sqrt(norm*norm - a*a)
		m.Slice(2*i, 2*i+2, 2*i, 2*i+2).(*mat.Dense).Copy(mat.NewDense(2, 2, []float64{a, b, -b, a}))
	}
	var turned mat.Dense
	basis := orthogonal(rng, n)
	turned.Product(basis, m, basis.T())
	return Affine{M: &turned, Q: Normals(rng, n)}
}

func twoSimplices(size int) prox.Prox {
	return prox.Blocks(prox.Block{Size: size, Prox: prox.Simplex(1)}, prox.Block{Size: size, Prox: prox.Simplex(1)})
}

// skew returns [[0, K], [-K', 0]] for a square K.
func skew(k mat.Matrix) *mat.Dense {
	h, _ := k.Dims()
	m := mat.NewDense(2*h, 2*h, nil)
	m.Slice(0, h, h, 2*h).(*mat.Dense).Copy(k)
	m.Slice(h, 2*h, 0, h).(*mat.Dense).Scale(-1, mat.DenseCopyOf(k.T()))
	return m
}

func orthogonal(rng *rand.Rand, n int) *mat.Dense {
	var qr mat.QR
	var q mat.Dense
	qr.Factorize(NormalMatrix(rng, n, n))
	qr.QTo(&q)
	return &q
}

// NormalMatrix returns a matrix of standard normal entries.
func NormalMatrix(rng *rand.Rand, rows, cols int) *mat.Dense {
	return mat.NewDense(rows, cols, Normals(rng, rows*cols))
}

// Normals returns n standard normal numbers.
func Normals(rng *rand.Rand, n int) []float64 {
	values := make([]float64, n)
	for i := range values {
		values[i] = rng.NormFloat64()
	}
	return values
}

// must unwraps the result of a call whose arguments are known to be good.
func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}
