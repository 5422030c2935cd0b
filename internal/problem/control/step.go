package control

import (
	"math"

	"github.com/extragrad/extragrad/internal/linalg/kernel"
)

const (
	// headroom keeps the working constant a little above the slopes seen, so
	// that the next slightly steeper one is not a rejection.
	headroom = 1.05
	// maxCut limits one shortening: a slope measured far away, where F is
	// steep, says little about the neighbourhood.
	maxCut = 8
	// minGrowth and maxGrowth limit one lengthening. It is cautious unless
	// the step is far too short.
	minGrowth, maxGrowth = 1.5, 16
	// slackRatio and slackCount define a step that is far too short: so many
	// slopes in a row, all so far below the working constant.
	slackRatio, slackCount = 8, 3
	// noise is the relative difference below which two vectors may differ by
	// rounding alone.
	noise = 64 * kernel.Epsilon
)

// Flattest and Steepest bound a working constant, so that its square is finite and not zero.
const (
	Flattest = 1e-150
	Steepest = 1e150
)

// Step keeps a working Lipschitz constant. The proofs use L only through
// |F(x) - F(y)| <= L |x - y| for the two points of one iteration, so an
// iteration that passes this test is as good as one with the global constant.
type Step struct {
	// L is the working constant; steps are proportional to 1/L.
	L float64

	steepest float64 // since the last Relax
	count    int
}

// Accept reports whether the slope of F between x and y is finite and within L.
// If it is not, L grows.
func (s *Step) Accept(x, y, fx, fy []float64) bool {
	rise, run := Rise(fx, fy), kernel.Distance(x, y)
	if !(rise <= math.MaxFloat64 && run <= math.MaxFloat64) {
		s.Shorten()
		return false
	}
	s.count++
	if rise <= s.steepest*run {
		return true
	}
	slope := rise / (run + noise*kernel.Norm(x))
	if slope > s.L {
		s.L = min(headroom*slope, maxCut*s.L)
		s.steepest, s.count = s.L/headroom, 0
		return false
	}
	if slope > s.steepest {
		s.steepest = slope
	}
	return true
}

// Shorten answers a trial point at which F is not finite.
func (s *Step) Shorten() {
	s.L *= maxCut / 2
	s.steepest, s.count = s.L/headroom, 0
}

// Slack reports whether the step is so short that it is worth a restart to Relax.
func (s *Step) Slack() bool {
	return s.count >= slackCount && slackRatio*s.steepest < s.L
}

// Relax moves L towards the steepest slope seen since the last call.
func (s *Step) Relax() {
	if s.count == 0 {
		return
	}
	growth := minGrowth
	if s.Slack() {
		growth = maxGrowth
	}
	s.L = max(headroom*s.steepest, s.L/growth)
	s.steepest, s.count = 0, 0
}
