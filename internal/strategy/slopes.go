package strategy

import (
	"math"

	"github.com/extragrad/extragrad/internal/firstorder/control"
	"github.com/extragrad/extragrad/internal/linalg/linear"
	"github.com/extragrad/extragrad/method"
)

// slopes supplies the Jacobian of F.
type slopes interface {
	// gather writes its chosen rows and columns at p into rows of the given stride.
	gather(system []float64, stride int, chosen []int, p *sample)

	// cost is that of gathering so many rows and columns.
	cost(chosen int) float64
}

// entries are the slopes of an affine F.
type entries struct{ m linear.Matrix }

func (e entries) gather(system []float64, stride int, chosen []int, _ *sample) {
	for k, i := range chosen {
		for l, j := range chosen {
			system[k*stride+l] = e.m.At(i, j)
		}
	}
}

func (entries) cost(chosen int) float64 { return lookupCost * float64(chosen) * float64(chosen) }

// nudge, the root of the rounding error, is the relative length of a difference.
const nudge = 0x1p-26

// differences are the slopes of any F, at one call for each column. T must be
// Separable, so that a nudge of one coordinate can be kept in the domain.
type differences struct {
	method.Setup
	nudged []float64
	near   *sample
}

func newDifferences(s method.Setup) *differences {
	return &differences{s, make([]float64, len(s.X)), newSample(len(s.X))}
}

func (d *differences) gather(system []float64, stride int, chosen []int, p *sample) {
	copy(d.nudged, p.x)
	for l, j := range chosen {
		length := nudge
		if p.x[j] != 0 {
			length *= math.Abs(p.x[j])
		}
		// Against the residual lies the domain, even from a bound.
		d.nudged[j] -= math.Copysign(length, p.fx[j]+p.xi[j])
		d.T.Resolve(d.near.x, d.nudged, control.TinyStep)
		d.nudged[j] = p.x[j]
		if run := d.near.x[j] - p.x[j]; run != 0 {
			d.F.Apply(d.near.fx, d.near.x)
			for k, i := range chosen {
				system[k*stride+l] = (d.near.fx[i] - p.fx[i]) / run
			}
		}
	}
}

func (d *differences) cost(chosen int) float64 { return float64(chosen) * vectorCost(len(d.X)) / 2 }
