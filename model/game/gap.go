package game

import (
	"github.com/extragrad/extragrad"
	"github.com/extragrad/extragrad/internal/linalg/kernel"
	"github.com/extragrad/extragrad/internal/problem/termination"
)

const (
	// rounding is the relative error allowed for in an expected payoff.
	rounding = 16 * kernel.Epsilon

	// suspectGap is the gap, relative to the payoffs at stake, below which
	// it may be all rounding.
	suspectGap = 1e-12

	// staleFactor is how far the gap may fall before the spread is taken again.
	staleFactor = 8

	// A pass over entriesPerUse payoffs costs about as much as the rest of a check.
	entriesPerUse = 2000
)

// gapMeasure turns duality gaps into accuracies. The spread costs a pass over all
// payoffs and changes slowly, so an old one serves until the answer could matter:
// an accuracy within the tolerance always rests on the spread of its own point.
type gapMeasure struct {
	settings extragrad.Settings
	target   float64

	// A spread serves at most lifetime points. On a small table it is always fresh, and so
	// never misses a gap that is only the rounding of huge payoffs.
	lifetime, age int

	measured    bool
	gap, spread float64 // when the spread was last taken
}

func newGapMeasure(settings extragrad.Settings, entries int) *gapMeasure {
	return &gapMeasure{settings: settings, lifetime: entries / entriesPerUse}
}

// accuracy returns gap/spread. size is the larger bound in absolute
// value. exact returns the point's spread, and whether its gap is only rounding.
func (m *gapMeasure) accuracy(gap, size float64, exact func() (spread float64, negligible bool)) float64 {
	if m.age++; m.measured && m.age <= m.lifetime && staleFactor*gap > m.gap && gap > suspectGap*size && m.spread > 0 && gap/m.spread > m.target {
		return gap / m.spread
	}
	spread, negligible := exact()
	accuracy := relativeGap(gap, spread, negligible)
	if !m.measured {
		m.target = termination.Target(m.settings.Tolerance, m.settings.RelativeTolerance, accuracy)
	}
	m.measured, m.gap, m.spread, m.age = true, gap, spread, 0
	return accuracy
}

func relativeGap(gap, spread float64, negligible bool) float64 {
	if negligible || gap <= 0 {
		return 0
	}
	return gap / spread
}
