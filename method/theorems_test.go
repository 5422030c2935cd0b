package method

import (
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// allowance is the share of an inequality's terms that is put down to rounding.
const allowance = 1e-9

// converged ends a trial. A residual carries an error of 1e-16 |x| / eta, so below
// this multiple of |x| / eta its rounding alone would use up the allowance.
const converged = 1e-6

// TestTheorems checks the direction inequality, the Lyapunov inequality and the
// bound at every iteration. The parameters reach the edge of whatever range the
// family reports, so a range that is too generous shows here too.
func TestTheorems(t *testing.T) {
	trials := 120
	if testing.Short() {
		trials = 12
	}
	eachVariant(t, func(t *testing.T, v variant) {
		nonmonotone := 0
		for seed := range trials {
			rng := seeded(seed)
			L := math.Pow(10, 6*rng.Float64()-3)
			p := v.draw(rng, L, seed%2 == 0 || v.family == "GEAG")
			if p["rho"] > 0 {
				nonmonotone++
			}
			if err := checkTheorems(v, v.with(Options{}, p), randomProblem(rng, L, p["rho"])); err != nil {
				t.Fatalf("seed %d, L = %g, %v: %v", seed, L, p, err)
			}
		}
		if v.family != "GEAG" && nonmonotone < trials/2 {
			t.Errorf("only %d of %d problems had rho > 0", nonmonotone, trials)
		}
	})
}

func checkTheorems(v variant, m Family, p problem) error {
	g, err := m.Guarantee(p.Lipschitz, p.Rho)
	if err != nil {
		return err
	}
	run, err := m.Start(p.Setup)
	if err != nil {
		return err
	}
	th, now := theory{v, p, g.Parameters}, p.stateOf(run, 0)
	D, W := now.x.minus(p.solution).norm(), now.w.norm()
	for k := 1; k <= 150; k++ {
		if _, err := run.Step(); err != nil {
			return err
		}
		next := p.stateOf(run, k)
		if next.w.norm() < converged*next.x.norm()/th.p["eta"] {
			break
		}
		limit := th.p["kappa"]*p.f(next.x).minus(next.fy).square() + th.p["kappa_hat"]*th.v(now, next).square()
		if e := next.e.norm(); !(e <= math.Sqrt(limit)+allowance*next.w.norm()) {
			return fmt.Errorf("iteration %d breaks the direction inequality: %g > %g", k, e*e, limit)
		}
		if V, size := th.lyapunov(next); !(V <= th.ceiling(now)+allowance*size) {
			return fmt.Errorf("iteration %d breaks the Lyapunov inequality: %g > %g", k, V, th.ceiling(now))
		}
		if bound := g.Bound(k, D, W); !(next.w.norm() <= bound*(1+allowance)) {
			return fmt.Errorf("iteration %d breaks the bound: %g > %g", k, next.w.norm(), bound)
		}
		now = next
	}
	return nil
}

// draw returns admissible parameters, with rho among them. Some are left to their
// defaults, most of which lie on an edge, and some are pushed to one.
func (v variant) draw(rng *rand.Rand, L float64, monotone bool) values {
	p := v.guess(rng, L, monotone)
	for !v.admits(L, p) {
		p = v.guess(rng, L, monotone)
	}
	names := slices.Sorted(maps.Keys(p))
	for range rng.IntN(4) {
		v.push(L, p, names[rng.IntN(len(names))], []float64{0.25, 4}[rng.IntN(2)])
	}
	if rng.IntN(2) == 0 {
		v.push(L, p, "rho", 1000)
	}
	return p
}

func (v variant) guess(rng *rand.Rand, L float64, monotone bool) values {
	between := func(low, high float64) float64 { return low * math.Pow(high/low, rng.Float64()) }
	p := map[string]values{
		"GEAG":  {"nu": between(1, 100), "sigma": between(0.1, 2), "eta": between(0.05, 2) / L},
		"GFEG":  {"nu": between(1.5, 50), "eta": between(0.05, 2) / L, "beta": between(1e-3, 1) / L},
		"GFEG+": {"mu": between(0.05, 1.5), "r": between(1, 50), "eta": between(0.05, 2) / L, "gamma": between(0.01, 1) / L},
		"GAEG":  {"r": between(1, 50), "lambda": between(0.01, 2) / L},
		"GAEG+": {"r": between(2, 20), "mu": between(0.5, 10), "eta": between(0.05, 2) / L, "beta": between(1e-3, 1) / L, "t0": between(3, 1000)},
	}[v.family]
	if v.direction == General {
		p["a"], p["b"], p["m"] = 2*rng.Float64()-0.5, rng.NormFloat64()/5, between(0.2, 5)
		if v.family == "GEAG" || v.family == "GFEG+" {
			p["b"] *= 10 * L
		}
		if zeroed := rng.IntN(6); zeroed < 2 {
			p[[]string{"a", "b"}[zeroed]] = 0
		}
	}
	for _, name := range slices.Sorted(maps.Keys(p)) {
		if rng.IntN(3) == 0 {
			delete(p, name)
		}
	}
	p["rho"] = 0
	if !monotone {
		p["rho"] = between(1e-3, 0.6) / L
	}
	return p
}

// Rounding in V grows with t0, and in GEAG with 1/(nu - 1)^2. These limits keep it
// within the allowance.
const latestT0, leastNu = 1e5, 1.02

func (v variant) admits(L float64, p values) bool {
	g, err := v.with(Options{}, p).Guarantee(L, p["rho"])
	nu := g.Parameters["nu"]
	return err == nil && g.Admissible() == nil && g.Parameters["t0"] <= latestT0 && (nu <= 1 || nu >= leastNu)
}

// push multiplies a parameter by the factor, or by as much of it as the range allows.
func (v variant) push(L float64, p values, name string, factor float64) {
	for range 12 {
		before := p[name]
		if p[name] *= factor; !v.admits(L, p) {
			p[name] = before
		}
		factor = math.Sqrt(factor)
	}
}
