package method

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/extragrad/extragrad/operator"
)

// Options and the families are used as map keys.
var _ = map[Options]GAEGPlus{{Custom: &CustomDirection{}}: {}}

// rebuilt is the preset with the given a, b, kappa and kappa_hat, written as a caller would.
func rebuilt(p values) *CustomDirection {
	a, b := p["a"], p["b"]
	return &CustomDirection{Kappa: p["kappa"], KappaHat: p["kappa_hat"], Check: true, Compute: func(u []float64, it *Iteration) {
		if a != 1 {
			copy(u, vec(it.Fx()).times(1-a).plus(a, it.Fy))
		}
		if b != 0 {
			copy(u, vec(u).plus(b, it.V()))
		}
	}}
}

func (v variant) parameters(t *testing.T, L float64, p values) values {
	t.Helper()
	g, err := v.with(Options{}, p).Guarantee(L, p["rho"])
	if err != nil {
		t.Fatal(err)
	}
	return g.Parameters
}

// erring errs by the given share of what its constants allow: at random, or along or
// against the residual.
func erring(rng *rand.Rand, kappa, kappaHat, share float64) *CustomDirection {
	kind := rng.IntN(4)
	return &CustomDirection{Kappa: kappa, KappaHat: kappaHat, Check: true, Compute: func(u []float64, it *Iteration) {
		fx := vec(it.Fx())
		size := share * math.Sqrt(kappa*fx.minus(it.Fy).square()+kappaHat*vec(it.V()).square())
		w := fx.plus(1, it.Xi)
		way := []vec{normal(rng, len(u)), normal(rng, len(u)), w, w.times(-1)}[kind]
		copy(u, fx.plus(size/(way.norm()+1e-300), way))
	}}
}

func TestTheoremsHoldForAnyAdmissibleDirection(t *testing.T) {
	eachVariant(t, func(t *testing.T, v variant) {
		for seed := range 30 {
			rng := seeded(seed)
			L := math.Pow(10, 6*rng.Float64()-3)
			p := v.draw(rng, L, seed%2 == 0 || v.family == "GEAG")
			preset := v.parameters(t, L, p)
			m := v.with(Options{Custom: erring(rng, preset["kappa"], preset["kappa_hat"], 1)}, p)
			if err := checkTheorems(v, m, randomProblem(rng, L, p["rho"])); err != nil {
				t.Fatalf("seed %d, L = %g, %v: %v", seed, L, p, err)
			}
		}
	})
}

func TestCheckNamesTheFirstIterationThatBreaksTheInequality(t *testing.T) {
	eachVariant(t, func(t *testing.T, v variant) {
		preset, calls := v.parameters(t, 1, nil), 0
		direction := erring(seeded(1), preset["kappa"], preset["kappa_hat"], 1)
		honest := direction.Compute
		direction.Compute = func(u []float64, it *Iteration) {
			if honest(u, it); calls >= 36 {
				fx := vec(it.Fx())
				copy(u, fx.plus(1.001, vec(u).minus(fx)).plus(1e-9, normal(seeded(2), len(u))))
			}
			calls++
		}
		// Restarts show that the run's iterations are counted, and not the epoch's.
		run := mustStart(t, v.with(Options{Custom: direction, Restart: true}, nil), randomProblem(seeded(3), 1, 0).Setup)
		mustStep(t, run, 36)
		_, err := run.Step()
		wantError(t, err, "iteration 37 breaks the direction's inequality")
		if !errors.Is(err, ErrStalled) {
			t.Errorf("%v does not wrap ErrStalled", err)
		}
		direction.Check = false
		mustStep(t, mustStart(t, v.with(Options{Custom: direction}, nil), randomProblem(seeded(3), 1, 0).Setup), 5)
	})
}

// The direction is exact but for rounding, which near the solution is as large as F.
func TestCheckForgivesRounding(t *testing.T) {
	eachVariant(t, func(t *testing.T, v variant) {
		p := identity()
		p.F = operator.Func(1, func(dst, x []float64) { dst[0] = 0.7*x[0] - 1000 })
		direction := &CustomDirection{Check: true, Compute: func(u []float64, it *Iteration) { u[0] += 0.7*it.X[0] - 0.7*it.Y[0] }}
		run := mustStart(t, v.with(Options{Custom: direction, Restart: true}, nil), p.Setup)
		mustStep(t, run, 2000)
		near(t, "x", run.Point().X, vec{1000 / 0.7}, 1e-12)
	})
}

func TestRebuiltPresetsMatchUnderRestartsAndAdaptiveSteps(t *testing.T) {
	eachVariant(t, func(t *testing.T, v variant) {
		// The default b follows the working constant, and a declared KappaHat cannot.
		given := values{"b": 0.05}
		p := manySolutions(vec{2, 1.5, -1, 2})
		p.Lipschitz /= 30
		options := Options{Restart: true, Adaptive: true}
		preset := mustStart(t, v.with(options, given), p.Setup)
		options.Custom = rebuilt(v.parameters(t, 1, given))
		custom := mustStart(t, v.with(options, given), p.Setup)
		mustStep(t, preset, 60)
		mustStep(t, custom, 60)
		near(t, "x", custom.Point().X, preset.Point().X, 1e-9)
	})
}

func TestCustomDirectionPaysOnlyForWhatItAsks(t *testing.T) {
	for _, family := range []string{"GEAG", "GFEG", "GFEG+", "GAEG", "GAEG+"} {
		for name, c := range map[string]struct {
			compute func([]float64, *Iteration)
			calls   int
		}{
			"nothing":  {func([]float64, *Iteration) {}, 10},
			"Fx twice": {func(_ []float64, it *Iteration) { it.Fx(); it.Fx(); it.V() }, 20},
			"v": {
				func(_ []float64, it *Iteration) { it.V() },
				map[string]int{"GEAG": 19, "GFEG": 20, "GFEG+": 19, "GAEG": 20, "GAEG+": 10}[family],
			},
		} {
			p, calls := identity(), -1
			p.F = operator.Func(1, func(dst, x []float64) { dst[0], calls = x[0], calls+1 })
			run := mustStart(t, variant{family: family}.with(Options{Custom: &CustomDirection{Compute: c.compute, Kappa: 1}}, nil), p.Setup)
			if mustStep(t, run, 10); calls != c.calls {
				t.Errorf("%s, asking for %s: %d calls in 10 iterations, want %d", family, name, calls, c.calls)
			}
			if n := testing.AllocsPerRun(10, func() { _, _ = run.Step() }); n != 0 {
				t.Errorf("%s, asking for %s: %g allocations an iteration", family, name, n)
			}
		}
	}
}

func TestCustomDirectionSeesThePreviousIterate(t *testing.T) {
	eachVariant(t, func(t *testing.T, v variant) {
		p := randomProblem(seeded(3), 1, 0)
		x, xi, u, k := vec(p.X), vec(p.Xi), p.f(p.X), 0
		direction := &CustomDirection{Kappa: 1, Compute: func(dst []float64, it *Iteration) {
			if it.K != k || !slices.Equal(slices.Concat(it.PreviousX, it.PreviousXi, it.PreviousU, it.Fy), slices.Concat(x, xi, u, p.f(it.Y))) {
				t.Fatalf("iteration %d was shown %+v", k, it)
			}
			x, xi, u, k = slices.Clone(it.X), slices.Clone(it.Xi), slices.Clone(dst), k+1
		}}
		mustStep(t, mustStart(t, v.with(Options{Custom: direction}, nil), p.Setup), 5)
	})
}

func TestBadCustomDirectionIsAnError(t *testing.T) {
	compute := func(u []float64, _ *Iteration) { u[0] = math.NaN() }
	for text, o := range map[string]Options{
		"has no Compute":     {Custom: &CustomDirection{}},
		"kappa = -1":         {Custom: &CustomDirection{Compute: compute, Kappa: -1}},
		"kappa_hat = NaN":    {Custom: &CustomDirection{Compute: compute, KappaHat: math.NaN()}},
		"kappa = +Inf":       {Custom: &CustomDirection{Compute: compute, Kappa: math.Inf(1)}},
		"must be left unset": {Custom: &CustomDirection{Compute: compute}, Direction: Past},
		"kappa_hat < (nu":    {Custom: &CustomDirection{Compute: compute, KappaHat: 1}},
	} {
		_, err := GFEG{Options: o}.Start(identity().Setup)
		wantError(t, err, text)
	}
	_, err := mustStart(t, GFEG{Options: Options{Custom: &CustomDirection{Compute: compute}}}, identity().Setup).Step()
	wantError(t, err, "coordinate 0 of the custom direction is NaN in iteration 1")
}
