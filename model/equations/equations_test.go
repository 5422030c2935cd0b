package equations_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/extragrad/extragrad"
	"github.com/extragrad/extragrad/internal/testkit/literature"
	"github.com/extragrad/extragrad/model/equations"
	"github.com/extragrad/extragrad/operator"
)

func mustSolve(t *testing.T, s equations.System, start []float64) equations.Solution {
	t.Helper()
	solution, err := s.Solve(t.Context(), extragrad.Settings{Start: start})
	if err != nil || solution.Status != extragrad.Solved {
		t.Fatalf("%v, %v: %s", err, solution.Status, solution.Message)
	}
	f := make([]float64, len(solution.F))
	if s.F(f, solution.X); len(solution.X) != s.Unknowns || !slices.Equal(f, solution.F) || floats.Norm(f, 2) > 1e-8 {
		t.Fatalf("F is %g at %d unknowns", floats.Norm(f, 2), len(solution.X))
	}
	return solution
}

func TestBoundsAreLimits(t *testing.T) {
	// As complementarity, x = 0 would do.
	s := equations.System{Unknowns: 1, Lower: []float64{0}, F: func(f, x []float64) { f[0] = 4 - x[0]*x[0] }}
	if x := mustSolve(t, s, []float64{-5}).X[0]; math.Abs(x-2) > 1e-15 {
		t.Errorf("x = %v, want 2", x)
	}
	s.Upper = []float64{1}
	if r, _ := s.Solve(t.Context(), extragrad.Settings{}); r.Status != extragrad.Stalled || math.Abs(r.Residual-3) > 1e-6 {
		t.Errorf("%v with the residual %v, want 3 at the bound", r.Status, r.Residual)
	}
}

func TestFewerEquationsThanUnknowns(t *testing.T) {
	s := equations.System{Unknowns: 3, Equations: 1, Lower: []float64{0.5, -1, 0}, Upper: []float64{0.6, 0, 0}, F: func(f, x []float64) { f[0] = floats.Dot(x, x) - 1 }}
	if x := mustSolve(t, s, nil).X; x[0] < 0.5 || x[0] > 0.6 || x[1] > 0 || x[2] != 0 {
		t.Errorf("x = %v is out of bounds", x)
	}
}

func TestRedundantEquationsOnAGrid(t *testing.T) {
	if testing.Short() {
		t.Skip("it has 1,600 unknowns")
	}
	p := literature.Bratu(40)
	n := len(p.Start)
	s := equations.System{Unknowns: n, Equations: n + 2, F: func(f, x []float64) {
		p.F(f[:n], x)
		f[n], f[n+1] = floats.Sum(f[:n]), x[0]-x[n-1]
	}}
	if peak := slices.Max(mustSolve(t, s, nil).X); math.Abs(peak-0.796) > 2e-3 {
		t.Errorf("the peak is %v", peak)
	}
}

func TestManyMoreEquationsThanUnknowns(t *testing.T) {
	const m = 20_000
	s := equations.System{Unknowns: 2, Equations: m, F: func(f, x []float64) {
		for i := range f {
			f[i] = x[0]*math.Exp(-x[1]*float64(i)/m) - 3*math.Exp(-2*float64(i)/m)
		}
	}}
	if r := mustSolve(t, s, nil); !floats.EqualApprox(r.X, []float64{3, 2}, 1e-12) || r.Evaluations > 100 {
		t.Errorf("x = %v after %d calls", r.X, r.Evaluations)
	}
}

func TestTinyUnknownsGetTheirDigits(t *testing.T) {
	for _, start := range []float64{0, 1e-6, 1, 1e6} {
		s := equations.System{Unknowns: 2, Lower: []float64{0}, F: func(f, x []float64) { f[0], f[1] = x[0]*x[0]-1e-26, x[0]+x[1]-1 }}
		if x := mustSolve(t, s, []float64{start, 1}).X[0]; math.Abs(x/1e-13-1) > 1e-9 {
			t.Errorf("from %v: x = %v, want 1e-13", start, x)
		}
	}
}

func TestLargeTermsFarAwayDoNotExcuseAResidual(t *testing.T) {
	s := equations.System{Unknowns: 2, F: func(f, x []float64) { f[0], f[1] = x[0]-x[1]-1, x[0]-x[1]-2 }}
	for _, start := range []float64{0, 1e13} {
		if r, err := s.Solve(t.Context(), extragrad.Settings{Start: []float64{start, start}}); err != nil || r.Status != extragrad.Stalled {
			t.Errorf("from %v: %v, %v at %v", start, err, r.Status, r.X)
		}
	}
}

func TestProgressAndCheckSeeOnlyTheUnknowns(t *testing.T) {
	s := equations.System{Unknowns: 1, Equations: 2, Upper: []float64{5}, F: func(f, x []float64) { f[0], f[1] = x[0]-3, 2*x[0]-6 }}
	_, err := s.Solve(t.Context(), extragrad.Settings{Progress: func(p extragrad.Progress) bool {
		if len(p.X) != 1 || math.Abs(p.Residual-math.Sqrt(5)*math.Abs(p.X[0]-3)) > 1e-12 {
			t.Errorf("progress is %+v", p)
		}
		return true
	}})
	c, checkErr := s.Check([]float64{9})
	if err != nil || checkErr != nil || c.Status != 0 || math.Abs(c.Residual-math.Sqrt(20)) > 1e-12 || math.Abs(c.Accuracy-6) > 1e-12 {
		t.Errorf("%v, %v, %+v", err, checkErr, c)
	}
}

func TestFailureUsesTheNames(t *testing.T) {
	r, err := equations.System{
		Unknowns: 2, UnknownNames: []string{"p", "q"}, EquationNames: []string{"supply", "demand"},
		F: func(f, x []float64) { f[0], f[1] = x[0]-1, x[0]-3 },
	}.Solve(t.Context(), extragrad.Settings{})
	if err != nil || !strings.Contains(r.Message, `equation "supply" and equation "demand" depend only on "p"`) {
		t.Errorf("%v: %s", err, r.Message)
	}
}

func TestUnusableSystems(t *testing.T) {
	f := func(dst, x []float64) { copy(dst, x) }
	for want, s := range map[string]equations.System{
		"0 unknowns":               {F: f},
		"-1 equations":             {Unknowns: 1, Equations: -1, F: f},
		"System.F is nil":          {Unknowns: 1},
		"Lower has 2 bounds":       {Unknowns: 3, F: f, Lower: []float64{0, 0}},
		"bounds 2 and 1 of x[0]":   {Unknowns: 1, F: f, Lower: []float64{2}, Upper: []float64{1}},
		"bounds -Inf and NaN":      {Unknowns: 1, F: f, Upper: []float64{math.NaN()}},
		"UnknownNames has 1 names": {Unknowns: 2, F: f, UnknownNames: []string{"a"}},
		"entry 0 is at (1, 0)":     {Unknowns: 2, Equations: 1, F: f, Jacobian: operator.Jacobian{Rows: []int{1}, Cols: []int{0}}},
		"1 row indices and 0":      {Unknowns: 1, F: f, Jacobian: operator.Jacobian{Rows: []int{0}}},
	} {
		if _, err := s.Solve(t.Context(), extragrad.Settings{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	if _, err := (equations.System{Unknowns: 1, Equations: 2, F: f}).Solve(t.Context(), extragrad.Settings{Start: []float64{1, 2}}); err == nil {
		t.Error("a start of the wrong length was taken")
	}
}
