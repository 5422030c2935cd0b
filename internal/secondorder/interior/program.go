// Package interior finishes linear and quadratic programs on which a first-order
// method is slow, by interior-point steps, where a sparse factorisation is
// affordable.
package interior

import (
	"math"
	"slices"

	"github.com/extragrad/extragrad/internal/linalg/linear"
	"github.com/extragrad/extragrad/internal/problem/scaling"
)

// Program is min c'x + x'Qx/2 with bounds on Ax and on x. Its points are
// z = (y, x), the row duals and then the columns, and vectors are in that order.
type Program struct {
	A, Q *linear.Sparse

	// Offset is (0, c).
	Offset []float64

	// Lower and Upper bound (Ax, x). A row of A without a bound is empty.
	Lower, Upper []float64
}

func (p Program) whole() Program { return p }

// farFactor times the largest size that a bound forces makes a bound far.
const farFactor = 1e6

// feasibility returns p without its objective, and without the far bounds, which
// would take a share in a certificate and drown it in their rounding.
func (p Program) feasibility() Program {
	m, n := p.A.Dims()
	var forced float64
	for k, lower := range p.Lower {
		forced = max(forced, lower, -p.Upper[k])
	}
	opened := func(bounds []float64) []float64 {
		bounds = slices.Clone(bounds)
		for k, bound := range bounds {
			if math.Abs(bound) > farFactor*forced {
				bounds[k] *= math.Inf(1)
			}
		}
		return bounds
	}
	relaxed := Program{Q: linear.Zero(n, n), Offset: make([]float64, m+n), Lower: opened(p.Lower), Upper: opened(p.Upper)}
	relaxed.A = linear.Assemble(m, n, func(visit func(i, j int, value float64)) {
		p.A.DoNonZero(func(i, j int, value float64) {
			if !math.IsInf(relaxed.Lower[i], 0) || !math.IsInf(relaxed.Upper[i], 0) {
				visit(i, j, value)
			}
		})
	})
	return relaxed
}

// rays returns a feasible linear program with the improving rays of p. Its finite
// bounds are zero, and further rows say Qx = 0.
func (p Program) rays() Program {
	m, n := p.A.Dims()
	widened := func(v []float64) []float64 { return slices.Concat(v[:m], make([]float64, n), v[m:]) }
	rays := Program{Q: linear.Zero(n, n), Offset: widened(p.Offset), Lower: widened(p.Lower), Upper: widened(p.Upper)}
	rays.A = linear.Assemble(m+n, n, func(visit func(i, j int, value float64)) {
		p.A.DoNonZero(visit)
		p.Q.DoNonZero(func(i, j int, value float64) { visit(m+i, j, value) })
	})
	for _, bounds := range [...][]float64{rays.Lower, rays.Upper} {
		for k, bound := range bounds {
			if !math.IsInf(bound, 0) {
				bounds[k] = 0
			}
		}
	}
	return rays
}

// balance returns scales for the rows and columns. They are powers of two, so
// scaling is exact.
func (p Program) balance() []float64 {
	scales := scaling.Equilibrate(linear.Saddle(nil, p.A, nil), scaling.GeometricMeans, nil)
	scaling.RoundToPowers(scales)
	return scales
}

// matrix returns [[0, A], [A', Q]], scaled on both sides.
func (p Program) matrix(scales []float64) *linear.Sparse {
	m, n := p.A.Dims()
	return linear.Assemble(m+n, m+n, func(visit func(i, j int, value float64)) {
		p.A.DoNonZero(func(i, j int, value float64) {
			value *= scales[i] * scales[m+j]
			visit(i, m+j, value)
			visit(m+j, i, value)
		})
		p.Q.DoNonZero(func(i, j int, value float64) { visit(m+i, m+j, scales[m+i]*scales[m+j]*value) })
	})
}
