package method

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/extragrad/extragrad/internal/problem/control"
)

// epochs runs a family. Without Restart or Adaptive there is a single epoch.
type epochs struct {
	*core
	family  family
	options Options

	// k counts the iterations of this epoch, and total those of the run.
	k, total int

	rule    control.Step
	restart control.Restart

	// largestL is the largest working constant that rho leaves in the proven range.
	largestL float64

	// pastY is the last iteration's y, and pastFy is F there. An adaptive run measures
	// slopes from it where the direction does without Fx.
	pastY, pastFy []float64
}

// startFamily is the Start method of every family. hasStep says whether the
// caller set a parameter that scales with L.
func startFamily(name string, o Options, f family, s Setup, hasStep bool) (Run, error) {
	e := &epochs{core: f.common(), family: f, options: o}
	if err := e.start(s, hasStep); err != nil {
		return nil, fmt.Errorf("method: %s: %w", name, err)
	}
	return e, nil
}

func (e *epochs) start(s Setup, hasStep bool) error {
	if err := errors.Join(s.check(), e.options.check()); err != nil {
		return err
	}
	if e.options.Adaptive && hasStep {
		return errors.New("an adaptive run chooses eta, beta, gamma and lambda itself")
	}
	L, err := e.firstConstant(s, hasStep)
	if err != nil {
		return err
	}
	if err := e.admit(L, s.Rho); err != nil {
		return err
	}
	if e.options.Adaptive {
		e.largestL = e.largestAdmissible(L, s.Rho)
		if e.custom != nil || e.direction == Past {
			e.pastY, e.pastFy = vector(len(s.X)), vector(len(s.X))
		}
	}
	e.allocate(s)
	e.rule.L = L
	e.family.tune(L, s.Rho)
	s.first(e.now.x, e.now.xi, e.eta)
	e.beginEpoch(s.Rho)
	return nil
}

// firstConstant returns the L that the run starts with.
func (e *epochs) firstConstant(s Setup, hasStep bool) (float64, error) {
	if e.options.Adaptive && s.Lipschitz == 0 {
		x, fx := vector(len(s.X)), vector(len(s.X))
		s.T.Resolve(x, s.X, control.TinyStep)
		s.F.Apply(fx, x)
		probe, _ := control.NewProbe(s.F, s.T, x, fx)
		return cmp.Or(probe.L, 1), nil
	}
	L, err := s.lipschitz()
	if err != nil && e.options.Unchecked && hasStep {
		// The step stands in for L in the remaining defaults.
		e.family.tune(1, 0)
		step := e.eta
		if e.family.tune(2, 0); step == e.eta {
			return 1 / step, nil
		}
	}
	return L, err
}

// admit checks the parameters for the given constants.
func (e *epochs) admit(L, rho float64) error {
	e.family.tune(L, rho)
	g := e.family.guarantee()
	if !e.options.Unchecked {
		if err := g.Admissible(); err != nil {
			return err
		}
	}
	if err := g.checkFinite(); err != nil {
		return err
	}
	if e.eta <= 0 {
		return fmt.Errorf("eta = %g must be positive", e.eta)
	}
	return nil
}

// largestAdmissible searches upwards from an admissible L, by ever smaller
// factors, to within a few parts in a thousand.
func (e *epochs) largestAdmissible(L, rho float64) float64 {
	if rho == 0 {
		return control.Steepest
	}
	for stride := 1e6; stride > 1e-3; stride /= 2 {
		for L < control.Steepest && e.admit(L*(1+stride), rho) == nil {
			L *= 1 + stride
		}
	}
	return L
}

func (e *epochs) Step() (float64, error) {
	e.family.advance(float64(e.k))
	e.k++
	e.total++
	if e.options.Adaptive && !e.slopeAccepted() {
		return e.retreat()
	}
	if e.custom != nil {
		if err := e.verifyCustom(e.total); err != nil {
			return 0, err
		}
	}
	residual, err := checkEstimate(e.residual())
	if err != nil {
		return residual, err
	}
	if e.options.Restart && e.restart.Due(residual) || e.options.Adaptive && e.rule.Slack() && e.rule.L > control.Flattest {
		e.rule.Relax()
		e.beginEpoch(e.rho)
	}
	return residual, nil
}

func (e *epochs) slopeAccepted() bool {
	x, fx := e.pastY, e.pastFy
	if e.usesFx() {
		x, fx = e.now.x, e.now.fx
	}
	accepted := e.rule.Accept(x, e.y, fx, e.fy)
	copy(e.pastY, e.y)
	copy(e.pastFy, e.fy)
	return accepted
}

// retreat takes back a rejected iteration and starts an epoch with a shorter step.
func (e *epochs) retreat() (float64, error) {
	e.now, e.before = e.before, e.now
	e.k--
	if e.L >= e.largestL {
		return 0, fmt.Errorf("%w: F is steeper than rho allows, or not finite, at every step tried", ErrStalled)
	}
	e.rule.L = min(e.rule.L, e.largestL)
	e.beginEpoch(e.rho)
	return e.residual(), nil
}

// beginEpoch starts the family afresh at the current iterate.
func (e *epochs) beginEpoch(rho float64) {
	e.family.tune(e.rule.L, rho)
	e.begin()
	copy(e.pastY, e.now.x)
	copy(e.pastFy, e.now.fx)
	e.k = 0
	e.restart.Begin(e.residual())
}

// Resume starts an epoch of an adaptive run at another point, whose Fx is known,
// with other constants. It is how the default method hands over without allocating.
func (e *epochs) Resume(p Point, lipschitz, rho float64) {
	copy(e.now.x, p.X)
	copy(e.now.xi, p.Xi)
	copy(e.now.fx, p.Fx)
	e.now.hasFx = true
	e.largestL = min(1/(2*rho), control.Steepest)
	e.rule = control.Step{L: lipschitz}
	e.beginEpoch(rho)
}

func (e *epochs) Point() Point {
	p := Point{X: e.now.x, Xi: e.now.xi}
	if e.now.hasFx {
		p.Fx = e.now.fx
	}
	return p
}
