package newton

import (
	"errors"
	"fmt"
	"slices"

	"github.com/extragrad/extragrad/internal/linalg/factor"
	"github.com/extragrad/extragrad/internal/linalg/kernel"
	"github.com/extragrad/extragrad/internal/problem/counter"
	"github.com/extragrad/extragrad/internal/problem/structure"
	"github.com/extragrad/extragrad/method"
)

// The ways in which a phase ends.
var (
	errNotApplicable = errors.New("the attempt does not suit the problem")
	errSlow          = errors.New("the steps gain too little")
	errLocalMinimum  = errors.New("no step lowers the residual")
	errRounding      = errors.New("the residual is down to the rounding error of F")
	errTooDense      = errors.New("a Jacobian by differences would not fit in memory")
)

const (
	// A point whose residual is excursion times that of the start is not shown to the caller,
	// who would take it for divergence.
	excursion = 100

	// Restarts go on until there have been mostRestarts, or they have cost restartWork.
	mostRestarts, restartWork = 48, 1e10
)

// iterate is the point that the phases move, with what they share.
type iterate struct {
	*system
	at     point
	merit  *merit
	matrix *matrix

	undefined []float64 // a point at which the last step of a descent found F not finite
}

// Run is Newton's method under way. It is a method.Run.
type Run struct {
	iterate
	start, best  point
	bestResidual float64

	attempts  int // begun so far
	current   attempt
	phase     phase
	planSpent float64
	last      bool // whether the current attempt is lastAttempt
	rounded   bool // whether the run ended at a root, but for rounding

	shown  point
	fx, xi []float64
}

// Start begins a run, or reports false if T is not a box. F must be finite at s.X.
func Start(s method.Setup) (*Run, bool) {
	b, ok := boxOf(s.T, len(s.X))
	if !ok {
		return nil, false
	}
	var given structure.Jacobian
	source, _ := counter.Unwrap(s.F)
	if d, ok := source.(structure.Differentiable); ok {
		given = d.Jacobian()
	}
	sys := newSystem(s, b)
	r := &Run{iterate: iterate{system: sys, at: sys.newPoint(), merit: newMerit(sys), matrix: &matrix{jacobian: newJacobian(sys, given)}}}
	for j, k := range sys.columns {
		r.at.x[j] = s.X[k]
	}
	r.evaluate(r.at)
	r.start, r.best, r.shown, r.bestResidual = r.at.clone(), r.at.clone(), r.at.clone(), r.residual(r.at)
	return r, true
}

// Step implements method.Run.
func (r *Run) Step() (float64, error) {
	for {
		if r.work.Context.Err() != nil {
			return 0, nil // The caller's loop says which limit it was.
		}
		r.work.Enter(counter.Newton)
		var err error
		if r.phase == nil {
			err = r.begin()
		}
		if err == nil && (r.residual(r.at) > 0 || r.bestResidual == 0) { // A new origin may be a root.
			err = r.phase.step()
		}
		if err == nil {
			r.show()
			return 0, nil
		}
		if err = r.recover(err); err != nil {
			r.shown.set(r.best)
			return 0, err
		}
	}
}

// begin opens the next attempt.
func (r *Run) begin() (err error) {
	k := r.attempts - len(plan)
	r.attempts++
	switch {
	case r.m == 0 || r.n == 0 || k >= mostRestarts || k >= 0 && r.spent > r.planSpent+restartWork:
		r.current, r.last = lastAttempt, true
	case k < 0:
		r.current, r.planSpent = plan[r.attempts-1], r.spent
	default:
		r.current = restarts[k/3%len(restarts)]
	}
	switch r.current.from {
	case fromStart:
		r.at.set(r.start)
	case fromBest:
		r.at.set(r.best)
	case fromZero:
		clear(r.at.x)
		if kernel.Clamp(r.at.x, r.at.x, r.lower, r.upper); slices.Equal(r.at.x, r.start.x) || !r.evaluate(r.at) {
			return errNotApplicable
		}
	case fromRandom:
		if r.scatter(r.at.x, r.start.x, r.best.x, k); !r.evaluate(r.at) {
			return errNotApplicable
		}
	}
	if r.current.opening == nil {
		r.phase = newDescent(&r.iterate, r.current.style)
		return nil
	}
	r.phase, err = r.current.opening(&r.iterate, r.current.style)
	return err
}

// recover chooses what follows a phase that has ended. Its error ends the run.
func (r *Run) recover(err error) error {
	_, descended := r.phase.(*descent)
	switch {
	case errors.Is(err, factor.ErrTooLarge), errors.Is(err, errTooDense):
		r.work.Note("Newton's method was given up: " + err.Error())
		return fmt.Errorf("%w: %w", method.ErrStalled, err)
	case r.last:
		return fmt.Errorf("%w: %s", method.ErrStalled, r.diagnose(err))
	case errors.Is(err, errRounding) && descended && r.current.style.scaling != relative:
		r.current.style = style{scaling: relative, monotone: true, patience: 1}
		r.phase = newDescent(&r.iterate, r.current.style)
	case errors.Is(err, errRounding) && descended && r.bestResidual < 1e-9*r.residual(r.start):
		r.rounded = true
		return fmt.Errorf("%w: %w", method.ErrStalled, err)
	case descended || r.phase == nil:
		r.phase = nil
	default:
		r.phase = newDescent(&r.iterate, r.current.style)
	}
	return nil
}

// show prepares the point for the caller, whose residual counts a variable as on its
// bound only if it is exactly there.
func (r *Run) show() {
	r.shown.set(r.at)
	if r.merit.snap(r.shown) && !(r.evaluate(r.shown) && r.residual(r.shown) < r.residual(r.at)) {
		r.shown.set(r.at)
	}
	if residual := r.residual(r.shown); residual < r.bestResidual {
		r.best.set(r.shown)
		r.bestResidual = residual
	} else if residual > excursion*r.residual(r.start) {
		r.shown.set(r.best)
	}
}

// Point implements method.Run. The caller finds the best xi of a box for itself.
func (r *Run) Point() method.Point {
	r.fx = append(r.fx[:0], r.slope...)
	kernel.Scale(r.fx, -1, r.fx)
	for i, k := range r.rows {
		r.fx[k] += r.shown.f[i]
	}
	return method.Point{X: r.expand(r.shown.x), Xi: r.slope, Fx: r.fx}
}
