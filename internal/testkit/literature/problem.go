// Package literature holds published systems of nonlinear equations and complementarity
// problems, written from their mathematics, for the tests and the benchmark. Where a
// model's data are invented, its comment says so.
package literature

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/extragrad/extragrad"
	"github.com/extragrad/extragrad/model/complementarity"
	"github.com/extragrad/extragrad/model/equations"
	"github.com/extragrad/extragrad/operator"
)

// Problem is a square problem with its standard start. It serves one solve at a time.
type Problem struct {
	Name  string
	Start []float64
	F     func(dst, x []float64)

	// Jacobian is given for the large problems only.
	Jacobian operator.Jacobian

	// Lower and Upper have full length, or are nil for no bound. They are limits, unless
	// the problem is Complementary.
	Lower, Upper  []float64
	Complementary bool
}

// Solve solves the problem from its start, through the public model of its kind.
func (p Problem) Solve(ctx context.Context, settings extragrad.Settings) (extragrad.Result, error) {
	n := len(p.Start)
	settings.Start = p.Start
	if p.Complementary {
		f := operator.WithJacobian(operator.Func(n, p.F), p.Jacobian)
		solution, err := complementarity.Nonlinear{F: f, Lower: p.Lower, Upper: p.Upper}.Solve(ctx, settings)
		return solution.Result, err
	}
	solution, err := equations.System{Unknowns: n, F: p.F, Jacobian: p.Jacobian, Lower: p.Lower, Upper: p.Upper}.Solve(ctx, settings)
	return solution.Result, err
}

// Violation returns the most by which x misses a bound or a condition, without the solver's help.
func (p Problem) Violation(x []float64) (worst float64) {
	f := make([]float64, len(x))
	p.F(f, x)
	for i, v := range f {
		lower, upper := math.Inf(-1), math.Inf(1)
		if p.Lower != nil {
			lower = p.Lower[i]
		}
		if p.Upper != nil {
			upper = p.Upper[i]
		}
		if p.Complementary {
			v = min(max(v, x[i]-upper), x[i]-lower)
		}
		worst = max(worst, math.Abs(v), lower-x[i], x[i]-upper)
	}
	return worst
}

// Farther returns the problem with its start multiplied by factor. As in MINPACK's
// tests, a start of zeros becomes one of that factor.
func (p Problem) Farther(factor float64) Problem {
	zeros := !slices.ContainsFunc(p.Start, func(x float64) bool { return x != 0 })
	p.Start = tabulate(len(p.Start), func(i int) float64 {
		if zeros && factor != 1 {
			return factor
		}
		return factor * p.Start[i]
	})
	return p
}

// Disguised returns a system of equations with its rows shuffled, and each multiplied by
// a factor of either sign and of up to the given number of powers of ten either way.
func (p Problem) Disguised(seed uint64, decades float64) Problem {
	rng, n, f := rand.New(rand.NewPCG(seed, 14)), len(p.Start), p.F
	order, plain := rng.Perm(n), make([]float64, n)
	factors := tabulate(n, func(int) float64 {
		return math.Copysign(math.Pow(10, decades*(2*rng.Float64()-1)), rng.NormFloat64())
	})
	p.F = func(dst, x []float64) {
		f(plain, x)
		for i, k := range order {
			dst[k] = factors[i] * plain[i]
		}
	}
	given := p.Jacobian
	p.Jacobian = operator.Jacobian{Cols: given.Cols}
	for _, i := range given.Rows {
		p.Jacobian.Rows = append(p.Jacobian.Rows, order[i])
	}
	return p
}

func tabulate(n int, value func(i int) float64) []float64 {
	v := make([]float64, n)
	for i := range v {
		v[i] = value(i)
	}
	return v
}

func constant(n int, value float64) []float64 { return slices.Repeat([]float64{value}, n) }

// at returns x[i], or zero beyond its ends.
func at(x []float64, i int) float64 {
	if i < 0 || i >= len(x) {
		return 0
	}
	return x[i]
}

func sum(n int, term func(i int) float64) (total float64) {
	for i := range n {
		total += term(i)
	}
	return total
}

// uniform returns a source of invented data.
func uniform(seed uint64) func(n int, low, high float64) []float64 {
	rng := rand.New(rand.NewPCG(seed, 1))
	return func(n int, low, high float64) []float64 {
		return tabulate(n, func(int) float64 { return low + (high-low)*rng.Float64() })
	}
}
