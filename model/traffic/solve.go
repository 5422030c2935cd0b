package traffic

import (
	"context"
	"slices"

	"github.com/extragrad/extragrad"
	"github.com/extragrad/extragrad/operator"
)

// Solve finds the equilibrium. The tolerances bound the relative gap.
//
// Progress is called after each search for routes, with link flows as X.
// Iterations and Evaluations count the work on the routes between the searches.
// Settings.Start holds link flows. They do not say who travels where, so they
// only set the costs at which the first routes are chosen.
//
// A named method sees F scaled to a Lipschitz constant of about 1. It must be one
// that takes a nonlinear F.
func (n Network) Solve(ctx context.Context, settings extragrad.Settings) (Solution, error) {
	a, err := newAssignment(n)
	if err != nil {
		return Solution{}, err
	}
	if err := n.validateSettings(ctx, settings); err != nil {
		return Solution{}, err
	}
	// Until the trips are loaded and measured there is no answer to stop with.
	opening := context.WithoutCancel(ctx)
	if err := a.load(opening, settings.Start); err != nil {
		return Solution{}, err
	}
	first, err := a.survey(opening)
	if err != nil {
		return Solution{}, err
	}
	r := newRounds(a, settings, first)
	status, message, err := r.run(ctx)
	if err != nil {
		return Solution{}, err
	}
	s := r.best
	s.Status, s.Message, s.Iterations, s.Evaluations = status, message, r.iterations, r.evaluations
	return a.withClosedCosts(s), nil
}

// Check measures any link flows without solving. The Status is left zero.
//
// Link flows do not say who travels where. Check confirms that they balance at
// every node and cost as much as the cheapest routes, but not that they can be
// split into routes between the right ends.
func (n Network) Check(flows []float64) (Solution, error) {
	a, err := newAssignment(n)
	if err != nil {
		return Solution{}, err
	}
	if err := n.validateFlows("the solution", flows); err != nil {
		return Solution{}, err
	}
	s, err := a.measure(context.Background(), slices.Clone(flows), func(int, float64, []float64) {})
	if err != nil {
		return Solution{}, err
	}
	return a.withClosedCosts(s), nil
}

// validateSettings has the solver check the settings on a problem that is solved
// already, since a network may need no round at all.
func (n Network) validateSettings(ctx context.Context, settings extragrad.Settings) error {
	if settings.Start != nil {
		if err := n.validateFlows("Settings.Start", settings.Start); err != nil {
			return err
		}
	}
	settings.Start, settings.Progress = nil, nil
	identity := operator.Func(1, func(dst, x []float64) { copy(dst, x) })
	_, err := extragrad.Solve(ctx, extragrad.Problem{F: identity, Lipschitz: scaledLipschitz}, settings)
	return err
}
