package nonlinear

import (
	"math"
	"slices"

	"github.com/extragrad/extragrad/internal/linalg/kernel"
)

const (
	// An equation is measured in its own units until its size exceeds largeSize, and then
	// against that size. The default tolerance so asks for at most twelve digits.
	largeSize = 1e6

	// A size is found from a change of sizingStep in the variables, relative to their own
	// sizes, which are taken between 1 and largeSize.
	sizingStep = 1e-6
)

// violations returns f without the rows whose sign a bound allows.
func (p Problem) violations(x, f []float64) []float64 {
	v := slices.Clone(f)
	for i, j := range p.Complement {
		if j >= 0 && (f[i] > 0 && x[j] <= p.Lower[j] || f[i] < 0 && x[j] >= p.Upper[j]) {
			v[i] = 0
		}
	}
	return v
}

func (p Problem) residual(x, f []float64) float64 {
	if kernel.FirstNotFinite(f) >= 0 {
		return math.Inf(1)
	}
	return kernel.Norm(p.violations(x, f))
}

// measure gives the number that the tolerances bound.
type measure struct {
	Problem
	first []float64 // the sizes at the first point measured
	calls int       // of F
}

// accuracy is the model's own measure, or else the residual. In a system of equations, one
// that is large is divided by its size over largeSize, lest rounding keep it from the
// tolerance. It must be large both at x and at the first point: a run that leaves for
// infinity makes every equation large, and would so solve a system that has no solution.
func (m *measure) accuracy(x, f []float64) float64 {
	switch {
	case kernel.FirstNotFinite(f) >= 0:
		return math.Inf(1)
	case m.Measure != nil:
		return m.Measure(x, f)
	case m.Complement != nil:
		return m.residual(x, f)
	}
	if m.first == nil {
		m.first = m.sizes(x, f)
		for i, v := range f {
			m.first[i] = max(m.first[i], math.Abs(v))
		}
	}
	if kernel.Max(m.first) <= largeSize {
		return kernel.Norm(f)
	}
	scaled := m.sizes(x, f)
	for i, size := range scaled {
		scaled[i] = f[i] / max(min(size, m.first[i])/largeSize, 1)
	}
	return kernel.Norm(scaled)
}

// sizes estimates by how much each row changes when the variables change by their own sizes.
// Their steps follow no pattern, so that the terms of a row do not cancel.
func (m *measure) sizes(x, f []float64) []float64 {
	moved, sizes := make([]float64, len(x)), make([]float64, len(f))
	for j, v := range x {
		step := sizingStep * math.Sin(float64((j+1)*(j+1))) * min(max(math.Abs(v), 1), largeSize)
		if v+step < m.Lower[j] || v+step > m.Upper[j] {
			step = -step
		}
		moved[j] = min(max(v+step, m.Lower[j]), m.Upper[j])
	}
	m.calls++
	m.F(sizes, moved)
	for i, v := range sizes {
		if sizes[i] = math.Abs(v-f[i]) / sizingStep; !kernel.Finite(sizes[i]) {
			sizes[i] = 0
		}
	}
	return sizes
}
