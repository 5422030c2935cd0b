package nash

import (
	"math"
	"slices"

	"github.com/extragrad/extragrad/internal/linalg/kernel"
)

const (
	// scaleSample is enough payoffs to estimate a median.
	scaleSample = 4096

	// maxSpan keeps products of scaled payoffs finite.
	maxSpan = 1e100
)

// payoffScale restates a player's payoffs, which changes no equilibrium. The centre and
// the unit are medians over the distinct payoffs, so that a forbidden move marked -1e9
// neither rounds the others away nor makes them look equal.
type payoffScale struct {
	centre, unit float64
	span         float64 // the range of the payoffs in that unit, or 1 if they are equal
}

func newPayoffScale(payoffs []float64) payoffScale {
	if len(payoffs) == 0 {
		return payoffScale{unit: 1, span: 1}
	}
	least, most := kernel.Min(payoffs), kernel.Max(payoffs)
	if least == most {
		return payoffScale{centre: least, unit: 1, span: 1}
	}
	sample := []float64{least, most}
	if len(payoffs) <= scaleSample {
		sample = append(sample, payoffs...)
	} else {
		for k := range scaleSample { // The golden ratio falls in step with no table's shape.
			_, place := math.Modf(float64(k) * math.Phi)
			sample = append(sample, payoffs[int(place*float64(len(payoffs)))])
		}
	}
	slices.Sort(sample)
	sample = slices.Compact(sample)
	centre := sample[len(sample)/2]
	for k := range sample {
		sample[k] = math.Abs(sample[k] - centre)
	}
	slices.Sort(sample)
	// Evenly spread payoffs have a range of four median deviations.
	unit := min(most-least, max(4*sample[len(sample)/2], (most-least)/maxSpan))
	return payoffScale{centre: centre, unit: unit, span: (most - least) / unit}
}

func (s payoffScale) scaled(payoff float64) float64 { return (payoff - s.centre) / s.unit }
