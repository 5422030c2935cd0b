package algebraic

import (
	"testing"

	"github.com/extragrad/extragrad"
	"github.com/extragrad/extragrad/method"
)

func TestSystems(t *testing.T) {
	for _, c := range []struct {
		name, source string
		want         []float64 // in the order of the names
		size         int       // of the reduced model
	}{
		{"direct pairs", "x - 6/p | p; 1 + x - p | x; p >= 0; x >= 0; p = 1", []float64{3, 2}, 2},
		{"Pyomo's pairs", "a >= 0 | p; a - x + 6/p == 0; b >= 0 | x; b - x + p == 1; p >= 0; x >= 0; p = 1", []float64{0, 0, 3, 2}, 2},
		{"active bound", "b >= 0 | x; 2*b - x == 4; x >= 0", []float64{2, 0}, 1},
		{"variable in an expression", "b >= 0 | v; b + x == 9; v + 2*x == 6; v >= 0", []float64{6, 0, 3}, 1},
		{"sides swapped", "b >= 0 | s; b - x == 0; s - exp(x) == -3; s >= 0", []float64{1.0986122887, 0, 1.0986122887}, 1},
		{"both bounds", "x - 5 | x; 0 <= x <= 2; y + 5 | y; -1 <= y <= 1", []float64{2, -1}, 2},
		{"limit that excludes a corner", "(x - 1)*(3 - x) >= 0 | x; 0 <= x <= 2.5; x = 2.5", []float64{1}, 1},
		{"limit that excludes the start", "2 - x >= 0 | x; 0 <= x <= 5; x = 5; x + x >= 1", []float64{2}, 1},
		{"numeraire", "3 - 0.5*(3*p + 1)/p | p; b - 1 + 0.5*(3*p + 1) == 0; b + 0 >= 0; p >= 0; p = 1", []float64{0, 1.0 / 3}, 2},
		{"bound picks the root", "x*x == 4; x <= 0; x = -0.1", []float64{-2}, 1},
		{"inequality picks the root", "x*x == 4; x - y == 1; x + y <= -1; x = 3", []float64{-2, -3}, 2},
		{"more rows than variables", "x + y == 3; x*y == 2; x - y == 1", []float64{2, 1}, 2},
		{"tiny row", "1e-12*x*x == 9e-12; x = 1", []float64{3}, 1},
		{"tiny variables", "h*o == 1e-14; h - o == 1e-7; h >= 0; o >= 0; h = 1e-7", []float64{1.6180339887e-7, 0.6180339887e-7}, 2},
		{"huge terms", "x - 0.3*y == 7e13; y - 0.7*sqrt(x*y) == 1e13; x = 1e13; y = 1e13", nil, 2},
	} {
		m := parse(t, c.source)
		if s := solve(t, m, extragrad.Settings{}); s.Status != extragrad.Solved || c.want != nil && !near(s.X, c.want, 1e-6) {
			t.Errorf("%s: %v at %v, want %v; %s", c.name, s.Status, s.X, c.want, s.Message)
		}
		if r, err := reduce(t.Context(), m.normalized()); err != nil || len(r.Lower) != c.size {
			t.Errorf("%s: reduced to %d variables, want %d; %v", c.name, len(r.Lower), c.size, err)
		}
	}
}

// Extragradient converges only if the reduction has restored the model's monotonicity.
func TestNamedMethodOnAReducedModel(t *testing.T) {
	m := parse(t, "a >= 0 | p; a - x == -2; b >= 0 | x; b + p == 3; p >= 0; x >= 0")
	if s := solve(t, m, extragrad.Settings{Method: method.Extragradient{}}); s.Status != extragrad.Solved || !near(s.X, []float64{0, 0, 3, 2}, 1e-5) {
		t.Errorf("%v at %v", s.Status, s.X)
	}
}
