package algebraic

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/extragrad/extragrad"
	"github.com/extragrad/extragrad/internal/expr"
	"github.com/extragrad/extragrad/internal/secondorder/barrier"
	"github.com/extragrad/extragrad/method"
	"github.com/extragrad/extragrad/prox"
)

const (
	// furtherDigits is the share of the tolerance at which an optimisation aims. The last
	// steps are cheap, and duals and degenerate variables lag behind the Accuracy.
	furtherDigits = 1e-3

	// furtherIterations is what those digits may cost, besides half as many again as it
	// took to reach the tolerance.
	furtherIterations = 20

	// maxRestarts is the number of further runs after one that fails, each from a point
	// perturbed by restartShare; and maxEscapes that after a saddle point, by escapeShare.
	maxRestarts, restartShare = 3, 0.5
	maxEscapes, escapeShare   = 5, 0.05
)

// finishing ends a run that is within tolerance.
type finishing struct {
	tolerance float64
	deadline  int
}

// overdue reports whether the run has had its further iterations.
func (f *finishing) overdue(iteration int, accuracy float64) bool {
	if f.deadline == 0 && accuracy <= f.tolerance {
		f.deadline = iteration + iteration/2 + furtherIterations
	}
	return f.deadline > 0 && iteration >= f.deadline
}

// smoothProgram returns m as a minimisation.
func (m Model) smoothProgram() (*barrier.Program, error) {
	g := m.graph()
	if m.Maximize {
		b, outputs := m.rebuild(len(m.Lower))
		outputs[m.objective()] = b.Apply(expr.Neg, outputs[m.objective()])
		g = b.Graph(outputs...)
	}
	return barrier.NewProgram(g, m.Lower, m.Upper, m.RowLower, m.RowUpper)
}

// rebuild returns the functions in a new builder, which may have further variables.
func (m Model) rebuild(variables int) (*expr.Builder, []expr.Node) {
	b, nodes := expr.NewBuilder(variables), make([]expr.Node, len(m.Lower))
	for j := range nodes {
		nodes[j] = b.Variable(j)
	}
	return b, b.Substitute(m.graph(), nodes)
}

// A descent is one run on the optimality conditions of a program.
type descent struct {
	best, last point
	variables  []float64 // the program's, at the last point
	feasible   bool      // at some point
	reason     error     // why it ended by itself, if it did
	message    string
}

// descend runs the barrier method, or the caller's, on a program from x. The function
// measure turns the program's variables and multipliers into a point of the model.
func (s *solver) descend(program *barrier.Program, start point, measure func(x, y []float64) point) (descent, error) {
	var d descent
	restore := func(z []float64) point {
		p := measure(program.Split(slices.Clone(z)))
		d.feasible = d.feasible || s.violation(p.x) <= s.settings.Tolerance
		return p
	}
	run, finish := barrier.NewRun(program, start.x), finishing{tolerance: s.settings.Tolerance}
	settings := s.next(run.Point().X, func(p extragrad.Progress) point { return restore(p.X) },
		func(p extragrad.Progress) bool { return finish.overdue(p.Iterations, p.Accuracy) })
	if settings.Method == nil {
		settings.Method, settings.Tolerance = run, furtherDigits*settings.Tolerance
	} else {
		settings.Start = program.Point(start.x, start.y)
	}
	result, err := extragrad.Solve(s.ctx, extragrad.Problem{
		F: program, T: prox.Box(program.Box()),
		Measure: func(z, _, _ []float64) float64 { return restore(z).accuracy },
	}, settings)
	if err != nil {
		return descent{}, err
	}
	s.count(result)
	d.variables, _ = program.Split(run.Point().X)
	d.best, d.last, d.reason, d.message = restore(result.X), restore(run.Point().X), run.Err, result.Message
	if result.Status == extragrad.Diverged {
		d.reason = method.ErrDiverged
	}
	return d, nil
}

func (s *solver) optimize() error {
	if s.isQuadraticProgram() {
		if settled, err := s.solveQuadratic(); settled || err != nil {
			return err
		}
	}
	program, err := s.smoothProgram()
	if err != nil {
		return err
	}
	var failures []descent
	for start := s.start; len(failures) == 0 || s.worthRestarting(failures); {
		d, err := s.descend(program, start, s.measuredInside)
		if err != nil {
			return err
		}
		if s.offer(d.best) {
			return s.confirm(program, d.best)
		}
		if failures = append(failures, d); d.feasible && s.preferable(d.last) {
			s.best = d.last
		}
		if s.limited() || s.diverged(d) || len(failures) == 1 && !d.feasible && s.proveInfeasible() || s.limited() {
			return nil
		}
		// By turns, go on from where it stopped and begin again.
		start.x = s.perturbed([][]float64{s.start.x, d.last.x}[len(failures)%2], restartShare, len(failures))
	}
	stuck := slices.DeleteFunc(slices.Clone(failures), func(d descent) bool { return !errors.Is(d.reason, barrier.ErrInfeasible) })
	if len(stuck) > 1 && !slices.ContainsFunc(failures, func(d descent) bool { return d.feasible }) {
		s.endInfeasible(stuck[0].last)
	} else {
		s.end(extragrad.Stalled, sentence(failures[0].message, s.worstRows(s.best.x), s.kinkHint()))
	}
	return nil
}

func (s *solver) worthRestarting(failures []descent) bool {
	wandered := len(failures) > 1 && errors.Is(failures[len(failures)-1].reason, barrier.ErrWandering)
	return s.settings.Method == nil && len(failures) <= maxRestarts && !wandered
}

// preferable reports whether p is feasible, and the best point is not or has a worse objective.
func (s *solver) preferable(p point) bool {
	return s.violation(p.x) <= s.settings.Tolerance && (s.violation(s.best.x) > s.settings.Tolerance || s.improves(p, s.best))
}

// measuredInside is measured, with fixed variables at their values.
func (s *solver) measuredInside(x, y []float64) point { return s.measured(s.clamped(x), y) }

func (s *solver) endInfeasible(least point) {
	s.best, s.locallyInfeasible = least, s.violation(least.x) > s.settings.Tolerance
	if !s.locallyInfeasible {
		s.end(extragrad.Stalled, "the rows can be met only just, so that there may be no multipliers")
		return
	}
	s.end(extragrad.Stalled, sentence("the model seems to have no solution: from several starts the violation of the rows has a local minimum above zero",
		s.worstRows(least.x)))
}

func (s *solver) kinkHint() string {
	if !s.graph().Kinked() {
		return ""
	}
	return "the model has abs, min, max or a condition, and an optimum on such a kink cannot be verified: write it with inequalities"
}

// diverged reports whether a run went to infinity along points that are feasible for
// their size, and if so makes that the outcome.
func (s *solver) diverged(d descent) bool {
	if !errors.Is(d.reason, method.ErrDiverged) {
		return false
	}
	s.functions.Values(s.values, s.start.x)
	before := s.values[s.objective()]
	if math.IsInf(s.violation(d.last.x), 1) || s.sense()*(s.values[s.objective()]-before) >= 0 {
		return false
	}
	for i, violation := range s.violations {
		if violation > s.settings.Tolerance*max(1, s.magnitudes[i]) {
			return false
		}
	}
	j, value := largest(d.last.x, 0)[0], s.values[s.objective()]
	course := fmt.Sprintf("the objective improved to %.6g as %s went to %.3g", value, s.variableName(j), d.last.x[j])
	if s.levelsOff(d.last.x, before-value) {
		s.end(extragrad.Stalled, "the optimum seems not to be attained: "+course)
	} else {
		s.end(extragrad.Diverged, "the model seems to be unbounded: "+course)
	}
	return true
}

// levelsOff reports whether doubling x, at which s has evaluated, would add next to nothing to a gain in the objective.
func (s *solver) levelsOff(x []float64, gain float64) bool {
	columns, slopes := s.row(s.objective())
	further := 0.0
	for k, j := range columns {
		further += math.Abs(slopes[k] * x[j])
	}
	return further < s.settings.Tolerance*math.Abs(gain)
}

// confirm applies the second-order test to a stationary point, and moves off one that
// fails it. Since the barrier method descends, a saddle point repels it once any
// symmetry is broken.
func (s *solver) confirm(program *barrier.Program, candidate point) error {
	for escapes := 0; ; escapes++ {
		s.best = candidate
		curvature, err := program.Curvature(s.ctx, program.Point(candidate.x, candidate.y), s.start.x)
		if err != nil && s.ctx.Err() == nil {
			return err
		}
		if err == nil && curvature == barrier.Nonnegative {
			s.end(extragrad.Solved, "")
			return nil
		}
		if s.limited() {
			return nil
		}
		if escapes == maxEscapes || s.settings.Method != nil {
			s.end(extragrad.Stalled, s.notOptimal())
			return nil
		}
		d, err := s.descend(program, point{x: s.perturbed(candidate.x, escapeShare*float64(escapes+1), escapes)}, s.measuredInside)
		switch {
		case err != nil || s.diverged(d):
			return err
		case d.best.accuracy <= s.settings.Tolerance && s.improves(d.best, candidate):
			candidate = d.best
		case s.preferable(d.last): // It is no optimum, and the next run may find one.
		case curvature == barrier.Doubtful && !s.limited():
			s.end(extragrad.Solved, "")
			return nil
		}
	}
}

// improves reports whether the objective is better at p than at q, by more than rounding
// and what the rows' violations may be worth.
func (s *solver) improves(p, q point) bool {
	objective := s.objective()
	s.violation(q.x)
	before, size := s.values[objective], s.magnitudes[objective]
	s.violation(p.x)
	return s.sense()*(before-s.values[objective]) > furtherDigits*s.settings.Tolerance*max(size, s.magnitudes[objective])
}
