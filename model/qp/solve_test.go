package qp_test

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/extragrad/extragrad"
	"github.com/extragrad/extragrad/method"
	"github.com/extragrad/extragrad/model/qp"
	"github.com/extragrad/extragrad/operator"
)

type vector = []float64

func dense(rows ...vector) mat.Matrix {
	return mat.NewDense(len(rows), len(rows[0]), slices.Concat(rows...))
}

// workshop has x = (2, 6), duals (0, 1.5, 1) and value 36. Two rows are singletons.
func workshop() qp.Program {
	return qp.Program{
		Maximize: true, Cost: vector{3, 5}, Lower: vector{0, 0},
		Constraints: dense(vector{1, 0}, vector{0, 2}, vector{3, 2}), RowUpper: vector{4, 12, 18},
	}
}

func near(t *testing.T, name string, got, want vector) {
	t.Helper()
	if want != nil && !floats.EqualApprox(got, want, 1e-4) {
		t.Errorf("%s is %v, want %v", name, got, want)
	}
}

func TestOptima(t *testing.T) {
	for name, c := range map[string]struct {
		p        qp.Program
		value    float64
		x, duals vector
	}{
		"workshop": {workshop(), 36, vector{2, 6}, vector{0, 1.5, 1}},
		"no rows":  {qp.Program{Cost: vector{1, -2, 0}, Constant: 5, Lower: vector{1, 0, 3}, Upper: vector{inf, 4, 9}}, -2, vector{1, 4, 3}, nil},
		"no bounds": {
			qp.Program{Cost: vector{-3, 0}, Quadratic: mat.NewSymDense(2, vector{2, 1, 1, 2})}, -3, vector{2, -1}, nil,
		},
		"a chain of singletons": {qp.Program{
			Cost: vector{1, 1, 1}, Constraints: dense(vector{0, 1, -1}, vector{1, -1, 0}, vector{2, 0, 0}, vector{0, 0, 0}),
			RowLower: vector{-inf, -1, 2, -1}, RowUpper: vector{-1, -1, 2, 1},
		}, 6, vector{1, 2, 3}, vector{-1, -2, 1.5, 0}},
		"a fixed column in Q": {qp.Program{
			Cost: vector{0, 0}, Quadratic: dense(vector{2, 1}, vector{1, 2}), Lower: vector{2, -9}, Upper: vector{2, 9},
		}, 3, vector{2, -1}, nil},
		"redundant equations": {qp.Program{
			Cost: vector{1, 2}, Lower: vector{0, 0}, Constraints: dense(vector{1, 1}, vector{0.1, 0.1}, vector{1, 1}),
			RowLower: vector{3, 0.3, 3}, RowUpper: vector{3, 0.3, 3},
		}, 3, vector{3, 0}, nil},
		"bounds that cross by rounding": {qp.Program{
			Cost: vector{1}, Upper: vector{0.33333333}, Constraints: dense(vector{3}), RowLower: vector{1},
		}, 1.0 / 3, vector{1.0 / 3}, nil},
		"a huge right-hand side": {qp.Program{
			Cost: vector{1, 2}, Lower: vector{0, 0}, Constraints: dense(vector{1, 1}, vector{1, -1}),
			RowLower: vector{1, -inf}, RowUpper: vector{inf, 1e15},
		}, 1, vector{1, 0}, vector{1, 0}},
		"a huge bound": {qp.Program{
			Cost: vector{0.1, 0.7}, Lower: vector{-1e18, 0}, Upper: vector{1e18, 1e18}, Constraints: dense(vector{0.3, 1}), RowLower: vector{3},
		}, 1, vector{10, 0}, nil},
		"a huge cost": {qp.Program{
			Cost: vector{1e12, -1, -2}, Lower: vector{1, 0, 0}, Upper: vector{2, 5, 5}, Constraints: dense(vector{1, 1, 1}), RowUpper: vector{7},
		}, 1e12 - 11, vector{1, 1, 5}, vector{-1}},
		"a huge constant": {qp.Program{
			Cost: vector{-1, -2}, Constant: 1e15, Lower: vector{0, 0}, Upper: vector{5, 5}, Constraints: dense(vector{1, 1}), RowUpper: vector{6},
		}, 1e15, vector{1, 5}, nil},
		"a tiny row": {qp.Program{
			Cost: vector{1, 2}, Lower: vector{0, 0}, Constraints: dense(vector{1e-12, 1e-12}), RowLower: vector{1e-12},
		}, 1, vector{1, 0}, nil},
		"a tiny cost": {qp.Program{
			Cost: vector{-1e-9, 1}, Lower: vector{0, 0}, Constraints: dense(vector{1, 1}), RowUpper: vector{1e9},
		}, -1, vector{1e9, 0}, nil},
		"nearly unbounded": {qp.Program{
			Cost: vector{-1, 0}, Lower: vector{0, 0}, Constraints: dense(vector{1e-10, 1}), RowUpper: vector{1},
		}, -1e10, vector{1e10, 0}, nil},
		"nearly infeasible": {qp.Program{
			Cost: vector{1, 0}, Lower: vector{0, 0}, Constraints: dense(vector{1e-10, -1}), RowLower: vector{1},
		}, 1e10, vector{1e10, 0}, nil},
		"nearly flat": {qp.Program{Cost: vector{-1}, Quadratic: dense(vector{1e-10})}, -5e9, vector{1e10}, nil},
	} {
		t.Run(name, func(t *testing.T) {
			s := solve(t, c.p, extragrad.Settings{})
			if s.Status != extragrad.Solved {
				t.Fatalf("%+v", s)
			}
			verifyValue(t, s.Value, c.value)
			near(t, "X", s.X, c.x)
			near(t, "Duals", s.Duals, c.duals)
		})
	}
}

func TestNoOptimum(t *testing.T) {
	opposed := dense(vector{1, -1, 0}, vector{-1, 1, 0})
	for name, c := range map[string]struct {
		p    qp.Program
		want extragrad.Status
	}{
		"an empty row":       {qp.Program{Cost: vector{1}, Constraints: dense(vector{0}), RowLower: vector{1}}, extragrad.Infeasible},
		"crossed singletons": {qp.Program{Cost: vector{1}, Constraints: dense(vector{2}, vector{-1}), RowLower: vector{4, -1}}, extragrad.Infeasible},
		"a row and its singletons": {qp.Program{
			Cost: vector{1, 1}, Constraints: dense(vector{1, 1}, vector{3, 0}, vector{0, -7}), RowLower: vector{3, -inf, -7}, RowUpper: vector{inf, 3, inf},
		}, extragrad.Infeasible},
		"infeasible with a ray":          {qp.Program{Cost: vector{-1, -1, 0}, Constraints: opposed, RowLower: vector{1, 1}}, extragrad.Infeasible},
		"infeasible with a loose column": {qp.Program{Cost: vector{0, 0, -1}, Constraints: opposed, RowLower: vector{1e-4, 0}}, extragrad.Infeasible},
		"a loose column":                 {qp.Program{Cost: vector{0, 0, -1}, Constraints: opposed, RowLower: vector{1, -2}}, extragrad.Unbounded},
		"a ray":                          {qp.Program{Cost: vector{1, 1, 0}, Maximize: true, Constraints: opposed, RowLower: vector{1, -1}}, extragrad.Unbounded},
		"a flat valley":                  {qp.Program{Cost: vector{1, 0}, Quadratic: dense(vector{1, -1}, vector{-1, 1})}, extragrad.Unbounded},
	} {
		t.Run(name, func(t *testing.T) {
			if s := solve(t, c.p, extragrad.Settings{}); s.Status != c.want {
				t.Errorf("%+v", s)
			}
		})
	}
}

func TestCrossedBounds(t *testing.T) {
	p := workshop()
	p.Upper, p.ColumnNames = vector{9, -1}, []string{"doors", "windows"}
	s, err := p.Solve(t.Context(), extragrad.Settings{})
	if err != nil || s.Status != extragrad.Infeasible || s.Iterations != 0 || !strings.Contains(s.Message, `column "windows"`) {
		t.Errorf("%+v, %v", s, err)
	}
}

func TestEveryMethod(t *testing.T) {
	curved := workshop()
	curved.Quadratic = dense(vector{-1, 0}, vector{0, -1})
	for _, m := range []method.Method{method.GEAG{}, method.GFEG{}, method.GFEGPlus{}, method.GAEG{}, method.GAEGPlus{}} {
		for value, p := range map[float64]qp.Program{36: workshop(), 17 - 1.0/26: curved, 0: {Cost: vector{1}, Lower: vector{0}}} {
			s, err := p.Solve(t.Context(), extragrad.Settings{Method: m, Tolerance: 1e-3, MaxIterations: 200_000})
			if err != nil || s.Status != extragrad.Solved || math.Abs(s.Value-value) > 0.1 {
				t.Errorf("%T: %+v, %v", m, s, err)
			}
		}
	}
}

func TestWarmStartAndRepeatability(t *testing.T) {
	p := plant(3, extragrad.Solved)
	p.rescale(2, 2)
	cold := solve(t, p.Program, extragrad.Settings{})
	if again := solve(t, p.Program, extragrad.Settings{}); !reflect.DeepEqual(cold, again) {
		t.Error("a second solve differs")
	}
	warm := solve(t, p.Program, extragrad.Settings{Start: slices.Concat(cold.X, cold.Duals)})
	if cold.Iterations == 0 || warm.Iterations != 0 || warm.Status != extragrad.Solved {
		t.Errorf("%d iterations cold; warm, %+v", cold.Iterations, warm)
	}
}

func TestStopping(t *testing.T) {
	var seen vector
	s := solve(t, workshop(), extragrad.Settings{Start: vector{9, 1}, Progress: func(p extragrad.Progress) bool {
		seen = slices.Clone(p.X)
		return false
	}})
	if s.Status != extragrad.Interrupted || !slices.Equal(seen, vector{4, 1, 3, 0, 0}) {
		t.Errorf("saw %v, and then %+v", seen, s)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if s, err := workshop().Solve(ctx, extragrad.Settings{}); err != nil || s.Status != extragrad.Interrupted {
		t.Errorf("%+v, %v", s, err)
	}
	for limit := 1; limit < 200; limit += 9 {
		if s := solve(t, plant(1, extragrad.Unbounded).Program, extragrad.Settings{MaxIterations: limit}); s.Iterations > limit {
			t.Errorf("%d iterations under a limit of %d", s.Iterations, limit)
		}
	}
}

func TestCheck(t *testing.T) {
	for _, c := range []struct {
		point             vector
		feasible, optimal bool
	}{
		{vector{2, 6, 0, 1.5, 1}, true, true},
		{vector{2, 6, 0, -1.5, -1}, true, false},
		{vector{2, 5, 0, 1.5, 1}, true, false},
		{vector{3, 6, 0, 1.5, 1}, false, false},
		{vector{-1, 6}, false, false},
		{vector{1, 1}, true, false},
	} {
		s, err := workshop().Check(c.point)
		if err != nil {
			t.Fatal(err)
		}
		optimal := max(s.Accuracy, s.Gap) < 1e-12
		if s.Status != 0 || s.Value != 3*c.point[0]+5*c.point[1] || (s.PrimalResidual == 0) != c.feasible ||
			optimal != c.optimal || (s.Message != "") != (len(c.point) == 2) {
			t.Errorf("%v: %+v", c.point, s)
		}
	}
	for _, point := range []vector{nil, {1, 2, 3}, {1, math.NaN()}} {
		if _, err := workshop().Check(point); err == nil {
			t.Errorf("%v was accepted", point)
		}
	}
}

func TestFaults(t *testing.T) {
	for want, spoil := range map[string]func(*qp.Program){
		"Cost is empty":             func(p *qp.Program) { p.Cost = nil },
		"Cost is NaN for column 2":  func(p *qp.Program) { p.Cost[1] = math.NaN() },
		"Constant is +Inf":          func(p *qp.Program) { p.Constant = inf },
		"Lower is +Inf":             func(p *qp.Program) { p.Lower[0] = inf },
		"RowUpper has 1 entries":    func(p *qp.Program) { p.RowUpper = vector{1} },
		"1 row names for 3 rows":    func(p *qp.Program) { p.RowNames = []string{"a"} },
		"Integer has 1 entries":     func(p *qp.Program) { p.Integer = []bool{false} },
		"Constraints has 1 columns": func(p *qp.Program) { p.Constraints = dense(vector{1}) },
		"Constraints: ":             func(p *qp.Program) { p.Constraints = dense(vector{1, inf}) },
		"Quadratic has 1 rows":      func(p *qp.Program) { p.Quadratic = dense(vector{1, 1}) },
		"not symmetric":             func(p *qp.Program) { p.Quadratic = dense(vector{-2, 1}, vector{0, -2}) },
		"maximised but not concave": func(p *qp.Program) { p.Quadratic = dense(vector{-1e12, 0}, vector{0, 1}) },
		"indefinite":                func(p *qp.Program) { p.Quadratic = dense(vector{0, 1}, vector{1, -1e3}) },
	} {
		p := workshop()
		spoil(&p)
		if _, err := p.Solve(t.Context(), extragrad.Settings{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	p := workshop()
	p.Integer = []bool{false, true}
	if _, err := p.Solve(t.Context(), extragrad.Settings{}); !errors.Is(err, qp.ErrInteger) {
		t.Error(err)
	}
}

// A ring's Laplacian, shifted down, has all its small minors positive.
func TestHiddenNegativeCurvature(t *testing.T) {
	const n = 400
	for shift, convex := range map[float64]bool{0: true, 1e-3: false} {
		q := mat.NewSymDense(n, nil)
		for i := range n {
			q.SetSym(i, i, 2-shift)
			q.SetSym(i, (i+1)%n, -1)
		}
		p := qp.Program{Cost: make(vector, n), Quadratic: q}
		if _, err := p.Check(p.Cost); (err == nil) != convex {
			t.Errorf("shift %g: %v", shift, err)
		}
	}
}

// setCover is the relaxation of a random set cover, whose factors are nearly dense.
func setCover(t *testing.T, items int) qp.Program {
	t.Helper()
	random := rand.New(rand.NewPCG(1, 2))
	p := qp.Program{RowLower: slices.Repeat(vector{1}, items), Lower: make(vector, 5*items)}
	var rows, columns []int
	for set := range 5 * items {
		p.Cost = append(p.Cost, float64(1+random.IntN(99)))
		for k := range 8 {
			rows, columns = append(rows, (set+min(k, 1)*random.IntN(items))%items), append(columns, set)
		}
	}
	var err error
	if p.Constraints, err = operator.Sparse(items, 5*items, rows, columns, slices.Repeat(vector{1}, len(rows))); err != nil {
		t.Fatal(err)
	}
	return p
}

func TestSiftingFinishesWhatIsTooDearToFactorise(t *testing.T) {
	s := solve(t, setCover(t, 3500), extragrad.Settings{MaxIterations: 3000})
	if s.Status != extragrad.Solved || !slices.ContainsFunc(s.Stages, func(s extragrad.Stage) bool { return s.Name == "sifting" }) {
		t.Error(s.Status, s.Stages)
	}
}
