package strategy

import (
	"math"
	"slices"

	"github.com/extragrad/extragrad/internal/linalg/kernel"
	"github.com/extragrad/extragrad/internal/linalg/linear"
	"github.com/extragrad/extragrad/internal/problem/structure"
	"github.com/extragrad/extragrad/method"
)

const (
	// polishShare is the share of the iterations' cost that attempts may add.
	polishShare = 0.25

	// spareCost, about 0.1 ms, may be spent beyond that share, at the start and again
	// at the end. It is what makes small problems come out exact.
	spareCost = 1e6

	// Attempts are spaced by polishSpacing times the iterations so far.
	polishSpacing = 0.25

	// largestOrder limits one factorisation to about a third of a second.
	largestOrder = 2000
)

// tactics say how to polish one kind of F.
type tactics struct {
	first int // iterations before the first attempt, and at least between two

	// An attempt takes up to so many solves, each from where the last one ended, and
	// gives up after so many setbacks: solves that did not halve its residual.
	solves, setbacks int

	// leap bounds |x| as a multiple of the run's, or of 1.
	leap float64
}

var (
	// An affine F is solved in one step once the face is right.
	affineTactics = tactics{first: 8, solves: 12, setbacks: 2, leap: math.Inf(1)}

	// Any other F is left to mixing unless that is slow, as when the variables have
	// very different units. Newton's method then has some way to go. Its differences
	// cannot tell a singular Jacobian, so its leaps must stop short of where rounding
	// would hide the residual.
	generalTactics = tactics{first: 100, solves: 40, setbacks: 12, leap: 1e4}
)

// polished tries now and then to finish a run by linear solves. The run goes on
// undisturbed, so a failed attempt costs only its time.
type polished struct {
	method.Run
	newton  *newton
	tactics tactics

	trial, best *sample
	offered     bool // whether Point is best, and not the run's

	iterations, due int
	stepCost        float64
	credit          float64
}

// withPolish adds polish to a run, if the faces of T and the slopes of F are at hand.
func withPolish(s method.Setup, run method.Run) method.Run {
	n := len(s.X)
	p := &polished{Run: run, credit: spareCost}
	a, isAffine := affineOf(s)
	_, stored := a.m.(linear.Selector)
	switch {
	case stored && everyPiece(s, structure.Piece.Polyhedral):
		p.newton, p.tactics, p.stepCost = newNewton(s, entries{a.m}), affineTactics, a.stepCost()
	case !isAffine && n <= largestOrder && everyPiece(s, separable):
		p.newton, p.tactics, p.stepCost = newNewton(s, newDifferences(s)), generalTactics, vectorCost(n)
	default:
		return run
	}
	p.trial, p.best, p.due = newSample(n), newSample(n), p.tactics.first
	return p
}

func everyPiece(s method.Setup, is func(structure.Piece) bool) bool {
	return !slices.ContainsFunc(structure.Pieces(s.T, len(s.X)), func(p structure.Piece) bool { return !is(p) })
}

func separable(p structure.Piece) bool {
	_, ok := p.Prox.(structure.Separable)
	return ok
}

func (p *polished) Step() (float64, error) {
	estimate, err := p.Run.Step()
	p.iterations++
	p.credit += polishShare * p.stepCost
	p.offered = false
	if err != nil || p.iterations < p.due {
		return estimate, err
	}
	p.due = p.iterations + max(p.tactics.first, int(polishSpacing*float64(p.iterations)))
	if p.offered = p.attempt(); p.offered {
		return 0, nil
	}
	return estimate, nil
}

func (p *polished) Point() method.Point {
	if p.offered {
		return p.best.point()
	}
	return p.Run.Point()
}

// finish makes a last attempt on a run that has reached its tolerance, if F is affine.
func (p *polished) finish() (method.Point, bool) {
	if p.tactics != affineTactics {
		return method.Point{}, false
	}
	p.credit = max(p.credit, 0) + spareCost
	p.offered = p.attempt()
	return p.best.point(), p.offered
}

// attempt starts from Point, and reports whether it put a better one in best.
func (p *polished) attempt() bool {
	from := p.Point()
	copy(p.trial.x, from.X)
	p.newton.complete(p.trial, from.Fx)
	farthest := p.tactics.leap * max(kernel.Norm(from.X), 1)
	goal, improved := p.trial.residual/2, false
	for solves, setbacks := 0, 0; solves < p.tactics.solves && setbacks < p.tactics.setbacks; solves++ {
		order, last := p.newton.choose(p.trial), p.trial.residual
		cost := solveCost(order) + p.newton.slopes.cost(order) + p.stepCost
		if order > largestOrder || cost > p.credit {
			break
		}
		if p.credit -= cost; !p.newton.step(p.trial, farthest) {
			break
		}
		if p.trial.residual < goal {
			p.best.set(p.trial.point())
			goal, improved = p.trial.residual, true
		}
		if !(p.trial.residual < last/2) {
			setbacks++
		}
	}
	return improved
}
