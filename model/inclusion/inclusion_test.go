package inclusion_test

import (
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/extragrad/extragrad"
	"github.com/extragrad/extragrad/internal/testkit/testproblem"
	"github.com/extragrad/extragrad/model/inclusion"
	"github.com/extragrad/extragrad/prox"
)

func TestScaleChangesNeitherStatusNorAnswer(t *testing.T) {
	lasso := testproblem.Trials()[5].Instance(1)
	var want []float64
	for _, factor := range []float64{1, 1e-9, 1e9} {
		var m mat.Dense
		m.Scale(factor, lasso.M)
		p := inclusion.Problem{Matrix: &m, Offset: floats.ScaleTo(make([]float64, len(lasso.Q)), factor, lasso.Q), Prox: prox.L1(factor)}
		s, err := p.Solve(t.Context(), extragrad.Settings{Tolerance: 1e-9})
		if want == nil {
			want = s.X
		}
		if err != nil || s.Status != extragrad.Solved || !floats.EqualApprox(s.X, want, 1e-6) {
			t.Errorf("times %g: %v, %v, %g from the answer", factor, s.Status, err, floats.Distance(s.X, want, 2))
		}
	}
}

func TestAPenaltyThatAbsorbsTheOffsetDoesNotLoosenTheAnswer(t *testing.T) {
	p := inclusion.Problem{Matrix: mat.NewDiagDense(2, []float64{1, 1}), Offset: []float64{-1e9 - 1, -1e9 - 2}, Prox: prox.L1(1e9)}
	if s, err := p.Solve(t.Context(), extragrad.Settings{}); err != nil || s.Status != extragrad.Solved || !floats.EqualApprox(s.X, []float64{1, 2}, 1e-4) {
		t.Errorf("%v at %v (%v)", s.Status, s.X, err)
	}
}

func TestCheckCountsABrokenConstraint(t *testing.T) {
	p := inclusion.Problem{Matrix: mat.NewDiagDense(2, []float64{1, 1}), Offset: []float64{-1, 1}, Prox: prox.Nonnegative()}
	for _, c := range []struct {
		x     []float64
		right bool
	}{{[]float64{1, 0}, true}, {[]float64{1, -1}, false}, {[]float64{2, 0}, false}} {
		if s, err := p.Check(c.x); err != nil || (s.Accuracy < 1e-12) != c.right {
			t.Errorf("%v has accuracy %g (%v)", c.x, s.Accuracy, err)
		}
	}
}
