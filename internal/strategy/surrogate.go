package strategy

import (
	"math"

	"github.com/extragrad/extragrad/internal/linalg/kernel"
	"github.com/extragrad/extragrad/internal/linalg/linear"
	"github.com/extragrad/extragrad/internal/problem/structure"
	"github.com/extragrad/extragrad/method"
	"github.com/extragrad/extragrad/operator"
)

const (
	// largeEntries is the size from which a matrix is worth copying, and singleEntries
	// that from which the copy is rounded: in float64 it would spill a core's cache.
	largeEntries, singleEntries = 50_000, 150_000

	// A review is a product with the whole matrix, which drives the copy out of the
	// cache and so costs as much as reviewCost products. The work between reviews is
	// the geometric mean of that and all work so far, which balances their cost against
	// running on in vain. One comes sooner if the estimate has fallen by reviewFall.
	reviewCost, reviewFall = 3, 30

	// A copy is outgrown when the true residual is this many times its own.
	outgrown = 1.5

	// The working set may shrink mostShrinks times, to shrinkShare of its entries or
	// less. After that it only grows, so the changes end.
	mostShrinks, shrinkShare = 8, 0.6

	// sparseShare of the coordinates is a working set to begin with at once.
	sparseShare = 0.25

	// roundingAfter is the number of iterations that shows a copy of the whole matrix
	// in float32 will pay. It costs about four.
	roundingAfter = 12

	// correctionGain is what a rounded copy must gain between corrections to be kept.
	correctionGain = 10
)

// surrogate steps a cheaper copy of a large dense problem: restricted to a working
// set of coordinates, and rounded to float32. The copy's offset makes it agree with
// F at the point where it starts. Reviews with the true F decide when to change it,
// and theirs are the only points passed on.
type surrogate struct {
	whole *stage
	start func(affine) method.Run
	at    *sample // the last review
	stale bool    // whether the copy has moved since

	part   *stage // whole itself, if there is no copy
	run    method.Run
	set    []int // nil for all
	single bool
	inner  *sample

	iterations, shrinks int
	exactOnly           bool    // whether copies have failed
	work, due           float64 // so far, and at the next review
	estimate            float64 // at the last review
	corrected           float64 // the residual at which the offset was set
}

// stage is the whole problem or a copy.
type stage struct {
	*face
	problem affine
}

func newStage(a affine) *stage { return &stage{newFace(a.Setup), a} }

func (a affine) worthCopying() bool {
	_, selector := a.m.(linear.Selector)
	return selector && dense(a.m) && a.m.Entries() >= largeEntries
}

func newSurrogate(a affine, fx []float64, start func(affine) method.Run) *surrogate {
	s := &surrogate{whole: newStage(a), start: start, at: newSample(len(a.q)), estimate: math.Inf(1)}
	if s.part = s.whole; s.startsSparse(fx) {
		s.copyOut(s.whole.workingSet(nil))
	} else {
		s.run, s.stale = start(a), true
	}
	return s
}

// startsSparse reports whether the start, or a better vertex that it leaves in at,
// has so few free coordinates that the whole problem need never be stepped.
func (s *surrogate) startsSparse(fx []float64) bool {
	if !s.whole.nearest.Complete() {
		return false
	}
	copy(s.at.x, s.whole.problem.X)
	s.whole.complete(s.at, fx)
	s.whole.preferVertices(s.at)
	s.whole.locate(s.at)
	return s.whole.free > 0 && float64(s.whole.wanted()) <= sparseShare*float64(len(s.at.x))
}

func (s *surrogate) Point() method.Point {
	if s.stale {
		s.review()
	}
	return s.at.point()
}

func (s *surrogate) Step() (float64, error) {
	estimate, err := s.run.Step()
	s.iterations++
	s.stale = true
	s.work += s.part.problem.stepCost()
	if err == nil && s.work < s.due && estimate > s.estimate/reviewFall {
		return math.Inf(1), nil
	}
	own := s.review()
	s.due = s.work + math.Sqrt(s.work*reviewCost*s.whole.problem.productCost())
	if estimate > 0 {
		s.estimate = estimate
	}
	switch {
	case s.part == s.whole && err != nil:
		return s.at.residual, err
	case s.at.finite() && s.at.residual > outgrown*own && s.renew():
	case err != nil || !s.at.finite():
		s.abandon()
	case !s.exactOnly:
		s.economise()
	}
	return s.at.residual, nil
}

// review evaluates the true F at the run's point, and returns the copy's own residual.
func (s *surrogate) review() float64 {
	p := s.run.Point()
	s.stale = false
	if s.part == s.whole {
		copy(s.at.x, p.X)
		copy(s.at.xi, p.Xi)
		s.whole.complete(s.at, p.Fx)
		return s.at.residual
	}
	copy(s.inner.x, p.X)
	copy(s.inner.xi, p.Xi)
	if s.part.complete(s.inner, p.Fx); !s.inner.finite() {
		return s.inner.residual
	}
	for k, i := range s.set {
		s.at.x[i], s.at.xi[i] = s.inner.x[k], s.inner.xi[k]
	}
	s.whole.complete(s.at, nil)
	return s.inner.residual
}

// renew replaces an outgrown copy, and reports false if only rounding in float64
// sets it apart from the truth.
func (s *surrogate) renew() bool {
	s.whole.locate(s.at)
	pressedInside := 0
	for _, i := range s.set {
		if s.whole.slack[i] < 0 {
			pressedInside++
		}
	}
	switch {
	case pressedInside < s.whole.free+s.whole.pressed:
		s.copyOut(s.whole.workingSet(s.set))
	case !s.single:
		return false
	case s.at.residual < s.corrected/correctionGain:
		s.begin(s.part.problem.m)
	default:
		s.abandon()
	}
	return true
}

// economise moves to a cheaper copy, if there is one.
func (s *surrogate) economise() {
	s.whole.locate(s.at)
	share := float64(s.whole.wanted()) / float64(len(s.part.slack))
	switch {
	case share*share <= shrinkShare && s.shrinks < mostShrinks:
		s.shrinks++
		s.copyOut(s.whole.workingSet(nil))
	case s.part == s.whole && s.iterations >= roundingAfter && s.whole.problem.m.Entries() >= singleEntries:
		s.copyOut(linear.Indices(len(s.at.x)))
	}
}

// abandon goes on with the true problem, for good.
func (s *surrogate) abandon() {
	a := s.whole.problem
	if s.at.finite() {
		a.X, a.Xi = s.at.x, s.at.xi
	}
	s.part, s.set, s.single, s.exactOnly = s.whole, nil, false, true
	s.run, s.stale, s.estimate = s.start(a), true, math.Inf(1)
}

func (s *surrogate) copyOut(set []int) {
	a := s.whole.problem
	var earlier linear.Matrix
	if s.part != s.whole {
		earlier = s.part.problem.m
	}
	share := float64(len(set)) / float64(len(a.q))
	s.set, s.single = set, share*share*float64(a.m.Entries()) >= singleEntries
	selection := linear.Selection{Rows: set, Cols: set, Single: s.single, Replaces: earlier}
	s.begin(a.m.(linear.Selector).Select(selection, a.work.Pool))
}

// begin starts a run on the copy m, from the last review.
func (s *surrogate) begin(m linear.Matrix) {
	a, start := s.whole.problem, newSample(len(s.set))
	for k, i := range s.set {
		start.x[k], start.xi[k], start.fx[k] = s.at.x[i], s.at.xi[i], s.at.fx[i]
	}
	q := make([]float64, len(s.set))
	m.Bind(a.work.Pool).Mul(q, start.x)
	kernel.ScaledDifference(q, 1, start.fx, q)
	part := affine{m: m, q: q, work: a.work, Setup: method.Setup{
		F: a.work.Bind(operator.Affine(m, q)), T: structure.Restrict(a.T, len(a.q), s.set), X: start.x, Xi: start.xi,
	}}
	s.part, s.inner, s.run = newStage(part), newSample(len(s.set)), s.start(part)
	s.corrected, s.estimate = s.at.residual, s.at.residual
}
