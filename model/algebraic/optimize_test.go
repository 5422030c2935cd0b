package algebraic

import (
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/extragrad/extragrad"
)

var programs = []struct {
	name, source string
	value        float64
}{
	{"linear", "max 3*x + 2*y + 1; x + y <= 4; x + 3*y <= 7; 0 <= x <= 3; y >= 0", 12},
	{"quadratic", "min pow(x - 3, 2) + y*y + x*y; x + y == 1", -2.25},
	{"indefinite quadratic", "min x*y - 2*x; 0 <= x <= 2; -3 <= y <= 1", -10},
	{"nearly convex quadratic", "min x*x + y*y + 2.0001*x*y; -100 <= x <= 100; -100 <= y <= 100", -1},
	{"Rosenbrock", "min 1 + 100*pow(y - x*x, 2) + pow(1 - x, 2); x = -1.2; y = 1", 1},
	{"Hock and Schittkowski 71", "min a*d*(a + b + c) + c; a*b*c*d >= 25; a*a + b*b + c*c + d*d == 40; " +
		"1 <= a <= 5; 1 <= b <= 5; 1 <= c <= 5; 1 <= d <= 5; a = 1; b = 5; c = 5; d = 1", 17.0140173},
	{"needs restoration", "min x; x*x - y == 1; x - z == 0.5; y >= 0; z >= 0; x = -2; y = 3; z = 1", 1},
	{"start on a saddle", "min 1 + x*x + pow(y*y - 1, 2)", 1},
	{"start on the minimum", "max x; x*x + y*y == 1; x = -1", 1},
	{"start with no slopes", "min x + y; x*x + y*y == 2", -2},
	{"start in a flat corner", "max x*y*z; x + y + z <= 3; x >= 0; y >= 0; z >= 0", 1},
	{"start with no curvature", "max sin(x)*sin(y)*sin(z)", 1},
	{"start outside the domain", "max log(x) + 2*log(y); x + y == 3", math.Log(4)},
	{"start far too small", "max sqrt(x*y); x + 4*y <= 8e9; x >= 0; y >= 0; x = 1; y = 1", 2e9},
	{"tiny objective", "min 1e-12*(exp(x) - 2*x)", 1e-12 * (2 - 2*math.Ln2)},
	{"repeated row", "min x + y; x*x + y*y == 2; 3*x*x + 3*y*y == 6; x = 3; y = 1", -2},
	{"no interior", "min pow(x - 1, 2) + pow(y - 1, 2); x*y <= 0; x >= 0; y >= 0; x = 1; y = 0.5", 1},
	{"circle of minima", "min 1 + pow(x*x + y*y - 1, 2); x = 0.3; y = 0.2", 1},
	{"copositive corner", "min 1 + x*y; x >= 0; y >= 0", 1},
	{"root on its edge", "min 1 + sqrt(x) + pow(y - 2, 2); x >= 0; x = 1", 1},
	{"fixed variable", "min exp(x) - y*x; y == 2", 2 - 2*math.Ln2},
}

func TestPrograms(t *testing.T) {
	for _, p := range programs {
		for seed, decades := range []float64{0, 2, 2} {
			m := inOtherUnits(parse(t, p.source), decades, uint64(seed))
			s := solve(t, m, extragrad.Settings{})
			if s.Status != extragrad.Solved || !near([]float64{s.Value}, []float64{p.value}, 1e-6) {
				t.Errorf("%s, units %d: %v, %v, want %v; %s", p.name, seed, s.Status, s.Value, p.value, s.Message)
			}
			if checked, err := m.Check(append(s.X, s.Duals...)); err != nil || checked.Accuracy != s.Accuracy {
				t.Errorf("%s, units %d: checked as %v, %v", p.name, seed, checked.Accuracy, err)
			}
			if again := solve(t, m, extragrad.Settings{}); !reflect.DeepEqual(again, s) {
				t.Errorf("%s, units %d: a second solve differs", p.name, seed)
			}
		}
	}
}

// Each dual and reduced cost is compared with the effect of moving its bound.
func TestDualsAreRates(t *testing.T) {
	const step = 1e-4
	for _, source := range []string{
		"max 3*x + 2*y - z; x + y <= 4; 0 <= x <= 3; y + z >= 2",
		"min -3*x - 2*y + z; x + y <= 4; 0 <= x <= 3; y + z >= 2",
		"max 9*log(x) + log(y) - exp(z); x + y <= 4; 0 <= x <= 2.5; y + z >= 2; x = 1; y = 1",
		"min -9*log(x) - log(y) + exp(z); x + y == 4; 0 <= x <= 2.5; 2 <= y + z <= 9; x = 1; y = 1",
	} {
		m, fine := parse(t, source), extragrad.Settings{Tolerance: 1e-9}
		s := solve(t, m, fine)
		rate := func(lower, upper *float64) float64 {
			*lower, *upper = *lower+step, *upper+step
			defer func() { *lower, *upper = *lower-step, *upper-step }()
			return (solve(t, m, fine).Value - s.Value) / step
		}
		want := []float64{rate(&m.RowLower[0], &m.RowUpper[0]), rate(&m.RowLower[1], &m.RowUpper[1]), rate(&m.Lower[0], &m.Upper[0])}
		if got := slices.Concat(s.Duals, s.ReducedCosts[:1]); !near(got, want, 1e-2) {
			t.Errorf("%s: got %v, want %v", source, got, want)
		}
	}
}

func TestCheckOfAProgram(t *testing.T) {
	m := parse(t, "min x; x*x + y*y == 1")
	for _, c := range []struct {
		point       []float64
		least, most float64
		says        string
	}{
		{[]float64{-1, 0, -0.5}, 0, 0, ""},
		{[]float64{1, 0, 0.5}, inf, inf, "second-order"},
		{[]float64{0, 1, 0}, 0.1, 1, ""},
		{[]float64{0, 1}, 0, 0, "only feasibility"},
		{[]float64{0, 2}, 2.9, 3, "only feasibility"},
	} {
		if s, err := m.Check(c.point); err != nil || s.Accuracy < c.least || s.Accuracy > c.most || !strings.Contains(s.Message, c.says) {
			t.Errorf("%v: got %v, %q, %v", c.point, s.Accuracy, s.Message, err)
		}
	}
}
