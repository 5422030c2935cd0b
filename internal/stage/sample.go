package stage

import (
	"math"

	"github.com/extragrad/extragrad/internal/problem/control"
	"github.com/extragrad/extragrad/method"
)

// Sample is a point of the domain of T, with F and an element of T there.
type Sample struct {
	X, Fx, Xi []float64
	XAndFx    []float64 // shares their storage
	Residual  float64   // |Fx + Xi|
}

// NewSample returns a Sample of n zeros, with an infinite residual.
func NewSample(n int) *Sample {
	all := make([]float64, 3*n)
	return &Sample{XAndFx: all[: 2*n : 2*n], X: all[:n:n], Fx: all[n : 2*n : 2*n], Xi: all[2*n:], Residual: math.Inf(1)}
}

// Set copies p, which has its Fx.
func (s *Sample) Set(p method.Point) {
	copy(s.X, p.X)
	copy(s.Fx, p.Fx)
	copy(s.Xi, p.Xi)
	s.Residual = control.Residual(s.Fx, s.Xi)
}

// Point returns the sample without a copy.
func (s *Sample) Point() method.Point { return method.Point{X: s.X, Xi: s.Xi, Fx: s.Fx} }

// Finite reports whether the residual is.
func (s *Sample) Finite() bool { return s.Residual <= math.MaxFloat64 }
