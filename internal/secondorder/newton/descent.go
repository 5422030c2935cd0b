package newton

import (
	"errors"
	"math"

	"github.com/extragrad/extragrad/internal/linalg/factor"
	"github.com/extragrad/extragrad/internal/linalg/kernel"
)

const (
	// sufficient is the share of the fall that the linear model predicts which a step must achieve.
	sufficient = 1e-4

	// A step is held against the worst of the last remembered points: Grippo, Lampariello
	// and Lucidi, "A nonmonotone line search technique for Newton's method" (1986).
	remembered = 5

	// A line search tries this many lengths before the direction is given up.
	newtonTrials, dampedTrials = 10, 4

	// dampings is how often a step is damped further before the point counts as a local minimum.
	dampings = 8

	// A step that fails while it is over longStep times the size of the variables is cut to
	// the square root of that ratio, and any other in half.
	longStep = 10

	// Two steps whose gains differ by less than the share steadiness show linear convergence.
	steadiness = 0.05

	// A second whole step would land on the vertex of a parabola, between its two roots,
	// where the Jacobian is singular. An extension stops short of that.
	firstExtension = 0.9

	// progress is the fall in the merit that renews an iteration's patience.
	progress = 0.8

	// An x that has grown farthest times over, to no avail, is on its way to infinity.
	farthest = 1e8

	// A descent takes at most longestDescent times its patience in steps, and a path longestPath times.
	longestDescent, longestPath = 12, 15

	// A variable keeps at least the share clearance of its distance from a bound that it is not to touch.
	clearance = 0.01

	// At roundingLevel, a scaled row is zero but for rounding.
	roundingLevel = 4 * kernel.Epsilon

	// Old factors serve again after a step that cut the merit to chordContraction of it, if new
	// ones would cost chordSaving times a step with the old.
	chordContraction, chordSaving = 0.1, 10
)

// style is a choice among the variants of the descent. Each solves problems that the others do not.
type style struct {
	scaling  scaling
	interior bool // keeps off the bounds also where complementarity allows them
	monotone bool
	damped   bool // takes no pure Newton steps
	natural  bool // judges a point by the length of the Newton step from it
	reckless bool // takes every step at which F is defined
	patience int  // the steps allowed without progress
}

// descent is the semismooth Newton method of Munson, Facchinei, Ferris, Fischer and
// Kanzow, "The semismooth algorithm for large scale complementarity problems" (2001). It
// searches along the projected Newton step, and where that is singular or fails, along
// Levenberg-Marquardt steps.
type descent struct {
	*iterate
	style

	damping    float64 // delta over |Phi|, or zero for Newton steps
	recent     []point
	mark       point                            // where progress was last seen
	markLength float64                          // of the Newton step there
	idle       int                              // steps since then
	least      struct{ size, residual float64 } // of x and F, where the residual was least
	halvings   int                              // steps that halved the least residual
	steps      int
	ratio      float64 // by which the last Newton step cut the merit
	factored   bool    // whether that step left its LU factors
	chord      bool    // whether the next step may use the last factors

	trial              point
	phi, trialPhi, dir []float64
}

func newDescent(it *iterate, s style) *descent {
	it.merit.proximal = 0
	d := &descent{
		iterate: it, style: s, mark: it.at.clone(), trial: it.newPoint(),
		phi: make([]float64, it.m), trialPhi: make([]float64, it.m), dir: make([]float64, it.n),
	}
	d.least.size, d.least.residual = max(kernel.MaxAbs(it.at.x), 1), it.residual(it.at)
	return d
}

func (d *descent) step() error {
	if d.chord && d.chordStep() {
		return nil
	}
	if err := d.matrix.update(d.at); err != nil {
		return err
	}
	if d.idle == 0 || d.natural {
		d.merit.rescale(d.scaling, d.matrix.jacobian, d.at)
	}
	d.undefined = nil
	if err := d.advance(); err != nil {
		return err
	}
	d.steps, d.idle = d.steps+1, d.idle+1
	size, residual := max(kernel.MaxAbs(d.at.x), 1), d.residual(d.at)
	if halved := residual < d.least.residual/2; d.progressed() || halved {
		d.mark.set(d.at)
		if d.idle = 0; halved {
			d.halvings++
		}
	}
	if residual < d.least.residual {
		d.least.size, d.least.residual = size, residual
	}
	// The merit can fall all the way to infinity, as the units grow with x.
	escapes := size > farthest*d.least.size || d.steps > 1 && d.matrix.flat()
	if d.idle > d.patience || d.steps-d.halvings > longestDescent*d.patience || escapes {
		return errSlow
	}
	return nil
}

// progressed reports whether the step has gained enough on the mark.
func (d *descent) progressed() bool {
	if !d.natural || d.damping > 0 {
		return kernel.Norm(d.trialPhi) <= progress*d.merit.norm(d.phi, d.mark)
	}
	length := kernel.Norm(d.dir)
	if d.steps > 1 && length > progress*d.markLength {
		return false
	}
	d.markLength = length
	return true
}

// advance takes one step on the merit as it is scaled. The Jacobian is up to date.
func (d *descent) advance() error {
	norm := d.merit.norm(d.phi, d.at)
	if d.scaling != unscaled && kernel.MaxAbs(d.phi) <= roundingLevel || norm == 0 {
		return errRounding
	}
	d.matrix.assemble(d.merit.column, func(i int) (float64, float64) {
		_, byX, byF := d.merit.entry(i, d.at)
		return byX, byF * d.merit.row[i]
	})
	d.factored = false
	if d.damping == 0 {
		if done, err := d.newtonStep(norm); done || err != nil {
			return err
		}
	}
	return d.dampedStep(norm)
}

// newtonStep reports whether it found a step. If not, it chooses the first damping.
func (d *descent) newtonStep(norm float64) (done bool, err error) {
	radius := math.Sqrt(float64(d.n))
	if !d.damped {
		err = d.matrix.step(d.dir, d.phi, d.leastSquares)
		if err != nil && !errors.Is(err, factor.ErrSingular) {
			return false, err
		}
		if err == nil {
			if t := d.search(norm, d.reference(norm), newtonTrials); t > 0 {
				ratio := kernel.Norm(d.trialPhi) / norm
				d.factored = d.m == d.n && d.matrix.failure == nil
				d.chord = t == 1 && d.factored && ratio < chordContraction && d.chordPays()
				if t == 1 && math.Abs(ratio-d.ratio) < steadiness*ratio && ratio > chordContraction {
					d.extend()
				}
				d.ratio = ratio
				return true, nil
			}
			radius = min(radius, kernel.Norm(d.dir)/longStep)
		}
	}
	d.damping = 1 / radius
	return false, nil
}

// dampedStep takes a Levenberg-Marquardt step. Its delta is in proportion to |Phi|, which
// keeps the convergence quadratic also where solutions are not isolated: Yamashita and
// Fukushima, "On the rate of convergence of the Levenberg-Marquardt method" (2001).
func (d *descent) dampedStep(norm float64) error {
	for range dampings {
		delta := max(d.damping*norm, d.matrix.leastDamping())
		if !kernel.Finite(delta) {
			break
		}
		err := d.leastSquares(d.dir, delta)
		if errors.Is(err, factor.ErrSingular) {
			d.damping = 100 * delta / norm
			continue
		} else if err != nil {
			return err
		}
		predicted := d.predict(norm)
		if predicted <= 1e-12*norm {
			break
		}
		switch t := d.search(norm, norm, dampedTrials); {
		case t == 0:
			d.damping = 10 * delta / norm
			continue
		case t < 1:
			d.damping /= math.Sqrt(t)
		case norm-kernel.Norm(d.trialPhi) < predicted/4:
			d.damping *= 2
		case predicted > 0.9*norm && !d.damped:
			d.damping = 0
		default:
			d.damping /= 3
		}
		return nil
	}
	if kernel.MaxAbs(d.phi) <= 1e3*roundingLevel && d.scaling != unscaled {
		return errRounding
	}
	return errLocalMinimum
}

// leastSquares sets dst to a damped step that respects the bounds. As in Coleman
// and Li's scaling, a variable has less freedom the nearer it is to the bound that it heads for.
func (d *descent) leastSquares(dst []float64, delta float64) error {
	freedom := make([]float64, d.n)
	kernel.Fill(freedom, 1)
	d.matrix.mulT(dst, d.phi)
	kernel.Scale(dst, -1, dst)
	for c, heading := range dst {
		if d.room(c, heading) == 0 {
			freedom[c] = 0
		}
	}
	for range 3 {
		if err := d.matrix.damped(dst, d.phi, freedom, delta); err != nil {
			return err
		}
		blocked := false
		for c, step := range dst {
			if room := d.room(c, step); room < math.Abs(step)/2 && math.Abs(step) > 1e-3*kernel.MaxAbs(dst) {
				freedom[c] *= math.Sqrt(room / math.Abs(step))
				blocked = true
			}
		}
		if !blocked || d.natural && d.damping == 0 {
			break
		}
	}
	return nil
}

// room returns the scaled distance of variable c from the bound that lies in the given direction.
func (d *descent) room(c int, heading float64) float64 {
	if heading < 0 {
		return (d.at.x[c] - d.lower[c]) / d.merit.column[c]
	}
	return (d.upper[c] - d.at.x[c]) / d.merit.column[c]
}

// predict returns the fall in the merit that the linear model gives for the direction.
func (d *descent) predict(norm float64) float64 {
	d.matrix.mul(d.trialPhi, d.dir)
	return norm - kernel.NormOfSum(d.phi, d.trialPhi)
}

// reference returns the merit that a Newton step must beat, and remembers the point.
func (d *descent) reference(norm float64) float64 {
	if d.reckless {
		return math.MaxFloat64
	}
	if d.monotone || d.idle > d.patience/2 {
		return norm
	}
	for _, p := range d.recent {
		norm = max(norm, min(d.merit.norm(d.trialPhi, p), longStep*kernel.Norm(d.phi)))
	}
	if len(d.recent) < remembered {
		d.recent = append(d.recent, d.at.clone())
	} else {
		d.recent[d.steps%remembered].set(d.at)
	}
	return norm
}

// search moves along the direction, bent at the bounds, to a point whose merit is
// sufficiently below the reference. It returns the share of the step taken, or zero.
func (d *descent) search(norm, reference float64, trials int) float64 {
	predicted := d.predict(norm)
	if !(predicted > 0) || kernel.FirstNotFinite(d.dir) >= 0 {
		return 0
	}
	t, length := 1.0, kernel.MaxAbs(d.dir)
	for trials > 0 {
		if d.try(t, norm) && d.accepts(t, reference-sufficient*t*predicted) {
			d.at.set(d.trial)
			return t
		}
		if t*length > longStep {
			t /= math.Sqrt(t * length)
		} else {
			t, trials = t/2, trials-1
		}
	}
	return 0
}

// accepts reports whether the trial point, at the share t of the direction, is good enough.
//
// The natural test is Deuflhard's, in "Newton Methods for Nonlinear Problems" (2004): the
// step that the same factors give from there must be shorter. It lets a start that is orders
// of magnitude too small grow geometrically, where the merit hardly sees a gain.
func (d *descent) accepts(t, merit float64) bool {
	norm := d.merit.norm(d.trialPhi, d.trial)
	if !d.natural || d.damping > 0 {
		return norm <= merit
	}
	next := make([]float64, d.n)
	return d.matrix.repeat(next, d.trialPhi) == nil && kernel.Norm(next) <= (1-t/4)*kernel.Norm(d.dir)
}

// try evaluates the trial point at the share t of the direction, and reports whether F is
// defined there. A bound at which it is not is approached instead of touched.
func (d *descent) try(t, norm float64) bool {
	for _, cautious := range []bool{d.interior, true} {
		touches := false
		for c, x := range d.at.x {
			keep := only(cautious || d.limited[c], min(clearance, norm))
			d.trial.x[c] = d.inside(c, x, t*d.dir[c]*d.merit.column[c], keep)
			touches = touches || d.trial.x[c] != x && (d.trial.x[c] == d.lower[c] || d.trial.x[c] == d.upper[c])
		}
		if finite := d.evaluate(d.trial); finite || !touches || cautious {
			if !finite && kernel.MaxAbs(d.trial.x) < math.MaxFloat64 {
				d.undefined = append(d.undefined[:0], d.trial.x...)
			}
			return finite
		}
	}
	return false
}

// extend goes on along the direction, ever faster, while the merit falls. Far up an
// exponential or a high power, each Newton step gains only a constant factor.
func (d *descent) extend() {
	norm := kernel.Norm(d.trialPhi)
	for t := firstExtension; d.try(t, norm); t *= 2 {
		next := d.merit.norm(d.phi, d.trial)
		if !(next < norm/2) {
			return
		}
		norm = next
		d.at.set(d.trial)
		copy(d.trialPhi, d.phi)
	}
}

func (d *descent) chordPays() bool {
	cost := d.matrix.square.Cost()
	return cost.Factorize+d.matrix.cost() > chordSaving*(cost.Solve+d.call)
}

// chordStep takes a step with the last factors, if that still converges fast.
func (d *descent) chordStep() bool {
	norm := d.merit.norm(d.phi, d.at)
	kernel.Scale(d.dir, -1, d.phi)
	d.matrix.square.Solve(d.dir)
	d.spent += d.matrix.square.Cost().Solve
	if d.chord = d.try(1, norm) && d.merit.norm(d.trialPhi, d.trial) < 2*chordContraction*norm; d.chord {
		d.at.set(d.trial)
		d.mark.set(d.at)
	}
	return d.chord
}
