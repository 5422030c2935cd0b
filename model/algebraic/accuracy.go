package algebraic

import (
	"math"
	"slices"

	"github.com/extragrad/extragrad/internal/expr"
	"github.com/extragrad/extragrad/internal/linalg/kernel"
	"github.com/extragrad/extragrad/internal/linalg/linear"
)

const (
	// rounding is the share of its terms by which a row or a derivative is uncertain.
	rounding = 8 * kernel.Epsilon

	// Rounding is forgiven only in terms up to outsized times the model's largest datum,
	// so that a point cannot pass by being so large that the data vanish beside it.
	outsized = 1e3

	// smallUnit is the size of a variable in unlucky units, such as a concentration.
	smallUnit = 1e-9

	// idleShare of the objective's size is the scale of a variable that hardly affects it.
	idleShare = 1e-3
)

// verifier measures points on a normalized model.
type verifier struct {
	Model
	functions         *expr.Evaluator
	jacobian, hessian linear.Pattern
	largest           float64 // the terms in which rounding is forgiven

	values, magnitudes, slopes []float64 // of the functions, at the last point
	violations                 []float64 // of the rows
	strict                     float64   // the largest of them if variables may be as small as smallUnit

	// The objective is minimised here, so these have the signs of a minimisation.
	weights, gradient, reduced, terms, curvatures []float64
}

func newVerifier(m Model) (v *verifier, err error) {
	n, count := len(m.Lower), len(m.RowLower)+1
	v = &verifier{
		Model: m, functions: expr.NewEvaluator(m.graph()),
		values: make([]float64, count), magnitudes: make([]float64, count), violations: make([]float64, count-1),
		weights: make([]float64, count), gradient: make([]float64, n), reduced: make([]float64, n), terms: make([]float64, n),
	}
	if v.jacobian, err = v.functions.JacobianPattern(); err != nil {
		return nil, err
	}
	if m.HasObjective() {
		if v.hessian, err = v.functions.HessianPattern(); err != nil {
			return nil, err
		}
	}
	v.slopes, v.curvatures = make([]float64, len(v.jacobian.Index)), make([]float64, len(v.hessian.Index))
	start := m.clamped(m.Start)
	v.functions.Magnitudes(v.magnitudes, start)
	v.functions.Jacobian(v.slopes, start)
	for _, datum := range slices.Concat(v.magnitudes, v.slopes, m.RowLower, m.RowUpper, m.Lower, m.Upper) {
		if kernel.Finite(datum) {
			v.largest = max(v.largest, outsized*math.Abs(datum))
		}
	}
	return v, nil
}

func (m Model) clamped(x []float64) []float64 {
	inside := make([]float64, len(x))
	for j := range x {
		inside[j] = min(max(x[j], m.Lower[j]), m.Upper[j])
	}
	return inside
}

func (v *verifier) row(i int) ([]int32, []float64) {
	from, to := v.jacobian.Start[i], v.jacobian.Start[i+1]
	return v.jacobian.Index[from:to], v.slopes[from:to]
}

// ratio is err/scale, and zero for an error that is not positive.
func ratio(err, scale float64) float64 {
	if err <= 0 {
		return 0
	}
	return err / scale
}

// violation returns Solution.Violation, and leaves the functions at x in v.
func (v *verifier) violation(x []float64) (worst float64) {
	v.strict = math.Inf(1)
	if v.functions.Values(v.values, x); kernel.FirstNotFinite(v.values) >= 0 {
		return math.Inf(1)
	}
	v.functions.Magnitudes(v.magnitudes, x)
	v.functions.Jacobian(v.slopes, x)
	for j, x := range x {
		worst = max(worst, v.Lower[j]-x, x-v.Upper[j])
	}
	strict := worst
	for i := range v.violations {
		v.violations[i] = v.rowViolation(i, x, 1)
		worst, strict = max(worst, v.violations[i]), max(strict, v.rowViolation(i, x, smallUnit))
	}
	if math.IsNaN(worst) {
		return math.Inf(1)
	}
	v.strict = strict
	return worst
}

// rowViolation measures row i, taking no variable to be smaller than unit.
func (v *verifier) rowViolation(i int, x []float64, unit float64) float64 {
	value, noise := v.values[i], rounding*min(v.magnitudes[i], v.largest)
	nearest := min(max(value, v.RowLower[i]), v.RowUpper[i])
	columns, slopes := v.row(i)
	scale := max(v.magnitudes[i], math.Abs(nearest))
	for k := 0; k < len(columns) && scale < 1; k++ {
		scale = max(scale, math.Abs(slopes[k])*unit)
	}
	if scale > 1 || len(columns) == 0 {
		scale = 1
	}
	violation := ratio(math.Abs(value-nearest)-noise, scale)
	if j := v.Complement[i]; j >= 0 {
		distance := math.Abs(x[j] - pressed(value, v.Lower[j], v.Upper[j]))
		violation = max(violation, min(ratio(math.Abs(value)-noise, scale), distance/math.Sqrt(unit)))
	}
	return violation
}

// accuracy returns Solution.Accuracy for variables x and the multipliers y of a
// minimisation. It leaves the gradient of the Lagrangian in v.reduced.
func (v *verifier) accuracy(x, y []float64) float64 {
	violation := v.violation(x)
	if !v.HasObjective() || math.IsInf(violation, 1) {
		return violation
	}
	v.differentiate(x, y)
	if err := v.optimality(x); !math.IsNaN(err) {
		return max(violation, err)
	}
	return math.Inf(1)
}

// differentiate takes the derivatives of the Lagrangian. A multiplier that presses on an
// absent bound counts as zero.
func (v *verifier) differentiate(x, y []float64) {
	for i, dual := range y {
		if v.weights[i] = -dual; math.IsInf(pressed(dual, v.RowLower[i], v.RowUpper[i]), 0) {
			v.weights[i] = 0
		}
	}
	v.weights[len(y)] = v.sense()
	v.functions.Hessian(v.curvatures, x, v.weights)
	clear(v.reduced)
	clear(v.terms)
	for i, weight := range v.weights {
		columns, slopes := v.row(i)
		for k, j := range columns {
			v.reduced[j] += weight * slopes[k]
			v.terms[j] += math.Abs(weight * slopes[k])
			if i == len(y) {
				v.gradient[j] = weight * slopes[k]
			}
		}
	}
}

func pressed(multiplier, lower, upper float64) float64 {
	if multiplier < 0 {
		return upper
	}
	return lower
}

// curvature returns by how much derivative j of the Lagrangian can change when each
// variable moves by its size, or by least if that is more.
func (v *verifier) curvature(j int, x []float64, least float64) (change float64) {
	for k := v.hessian.Start[j]; k < v.hessian.Start[j+1]; k++ {
		change += math.Abs(v.curvatures[k]) * max(math.Abs(x[v.hessian.Index[k]]), least)
	}
	return change
}

// optimality returns the relative error in stationarity and complementarity.
//
// Each derivative of the Lagrangian is compared with its own terms, and counts less as
// its variable nears the bound on which it presses. No variable may promise more than
// the tolerance's share of the objective, and nor may the duality gap.
func (v *verifier) optimality(x []float64) (worst float64) {
	// The objective's size as it stands, and as it varies if no variable is smaller than 1.
	standing, varying := math.Abs(v.values[v.objective()]), 0.0
	for j, slope := range v.gradient {
		standing = max(standing, math.Abs(slope*x[j]))
		varying = max(varying, (math.Abs(slope)+v.curvature(j, x, 1))*max(1, math.Abs(x[j])))
	}
	whole, gap := max(1, standing), 0.0
	for j, slope := range v.reduced {
		size, terms := max(1, math.Abs(x[j])), v.terms[j]+v.curvature(j, x, 0)
		idle := idleShare * varying / size
		if v.gradient[j] != 0 {
			idle = min(idle, idleShare*standing/size)
		}
		scale := min(max(terms, min(1, max(v.curvature(j, x, 1), idle))), whole/size)
		err, distance := math.Abs(slope)-rounding*terms, math.Abs(x[j]-pressed(slope, v.Lower[j], v.Upper[j]))
		worst = max(worst, ratio(err*min(1, distance/size), scale))
		if err > 0 && distance < size {
			gap += err * distance
		}
	}
	for i, weight := range v.weights[:v.objective()] {
		if weight != 0 {
			distance := math.Abs(v.values[i]-pressed(-weight, v.RowLower[i], v.RowUpper[i])) - rounding*v.magnitudes[i]
			gap += math.Abs(weight) * max(distance, 0)
		}
	}
	return max(worst, ratio(gap, min(whole, max(varying, math.Abs(v.values[v.objective()])))))
}
