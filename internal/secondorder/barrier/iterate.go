package barrier

import (
	"math"

	"github.com/extragrad/extragrad/internal/linalg/kernel"
)

const (
	// rounding is the share of its terms within which a sum is taken to be zero.
	rounding = 8 * kernel.Epsilon

	// leastTypical is the smallest size that a start is trusted to suggest for its
	// variable. Anything less is more likely a stand-in for zero.
	leastTypical = 1e-6

	// curvatureShare of the objective's curvature counts towards its size, which then
	// does not vanish at a stationary point.
	curvatureShare = 1e-2
)

// iterate is a point with the derivatives there, and the sizes in which it is measured.
type iterate struct {
	*Program
	point, x, y []float64
	value       []float64 // c, then f
	relaxation  []float64 // added to each row
	noise       []float64 // their rounding errors
	slopes      []float64 // the Jacobian of both
	curvatures  []float64 // the Hessian of the Lagrangian

	gradient []float64 // of f
	reduced  []float64 // the gradient of the Lagrangian
	terms    []float64 // the size of its terms

	typical       []float64 // of each variable when it is near zero
	rowSize       []float64
	objectiveSize float64 // the change of f with one variable
}

func newIterate(p *Program, point []float64) *iterate {
	it := &iterate{
		Program: p, point: point, x: point[:p.n], y: point[p.n:],
		value: make([]float64, p.m+1), noise: make([]float64, p.m+1),
		slopes: make([]float64, len(p.jacobian.Index)), curvatures: make([]float64, len(p.hessian.Index)),
		gradient: make([]float64, p.n), reduced: make([]float64, p.n), terms: make([]float64, p.n),
		typical: make([]float64, p.n), rowSize: make([]float64, p.m), relaxation: make([]float64, p.m),
	}
	for j, x := range it.x {
		it.typical[j] = p.typicalSize(j, x)
	}
	return it
}

// typicalSize guesses the size of a variable from its start and its bounds.
func (p *Program) typicalSize(j int, start float64) float64 {
	size := 1.0
	if math.Abs(start) >= leastTypical && start > p.lower[j] && start < p.upper[j] {
		size = min(size, 10*math.Abs(start))
	}
	return min(size, p.upper[j]-p.lower[j])
}

func (it *iterate) size(j int) float64 { return max(math.Abs(it.x[j]), it.typical[j]) }

// room is the size of a variable, or its distance from a bound if that is less.
func (it *iterate) room(j int) float64 {
	return min(it.size(j), it.x[j]-it.lower[j], it.upper[j]-it.x[j])
}

// row returns the Jacobian's row i, which is the objective's for i = m.
func (it *iterate) row(i int) ([]int32, []float64) {
	from, to := it.jacobian.Start[i], it.jacobian.Start[i+1]
	return it.jacobian.Index[from:to], it.slopes[from:to]
}

// evaluate sets dst to the relaxed rows and the objective at x.
func (it *iterate) evaluate(dst, x []float64) {
	it.functions.Values(dst, x)
	kernel.Combine2(dst[:it.m], 1, dst[:it.m], 1, it.relaxation)
}

// differentiate evaluates everything for the Lagrangian sigma f - y'c, and reports
// whether it is finite.
func (it *iterate) differentiate(sigma float64) bool {
	it.evaluate(it.value, it.x)
	it.functions.Magnitudes(it.noise, it.x)
	kernel.Scale(it.noise, rounding, it.noise)
	it.functions.Jacobian(it.slopes, it.x)
	it.functions.Hessian(it.curvatures, it.x, it.lagrangian(sigma, it.y))
	clear(it.reduced)
	clear(it.terms)
	for i, weight := range it.weights {
		columns, slopes := it.row(i)
		for k, j := range columns {
			it.reduced[j] += weight * slopes[k]
			it.terms[j] += math.Abs(weight * slopes[k])
			if i == it.m {
				it.gradient[j] = weight * slopes[k]
			}
		}
	}
	for j := range it.n {
		for k := it.hessian.Start[j]; k < it.hessian.Start[j+1]; k++ {
			it.terms[j] += math.Abs(it.curvatures[k] * it.x[it.hessian.Index[k]])
		}
	}
	return kernel.FirstNotFinite(it.terms) < 0 && kernel.FirstNotFinite(it.value) < 0
}

// curvature returns the size of row j of a Hessian, as an entry on its diagonal.
func (it *iterate) curvature(hessian []float64, j int) (size float64) {
	for k := it.hessian.Start[j]; k < it.hessian.Start[j+1]; k++ {
		size = max(size, math.Abs(hessian[k])*it.size(int(it.hessian.Index[k])))
	}
	return size / it.size(j)
}

// measureObjective returns the mean change of f when a variable moves by its size.
func (it *iterate) measureObjective() float64 {
	own := make([]float64, len(it.curvatures))
	it.functions.Hessian(own, it.x, it.lagrangian(1, nil))
	columns, slopes := it.row(it.m)
	total := 0.0
	for k, j := range columns {
		size := it.size(int(j))
		total += size * (math.Abs(slopes[k]) + curvatureShare*size*it.curvature(own, int(j)))
	}
	if total == 0 {
		return 1
	}
	return total / float64(len(columns))
}

// objectiveTerms is at most measureObjective, and unlike it does not grow as a variable
// nears the zero of a root.
func (it *iterate) objectiveTerms() (mean float64) {
	columns, slopes := it.row(it.m)
	for k, j := range columns {
		mean += math.Abs(slopes[k]*it.x[j]) / float64(len(columns))
	}
	return mean
}

// outsizedMultiplier is about the most that a multiplier can be, in natural sizes and for
// each variable, unless the rows are nearly dependent.
const outsizedMultiplier = 1e3

func (it *iterate) hasOutsizedMultiplier() bool {
	for i, y := range it.y {
		if math.Abs(y)*it.rowSize[i] > outsizedMultiplier*float64(it.n)*it.objectiveSize {
			return true
		}
	}
	return false
}

// measureRow returns the most that a variable changes a row by moving by its size, or
// the size of the row's terms if that is more.
func (it *iterate) measureRow(i int) float64 {
	size := it.noise[i] / rounding
	columns, slopes := it.row(i)
	for k, j := range columns {
		if int(j) < it.given {
			size = max(size, math.Abs(slopes[k])*it.size(int(j)))
		}
	}
	if size == 0 {
		return 1
	}
	return size
}

func (it *iterate) measureRows() {
	for i, j := range it.slack {
		if it.rowSize[i] = it.measureRow(i); j >= 0 {
			it.typical[j] = min(it.rowSize[i], it.upper[j]-it.lower[j])
		}
	}
}

// violation returns by how much of its size row i, with the given value, is not met.
func (it *iterate) violation(i int, value float64) float64 {
	return max(math.Abs(value)-it.noise[i], 0) / it.rowSize[i]
}

// infeasibility returns the sum of the violations.
func (it *iterate) infeasibility(value []float64) (theta float64) {
	for i := range it.m {
		theta += it.violation(i, value[i])
	}
	return theta
}

func (it *iterate) worstViolation() (worst float64) {
	for i := range it.m {
		worst = max(worst, it.violation(i, it.value[i]))
	}
	return worst
}
