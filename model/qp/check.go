package qp

import (
	"fmt"
	"math"
	"slices"

	"github.com/extragrad/extragrad"
	"github.com/extragrad/extragrad/internal/linalg/kernel"
)

// Check computes the accuracy of anyone's answer without solving. The point holds
// the columns, followed by the row duals with the signs of Solution.Duals. A dual
// whose sign points at an absent bound counts as zero.
//
// The duals may be left out, but then only feasibility can be measured: Accuracy is
// PrimalResidual, DualResidual and Gap are NaN, Duals and ReducedCosts are nil,
// and Message says so.
func (p Program) Check(point []float64) (Solution, error) {
	f, err := newConvexForm(p)
	if err != nil {
		return Solution{}, err
	}
	x, y := make([]float64, f.n), make([]float64, f.m)
	hasDuals, err := f.readPoint(x, y, point)
	if err != nil {
		return Solution{}, fmt.Errorf("qp: the point %w", err)
	}
	s := newVerifier(f).solution(extragrad.Result{}, x, y)
	if !hasDuals {
		s.Accuracy, s.DualResidual, s.Gap = s.PrimalResidual, math.NaN(), math.NaN()
		s.Duals, s.ReducedCosts = nil, nil
		s.Message = "without row duals only feasibility was checked, not optimality"
	}
	return s, nil
}

// readPoint splits a caller's point into columns x and, if it has them, duals y.
func (f *form) readPoint(x, y, point []float64) (hasDuals bool, err error) {
	if len(point) != f.n && len(point) != f.n+f.m {
		return false, fmt.Errorf("has %d entries; give the %d columns, optionally followed by the %d row duals", len(point), f.n, f.m)
	}
	if k := kernel.FirstNotFinite(point); k >= 0 {
		return false, fmt.Errorf("has %g as entry %d", point[k], k+1)
	}
	copy(x, point)
	for i, dual := range point[f.n:] {
		y[i] = f.rows.held(i, f.sign*dual)
	}
	return len(point) == f.n+f.m, nil
}

// solution states columns x and duals y in the program's own sense.
func (v *verifier) solution(result extragrad.Result, x, y []float64) Solution {
	measured := v.assess(x, y)
	result.X, result.Accuracy = slices.Clone(x), measured.accuracy()
	result.Notes = slices.Concat(v.notes, result.Notes)
	if math.IsNaN(result.Accuracy) {
		result.Accuracy = math.Inf(1) // A sum overflowed.
	}
	return Solution{
		Result: result, Value: 0 + v.sign*measured.value,
		Activities: slices.Clone(v.ax.right), Duals: scaled(v.sign, y), ReducedCosts: scaled(v.sign, v.reducedCosts),
		PrimalResidual: measured.primal, DualResidual: measured.dual, Gap: measured.gap,
	}
}

// scaled returns a multiple of v that has no negative zeros.
func scaled(factor float64, v []float64) []float64 {
	result := make([]float64, len(v))
	for i, value := range v {
		if value != 0 {
			result[i] = factor * value
		}
	}
	return result
}
