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
	furtherIterations = 10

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

func (f *finishing) done(iteration int, accuracy float64) bool {
	if f.deadline == 0 && accuracy <= f.tolerance {
		f.deadline = iteration + iteration/2 + furtherIterations
	}
	return f.deadline > 0 && (iteration >= f.deadline || accuracy <= furtherDigits*f.tolerance)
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
	best    point
	last    []float64 // the variables at its end
	reason  error     // why it ended by itself, if it did
	message string
}

// descend runs the barrier method, or the caller's, on a program from x. The function
// measure turns the program's variables and multipliers into a point of the model.
func (s *solver) descend(program *barrier.Program, start point, measure func(x, y []float64) point) (descent, error) {
	restore := func(z []float64) point { return measure(program.Split(slices.Clone(z))) }
	run, finish := barrier.NewRun(program, start.x), finishing{tolerance: s.settings.Tolerance}
	settings := s.next(run.Point().X, func(p extragrad.Progress) point { return restore(p.X) },
		func(p extragrad.Progress) bool { return finish.done(p.Iterations, p.Accuracy) })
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
	return descent{best: restore(result.X), last: run.Variables(), reason: run.Err, message: result.Message}, nil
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
	var first descent
	start, infeasible := s.start, true
	for restarts := 0; restarts <= maxRestarts; restarts++ {
		d, err := s.descend(program, start, s.measuredInside)
		if err != nil {
			return err
		}
		if s.offer(d.best) {
			return s.confirm(program, d.best)
		}
		if restarts == 0 {
			first = d
		}
		if s.limited() || s.diverged(d) || restarts == 0 && s.settings.Method == nil && s.proveInfeasible() || s.limited() {
			return nil
		}
		if infeasible = infeasible && errors.Is(d.reason, barrier.ErrInfeasible); s.settings.Method != nil {
			break
		}
		// By turns, go on from where it stopped and begin again.
		start.x = s.perturbed([][]float64{d.last, s.start.x}[restarts%2], restartShare, restarts)
	}
	if infeasible {
		s.endInfeasible(s.measuredInside(first.last, s.start.y))
	} else {
		s.end(extragrad.Stalled, sentence(first.message, s.worstRows(s.best.x), s.kinkHint()))
	}
	return nil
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
	if math.IsInf(s.violation(d.last), 1) || s.sense()*(s.values[s.objective()]-before) >= 0 {
		return false
	}
	for i, violation := range s.violations {
		if violation > s.settings.Tolerance*max(1, s.magnitudes[i]) {
			return false
		}
	}
	j := largest(d.last, 0)[0]
	s.end(extragrad.Diverged, fmt.Sprintf("the model seems to be unbounded: the objective improved to %.3g as %s went to %.3g",
		s.values[s.objective()], s.variableName(j), d.last[j]))
	return true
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
