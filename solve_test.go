package extragrad_test

import (
	"context"
	"math"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/extragrad/extragrad"
	"github.com/extragrad/extragrad/internal/testkit/testproblem"
	"github.com/extragrad/extragrad/method"
	"github.com/extragrad/extragrad/model/minimax"
	"github.com/extragrad/extragrad/operator"
	"github.com/extragrad/extragrad/prox"
)

func solve(t *testing.T, p extragrad.Problem, settings extragrad.Settings) extragrad.Result {
	t.Helper()
	result, err := extragrad.Solve(t.Context(), p, settings)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

// smallLCP has the solution (2.5, 0).
func smallLCP() extragrad.Problem {
	return extragrad.Problem{F: operator.Affine(mat.NewDense(2, 2, []float64{2, 1, -1, 2}), []float64{-5, 6}), T: prox.Nonnegative()}
}

// slowGame takes thousands of calls.
func slowGame() extragrad.Problem { return testproblem.Trials()[1].Instance(1).Callbacks(1) }

func TestEveryMethodSolvesAndReportsTheTrueResidual(t *testing.T) {
	for _, m := range []method.Method{
		nil, method.GEAG{}, method.GFEG{}, method.GFEGPlus{}, method.GAEG{}, method.GAEGPlus{},
		method.Extragradient{}, method.Popov{}, method.FBF{}, method.FRB{},
	} {
		r := solve(t, smallLCP(), extragrad.Settings{Method: m, Tolerance: 1e-4})
		residual := math.Abs(2*r.X[0] + r.X[1] - 5)
		if r.Status != extragrad.Solved || r.X[1] != 0 || residual > 1e-4 || math.Abs(r.Residual-residual) > 1e-12 {
			t.Errorf("%T: %+v, with a true residual of %g", m, r, residual)
		}
	}
}

func TestUnusableInputNamesItsField(t *testing.T) {
	f := smallLCP().F
	callback := operator.Func(2, f.Apply)
	for _, c := range []struct {
		says     string
		problem  extragrad.Problem
		settings extragrad.Settings
	}{
		{says: "Problem.F is nil"},
		{says: "Problem.F", problem: extragrad.Problem{F: operator.Func(2, nil)}},
		{says: "Problem.F", problem: extragrad.Problem{F: operator.Func(-1, f.Apply)}},
		{says: "row 1, column 1", problem: extragrad.Problem{F: operator.Affine(mat.NewDense(1, 1, []float64{math.NaN()}), nil)}},
		{says: "Problem.T", problem: extragrad.Problem{F: f, T: prox.Box([]float64{1}, []float64{0})}},
		{says: "Problem.T", problem: extragrad.Problem{F: f, T: prox.Func(nil)}},
		{says: "Problem.Lipschitz", problem: extragrad.Problem{F: f, Lipschitz: -1}},
		{says: "Problem.Rho", problem: extragrad.Problem{F: f, Rho: math.NaN()}},
		{"Problem.Lipschitz", extragrad.Problem{F: callback}, extragrad.Settings{Method: method.GFEG{}}},
		{"Settings.Method", smallLCP(), extragrad.Settings{Method: (*method.GFEG)(nil)}},
		{"Settings.Start", smallLCP(), extragrad.Settings{Start: []float64{1}}},
		{"Settings.Start[1]", smallLCP(), extragrad.Settings{Start: []float64{1, math.Inf(1)}}},
		{"Settings.Tolerance", smallLCP(), extragrad.Settings{Tolerance: math.NaN()}},
		{"Settings.RelativeTolerance", smallLCP(), extragrad.Settings{RelativeTolerance: -1}},
		{"Settings.MaxIterations", smallLCP(), extragrad.Settings{MaxIterations: -1}},
		{"Settings.Threads", smallLCP(), extragrad.Settings{Threads: -1}},
		{"eta <= 1/L", smallLCP(), extragrad.Settings{Method: method.GFEG{Eta: 1}}},
	} {
		if _, err := extragrad.Solve(t.Context(), c.problem, c.settings); err == nil || !strings.Contains(err.Error(), c.says) {
			t.Errorf("error %v, want one with %q", err, c.says)
		}
	}
}

func TestAStoppedRunReturnsTheBestPointChecked(t *testing.T) {
	for _, want := range []extragrad.Status{extragrad.IterationLimit, extragrad.Interrupted} {
		var best extragrad.Progress
		settings := extragrad.Settings{MaxIterations: 100, Progress: func(p extragrad.Progress) bool {
			if best.X == nil || p.Residual < best.Residual {
				best, best.X = p, slices.Clone(p.X)
			}
			return want == extragrad.IterationLimit || p.Iterations < 50
		}}
		r := solve(t, slowGame(), settings)
		if r.Status != want || r.Residual != best.Residual || !slices.Equal(r.X, best.X) || slices.Min(r.X) < 0 {
			t.Errorf("%v at residual %g, want %v at %g", r.Status, r.Residual, want, best.Residual)
		}
	}
}

func TestTheContextEndsARun(t *testing.T) {
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	expired, release := context.WithDeadline(t.Context(), time.Unix(0, 0))
	defer release()
	for ctx, want := range map[context.Context]extragrad.Status{cancelled: extragrad.Interrupted, expired: extragrad.TimeLimit} {
		r, err := extragrad.Solve(ctx, slowGame(), extragrad.Settings{})
		if err != nil || r.Status != want || math.Abs(floats.Sum(r.X)-2) > 1e-12 {
			t.Errorf("%v, %v with strategies that sum to %g; want %v", r.Status, err, floats.Sum(r.X), want)
		}
	}
}

func TestRelativeToleranceCountsFromTheFirstResidual(t *testing.T) {
	first := 0.0
	r := solve(t, slowGame(), extragrad.Settings{RelativeTolerance: 0.01, Progress: func(p extragrad.Progress) bool {
		if p.Iterations == 0 {
			first = p.Residual
		}
		return true
	}})
	if r.Status != extragrad.Solved || r.Residual > 0.01*first || r.Residual < 0.002*first {
		t.Errorf("%v at %g, from %g", r.Status, r.Residual, first)
	}
}

func TestEvaluationsCountEveryCall(t *testing.T) {
	p, calls := slowGame(), 0
	f := p.F
	p.F = operator.Func(f.Dim(), func(dst, x []float64) { calls++; f.Apply(dst, x) })
	if r := solve(t, p, extragrad.Settings{MaxIterations: 700}); r.Evaluations != calls {
		t.Errorf("%d evaluations reported, %d made", r.Evaluations, calls)
	}
}

// liar claims that the origin is a solution.
type liar struct{ point method.Point }

func (l liar) Start(method.Setup) (method.Run, error) { return l, nil }
func (l liar) Step() (float64, error)                 { return 0, nil }
func (l liar) Point() method.Point                    { return l.point }

func TestAMethodIsNotTakenOnTrust(t *testing.T) {
	zero := []float64{0, 0}
	p := smallLCP()
	p.T = prox.Func(p.T.Resolve)
	for name, point := range map[string]method.Point{
		"false F":      {X: zero, Xi: zero, Fx: zero},
		"false xi":     {X: zero, Xi: []float64{5, -6}},
		"wrong length": {X: zero[:1], Xi: zero},
	} {
		if r := solve(t, p, extragrad.Settings{Method: liar{point}, Patience: 10}); r.Status == extragrad.Solved || r.Residual < 1 {
			t.Errorf("%s: %v at residual %g", name, r.Status, r.Residual)
		}
	}
}

func TestAnIterationAllocatesNothing(t *testing.T) {
	game := testproblem.Trials()[1].Instance(1)
	saddle := extragrad.Problem{F: operator.Saddle(nil, game.M.Slice(0, 200, 200, 400), nil, nil), T: game.T}
	rotation := extragrad.Problem{F: operator.Func(400, func(dst, x []float64) {
		for i := range x {
			dst[i] = x[(i+1)%400] - x[(i+399)%400] + float64(i%3)
		}
	}), T: game.T}
	for name, c := range map[string]struct {
		problem extragrad.Problem
		method  method.Method
	}{"auto": {rotation, nil}, "primal-dual": {saddle, method.PrimalDual{}}, "GAEG+": {saddle, method.GAEGPlus{}}} {
		allocations := func(iterations int) float64 {
			return testing.AllocsPerRun(1, func() {
				solve(t, c.problem, extragrad.Settings{Method: c.method, Tolerance: 1e-300, MaxIterations: iterations, Threads: 1})
			})
		}
		const stray = 5 // The runtime's own, and a message.
		if few, many := allocations(5), allocations(600); many > few+stray {
			t.Errorf("%s: %v allocations in 5 iterations, %v in 600", name, few, many)
		}
	}
}

func TestConcurrentSolvesShareAProblemAndRepeatExactly(t *testing.T) {
	for _, size := range []int{40, 600} {
		p, err := minimax.Random(size, 0.1, 1)
		if err != nil {
			t.Fatal(err)
		}
		problem, err := p.Inclusion()
		if err != nil {
			t.Fatal(err)
		}
		start := make([]float64, size)
		settings := extragrad.Settings{Tolerance: 1e-9, Threads: 2, Start: start}
		goroutines := runtime.NumGoroutine()
		want := solve(t, problem, settings)
		if want.Status != extragrad.Solved || floats.Norm(start, 1) != 0 {
			t.Fatalf("%v, and the start became %v", want.Status, start)
		}
		var group sync.WaitGroup
		for range 32 {
			group.Go(func() {
				if got, err := extragrad.Solve(t.Context(), problem, settings); err != nil || !reflect.DeepEqual(got, want) {
					t.Errorf("residual %g and error %v, but alone %g", got.Residual, err, want.Residual)
				}
			})
		}
		group.Wait()
		for patience := 1000; runtime.NumGoroutine() > goroutines; patience-- { // A goroutine ends just after it reports.
			if time.Sleep(time.Millisecond); patience == 0 {
				t.Fatalf("%d goroutines are left over", runtime.NumGoroutine()-goroutines)
			}
		}
	}
}
