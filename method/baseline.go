package method

import (
	"cmp"
	"fmt"
	"math"

	"github.com/extragrad/extragrad/internal/linalg/kernel"
	"github.com/extragrad/extragrad/operator"
	"github.com/extragrad/extragrad/prox"
)

// baselineShare is a baseline's default step as a share of its limit, at which
// these methods stop converging.
const baselineShare = 0.9

// baseline is the state that the classical methods share: a point x with its
// xi and Fx, and a second sequence y.
type baseline struct {
	F   operator.Operator
	T   prox.Prox
	eta float64

	x, xi, fx, y, fy, g []float64
}

// newBaseline starts a method whose step is proven below limit/L, for a
// monotone problem. Both sequences begin at the first iterate.
func newBaseline(name string, s Setup, eta float64, unchecked bool, limit float64, formula string) (baseline, error) {
	eta, err := baselineStep(s, eta, unchecked, limit, formula)
	if err != nil {
		return baseline{}, fmt.Errorf("method: %s: %w", name, err)
	}
	n := len(s.X)
	b := baseline{s.F, s.T, eta, vector(n), vector(n), vector(n), vector(n), vector(n), vector(n)}
	s.first(b.x, b.xi, eta)
	b.F.Apply(b.fx, b.x)
	copy(b.y, b.x)
	copy(b.fy, b.fx)
	return b, nil
}

func baselineStep(s Setup, eta float64, unchecked bool, limit float64, formula string) (float64, error) {
	if err := s.check(); err != nil {
		return 0, err
	}
	if !(eta >= 0) || math.IsInf(eta, 1) {
		return 0, fmt.Errorf("eta = %g must be positive and finite", eta)
	}
	if unchecked && eta != 0 {
		return eta, nil
	}
	L, err := s.lipschitz()
	if err != nil {
		return 0, err
	}
	eta = cmp.Or(eta, baselineShare*limit/L)
	if unchecked {
		return eta, nil
	}
	return eta, Guarantee{Range: []Condition{atMost("rho <= 0", s.Rho, 0), less(formula, eta, limit/L)}}.Admissible()
}

// land makes J_eta(g) the current point.
func (b *baseline) land() (float64, error) {
	backward(b.T, b.x, b.xi, b.g, b.eta)
	b.F.Apply(b.fx, b.x)
	return checkEstimate(kernel.NormOfSum(b.fx, b.xi))
}

func (b *baseline) Point() Point { return Point{X: b.x, Xi: b.xi, Fx: b.fx} }
