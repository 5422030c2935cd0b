package strategy

import (
	"math"

	"github.com/extragrad/extragrad/internal/firstorder/control"
	"github.com/extragrad/extragrad/method"
)

// sample is a point of the domain of T, with F and an element of T there.
type sample struct {
	xAndFx    []float64
	x, fx, xi []float64
	residual  float64 // |fx + xi|
}

func newSample(n int) *sample {
	all := make([]float64, 3*n)
	return &sample{xAndFx: all[: 2*n : 2*n], x: all[:n:n], fx: all[n : 2*n : 2*n], xi: all[2*n:], residual: math.Inf(1)}
}

// set copies p, which has its Fx.
func (s *sample) set(p method.Point) {
	copy(s.x, p.X)
	copy(s.fx, p.Fx)
	copy(s.xi, p.Xi)
	s.residual = control.Residual(s.fx, s.xi)
}

func (s *sample) point() method.Point { return method.Point{X: s.x, Xi: s.xi, Fx: s.fx} }

func (s *sample) finite() bool { return s.residual <= math.MaxFloat64 }
