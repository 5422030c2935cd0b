package qp

import (
	"math"
	"slices"

	"github.com/extragrad/extragrad/internal/linalg/kernel"
	"github.com/extragrad/extragrad/internal/linalg/stats"
	"github.com/extragrad/extragrad/internal/problem/scaling"
	"github.com/extragrad/extragrad/model/qp/internal/presolve"
)

// farFactor times the size that the bounds force on a point makes a bound far. At such a
// bound, the other terms of a row would be lost in rounding.
const farFactor = 1e7

// withoutFarBounds opens the bounds that most likely stand for none, and reports whether
// there were any. It compares them in units that equilibrate the program.
func withoutFarBounds(p presolve.Program) (_ presolve.Program, opened bool) {
	m, _ := p.A.Dims()
	units := scaling.Program(p.A, p.Q)
	for j := m; j < len(units); j++ {
		units[j] = 1 / units[j]
	}
	lower, upper := slices.Concat(p.RowLower, p.Lower), slices.Concat(p.RowUpper, p.Upper)
	var sizes []float64
	for k, unit := range units {
		if forced := unit * max(lower[k], -upper[k]); forced > 0 {
			sizes = append(sizes, forced)
		}
	}
	if len(sizes) == 0 {
		return p, false
	}
	far := farFactor * stats.Median(sizes)
	for k, unit := range units {
		if -unit*lower[k] > far && kernel.Finite(lower[k]) {
			lower[k], opened = math.Inf(-1), true
		}
		if unit*upper[k] > far && kernel.Finite(upper[k]) {
			upper[k], opened = math.Inf(1), true
		}
	}
	p.RowLower, p.Lower, p.RowUpper, p.Upper = lower[:m], lower[m:], upper[:m], upper[m:]
	return p, opened
}
