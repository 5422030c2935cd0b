package factor

import (
	"math"

	"github.com/extragrad/extragrad/internal/linalg/dense"
	"github.com/extragrad/extragrad/internal/linalg/kernel"
)

// pivotNoise is the share of the terms of a pivot that rounding may have changed.
const pivotNoise = 1e-14

// pivotRule vets the pivots of the kinds that take them in a fixed order, and counts them.
type pivotRule struct {
	Pivots
	kind      Kind
	negative  []bool
	shift     []float64
	variables []int32 // of the pivots in hand, or nil if they are in their natural order
}

func (o *Options) definite() bool { return o.Kind == QuasiDefinite && o.Negative == nil }

func (o *Options) pivotRule(shift []float64) pivotRule {
	return pivotRule{kind: o.Kind, negative: o.Negative, shift: shift}
}

// Pivot keeps a replacement as small as it can be trusted, so that the factors stay
// those of a nearby matrix. A dependent row then gets a pivot at the level of its rounding
// errors, and multipliers of at most about one.
func (r *pivotRule) Pivot(k int, pivot, terms float64) (float64, error) {
	if r.variables != nil {
		k = int(r.variables[k])
	}
	sign := 1.0
	if r.kind == Symmetric && pivot < 0 || r.kind == QuasiDefinite && r.negative != nil && r.negative[k] {
		sign = -1
		r.Negative++
	}
	noise := max(pivotNoise*terms, dense.LeastPivot)
	if sign*pivot > noise && sign*pivot <= math.MaxFloat64 {
		return pivot, nil
	}
	if r.kind == Symmetric || !kernel.Finite(pivot) || !kernel.Finite(terms) {
		return 0, ErrSingular
	}
	r.Replaced++
	size := max(math.Abs(pivot), noise)
	if r.shift != nil {
		size = max(size, sign*r.shift[k])
	}
	if size == dense.LeastPivot { // The row is empty, and any pivot will do.
		size = 1
	}
	return sign * size, nil
}

// countNegative counts the negative entries.
func countNegative(pivots []float64) (count int) {
	for _, d := range pivots {
		if d < 0 {
			count++
		}
	}
	return count
}

// sortByExchanges makes a permutation the identity, and returns how many exchanges that took.
func sortByExchanges(permutation []int32) (exchanges int) {
	for i := range permutation {
		for j := permutation[i]; int(j) != i; j = permutation[i] {
			permutation[i], permutation[j] = permutation[j], j
			exchanges++
		}
	}
	return exchanges
}
