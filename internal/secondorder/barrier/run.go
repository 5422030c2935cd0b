package barrier

import (
	"errors"
	"fmt"
	"math"

	"github.com/extragrad/extragrad/internal/linalg/kernel"
	"github.com/extragrad/extragrad/internal/problem/counter"
	"github.com/extragrad/extragrad/method"
)

const (
	// boundPush is the share of its size by which a variable starts inside its bounds.
	boundPush = 1e-2

	// firstBarrier is the first mu, and leastBarrier the last, over the objective's size.
	firstBarrier, leastBarrier = 0.1, 1e-24

	// barrierExcess is by how much the barrier terms together may outweigh the function.
	barrierExcess = 10

	// A barrier problem is solved when its error is barrierTolerance times mu. Then mu
	// shrinks, by slowShrink at first and by fastShrink at the end.
	barrierTolerance, slowShrink, fastShrink = 10, 0.2, 0.02

	// relaxedShare is the inverse of the multiplier, in natural sizes, of an inequality
	// that has no interior.
	relaxedShare = 1e-3

	// The sizes are measured anew when one has changed by the factor outgrown.
	outgrown = 100

	// maxSetbacks is the number of searches in a row that may fail at a feasible point.
	maxSetbacks = 6

	// maxShortSteps in a row may be cut to the share shortStep, or less.
	maxShortSteps, shortStep = 8, 1e-3

	// maxSteps ends a run that wanders. Most take under a hundred.
	maxSteps = 3000

	// runaway is the growth of a variable at which the iterates are taken to diverge.
	runaway = 1e20
)

// The ways in which a run ends by itself, other than by method.ErrDiverged.
var (
	ErrInfeasible = fmt.Errorf("%w: the violation of the rows has a local minimum", method.ErrStalled)
	errNoStep     = fmt.Errorf("%w: no step lowers the objective or the violation of the rows", method.ErrStalled)
	ErrWandering  = fmt.Errorf("%w: %d steps did not converge", method.ErrStalled, maxSteps)
)

// Run is the method for one Program. It is a method.Method that can start once.
type Run struct {
	*iterate
	system *system

	mu             float64
	zLower, zUpper []float64 // the multipliers of the bounds
	drift          []float64 // the slope that keeps a variable with one bound from leaving, over mu
	shift          float64   // the last that corrected the inertia

	step, rhs         []float64 // step is (dx, -dy)
	trial, trialValue []float64
	filter            filter
	restoration       *restoration // nil unless feasibility is being restored

	steps, setbacks, shortSteps int
	settled                     bool // the last step was too small to matter
	limit                       float64
	xi                          []float64

	// Err is the reason for which the run ended by itself, if it did.
	Err error
}

// NewRun prepares a run from x, which it moves inside the bounds.
func NewRun(p *Program, x []float64) *Run {
	r := &Run{
		iterate: newIterate(p, p.Point(x, nil)),
		zLower:  make([]float64, p.n), zUpper: make([]float64, p.n), drift: make([]float64, p.n),
		step: make([]float64, p.Dim()), rhs: make([]float64, p.Dim()), xi: make([]float64, p.Dim()),
		trial: make([]float64, p.n), trialValue: make([]float64, p.m+1),
	}
	// The push may leave the functions' domain, if that ends before a bound does.
	for push := boundPush; push > kernel.Epsilon; push *= boundPush {
		for j := range p.given {
			r.x[j] = r.inside(j, x[j], push)
		}
		if copy(r.point, p.Point(r.x[:p.given], nil)); r.differentiate(1) {
			break
		}
	}
	r.measureRows()
	for j := p.given; j < p.n; j++ {
		r.x[j] = r.inside(j, r.x[j], boundPush)
	}
	return r
}

func (r *Run) inside(j int, x, push float64) float64 {
	lower, upper := r.lower[j], r.upper[j]
	margin := func(bound float64) float64 { return push * min(max(r.typical[j], math.Abs(bound)), upper-lower) }
	if kernel.Finite(lower) {
		x = max(x, lower+margin(lower))
	}
	if kernel.Finite(upper) {
		x = min(x, upper-margin(upper))
	}
	return x
}

// Start begins the run at its Point, whatever that of the setup.
func (r *Run) Start(setup method.Setup) (_ method.Run, err error) {
	_, work := counter.Unwrap(setup.F)
	work.Enter(counter.InteriorPoint)
	r.system, r.Err = newSystem(r.Program, work)
	return r, nil
}

// Point returns the iterate.
func (r *Run) Point() method.Point { return method.Point{X: r.point, Xi: r.xi} }

// Step takes one step.
func (r *Run) Step() (float64, error) {
	if r.Err == nil {
		r.Err = r.advance()
	}
	if r.Err != nil && r.system != nil && r.system.work.Context.Err() != nil {
		return 0, nil // The caller sees its own limit.
	}
	return 0, r.Err
}

func (r *Run) advance() error {
	if r.steps++; r.steps == 1 {
		if err := r.begin(); err != nil {
			return err
		}
	}
	switch {
	case r.steps > maxSteps:
		return ErrWandering
	case r.restoration != nil:
		return r.restore()
	case kernel.MaxAbs(r.x[:r.given]) > r.limit && r.worstViolation() > clearlyInfeasible:
		r.beginRestoration()
		return r.restore()
	case kernel.MaxAbs(r.x[:r.given]) > r.limit:
		return method.ErrDiverged
	}
	if err := r.adjustBarrier(); err != nil {
		return err
	}
	if !r.jammed() {
		err := r.newtonStep(r.objectiveSize, r.leastShift())
		if err == nil && r.search() || err != nil && !errors.Is(err, errNoStep) {
			return err
		}
	}
	if r.worstViolation() > nearlyFeasible {
		r.beginRestoration()
		return r.restore()
	}
	if r.setbacks++; r.setbacks > maxSetbacks {
		return errNoStep
	}
	r.filter.clear()
	return r.estimateMultipliers()
}

// jammed reports whether the linearised rows can be met only by a huge step, or not within
// the bounds. The multipliers then grow without end, and the Hessian with them.
func (r *Run) jammed() bool {
	worst := r.worstViolation()
	return worst > clearlyInfeasible && r.hasOutsizedMultiplier() || worst > nearlyFeasible && r.shortSteps >= maxShortSteps
}

// leastShift turns the step towards steepest descent after searches have failed.
func (r *Run) leastShift() float64 {
	if r.setbacks == 0 {
		return 0
	}
	return firstShift * r.objectiveSize * math.Pow(100, float64(r.setbacks-1))
}

func (r *Run) begin() error {
	if !r.differentiate(1) {
		return fmt.Errorf("%w: a derivative at the start", method.ErrNotFinite)
	}
	r.objectiveSize = r.measureObjective()
	columns, _ := r.row(r.m)
	r.mu = firstBarrier * r.objectiveSize * min(1, barrierExcess*float64(len(columns)+1)/float64(r.n))
	r.limit = runaway * max(1, kernel.MaxAbs(r.x[:r.given]))
	r.setDrift()
	r.centre()
	r.relax()
	return r.estimateMultipliers()
}

func (r *Run) setDrift() {
	for j := range r.n {
		switch hasLower, hasUpper := kernel.Finite(r.lower[j]), kernel.Finite(r.upper[j]); {
		case hasLower && !hasUpper:
			r.drift[j] = damping / r.size(j)
		case hasUpper && !hasLower:
			r.drift[j] = -damping / r.size(j)
		}
	}
}

// adjustBarrier lowers mu while the barrier problem is solved. If the start was on
// too small a scale, it raises mu with the objective.
func (r *Run) adjustBarrier() error {
	grown := r.objectiveTerms()
	stale := grown > outgrown*r.objectiveSize
	if stale {
		r.mu *= grown / r.objectiveSize
		r.objectiveSize = grown
		r.setDrift()
	}
	for i := range r.m {
		growth := r.measureRow(i) / r.rowSize[i]
		stale = stale || growth > outgrown || growth < 1.0/outgrown
	}
	for r.settled || r.dualError() <= barrierTolerance*r.mu && r.worstViolation() <= barrierTolerance*r.mu/r.objectiveSize {
		share := r.mu / r.objectiveSize
		if share < leastBarrier {
			return errNoStep
		}
		r.mu *= min(slowShrink, max(math.Sqrt(share), fastShrink))
		r.settled, stale = false, true
	}
	if stale {
		r.objectiveSize = max(min(r.measureObjective(), max(r.objectiveSize, outgrown*grown)), r.mu)
		r.measureRows()
		r.relax()
	}
	return nil
}

// relax widens each inequality in proportion to mu, and begins a new filter. So there is
// an interior, and the multipliers stay bounded, even for xy <= 0 with x, y >= 0 (Hinder
// and Ye, "A one-phase interior point method for nonconvex optimization", 2018).
func (r *Run) relax() {
	for i, j := range r.slack {
		if j >= 0 && r.drift[j] != 0 {
			relaxation := math.Copysign(relaxedShare*r.mu/r.objectiveSize*r.rowSize[i], r.drift[j])
			r.value[i] += relaxation - r.relaxation[i]
			r.relaxation[i] = relaxation
		}
	}
	r.filter.reset(r.infeasibility(r.value))
}

// dualError returns the error in stationarity and complementarity of the barrier
// problem, in the units of the objective.
func (r *Run) dualError() (worst float64) {
	for j, x := range r.x {
		residual := r.reduced[j] + r.mu*r.drift[j] - r.zLower[j] + r.zUpper[j]
		worst = max(worst, (math.Abs(residual)-rounding*r.terms[j])*r.size(j))
		if z := r.zLower[j]; z > 0 {
			worst = max(worst, math.Abs(z*(x-r.lower[j])-r.mu)-rounding*z*math.Abs(x))
		}
		if z := r.zUpper[j]; z > 0 {
			worst = max(worst, math.Abs(z*(r.upper[j]-x)-r.mu)-rounding*z*math.Abs(x))
		}
	}
	return worst
}
