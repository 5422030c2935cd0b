package control

import (
	"math"
	"testing"

	"github.com/extragrad/extragrad/operator"
	"github.com/extragrad/extragrad/prox"
)

func TestRestart(t *testing.T) {
	for name, c := range map[string]struct {
		necessary float64
		residuals []float64
		due       bool // after the last, and never before
	}{
		"sufficient fall":     {0, []float64{0.5, 0.21, 0.2}, true},
		"fall, then a rise":   {0, []float64{0.7, 0.75}, true},
		"rise without a fall": {0, []float64{0.9, 0.95, 2}, false},
		"stricter fall":       {0.5, []float64{0.7, 0.75}, false},
		"long epoch":          {0, []float64{1, 1, 1, 1, 1, 1, 1, 1, 1, 1}, true},
	} {
		r := Restart{Necessary: c.necessary}
		r.Begin(1)
		for k, residual := range c.residuals {
			if want := c.due && k == len(c.residuals)-1; r.Due(residual) != want {
				t.Errorf("%s: iteration %d is due: %v, want %v", name, k+1, !want, want)
			}
		}
	}
}

func TestEpochsGrowWithoutLimit(t *testing.T) {
	var r Restart
	r.Begin(1)
	longest, length := 0, 0
	for range 10000 {
		if length++; r.Due(1) {
			longest, length = max(longest, length), 0
			r.Begin(1)
		}
	}
	if longest < 2000 {
		t.Errorf("the longest epoch in 10000 iterations took %d", longest)
	}
}

func show(s *Step, slope float64) bool {
	return s.Accept([]float64{1}, []float64{2}, []float64{0}, []float64{slope})
}

func TestStepShortens(t *testing.T) {
	s := Step{L: 1}
	if !show(&s, 1) || s.L != 1 {
		t.Errorf("a slope of L was refused, or changed L to %g", s.L)
	}
	if show(&s, 3) || !show(&s, 3) || s.L > 3.5 {
		t.Errorf("after a slope of 3, L = %g", s.L)
	}
	for _, slope := range []float64{1e30, math.Inf(1), math.NaN()} {
		s = Step{L: 1}
		if show(&s, slope) || s.L <= 1 || s.L > maxCut {
			t.Errorf("after a slope of %g, L = %g", slope, s.L)
		}
	}
}

func TestStepLengthensToTheSlopesSeen(t *testing.T) {
	s := Step{L: 1e6}
	for range 10 {
		for range slackCount {
			if !show(&s, 2) {
				t.Fatalf("L = %g went below the slope", s.L)
			}
		}
		s.Relax()
	}
	if s.L > 2.2 || s.Slack() {
		t.Errorf("L = %g, want just above 2", s.L)
	}
}

func TestProbeFindsTheSlopeNearby(t *testing.T) {
	for _, slope := range []float64{1e-9, 1, 1e9} {
		for _, start := range []float64{0, 1e-30, 5} {
			f := func(x float64) float64 { return slope * (x - 4) }
			p, ok := NewProbe(operator.Func(1, func(dst, x []float64) { dst[0] = f(x[0]) }), prox.Zero(), []float64{start}, []float64{f(start)})
			if !ok || math.Abs(p.L/slope-1) > 1e-6 || math.Abs(p.X[0]-start) > 0.4 || p.Fx[0] != f(p.X[0]) {
				t.Errorf("slope %g from %g: %+v", slope, start, p)
			}
		}
	}
}
