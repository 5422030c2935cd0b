package traffic

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/extragrad/extragrad/internal/linalg/kernel"
)

// scaledLipschitz is the Lipschitz constant that the scales aim at.
const scaledLipschitz = 1

// setScales gives each pair the longest step that is safe when all pairs move at
// once: by the Cauchy-Schwarz inequality on each link, F then has a Lipschitz
// constant of at most 1 wherever the links' costs keep their present slopes.
// The steps are then divided by caution.
func (c *routeChoice) setScales(at Solution, caution float64) {
	slopes := c.slopes(at)
	crowding := make([]float64, len(slopes))
	for _, ch := range c.choices {
		for _, use := range ch.contested {
			crowding[use.link] += ch.priority() * use.norm
		}
	}
	for i := range c.choices {
		ch := &c.choices[i]
		var curvature float64
		for _, use := range ch.contested {
			curvature += slopes[use.link] * use.norm * crowding[use.link]
		}
		// Where costs are flat, a step need only be long enough to move the whole demand.
		flat := max(ch.costRange(), at.Residual) / ch.demand
		ch.scale = 1 / math.Sqrt(caution*max(curvature/ch.priority(), flat))
	}
}

// priority is a pair's claim on the flow that a link can take in one step. Powers
// of the demand from 0 to 1 did about equally well on the public networks.
func (ch *choice) priority() float64 { return math.Sqrt(ch.demand) }

func (ch *choice) costRange() float64 {
	least, most := math.Inf(1), 0.0
	for _, r := range ch.routes {
		least, most = min(least, r.cost), max(most, r.cost)
	}
	return most - least
}

// slopes estimates how fast each link's cost changes, from one more evaluation
// of the costs with a little more flow everywhere. A wider gap calls for larger
// moves, and so for a longer secant.
func (c *routeChoice) slopes(at Solution) []float64 {
	const shortest, longest = 1e-6, 1e-2 // as shares of the mean flow
	step := min(max(at.RelativeGap, shortest), longest) * mean(at.X)
	probe, slopes := slices.Clone(at.X), make([]float64, len(at.X))
	floats.AddConst(step, probe)
	c.cost(slopes, probe)
	for i, cost := range at.Costs {
		if slopes[i] = math.Abs(slopes[i]-cost) / step; !kernel.Finite(slopes[i]) {
			slopes[i] = 0 // the method will have to find the step by itself
		}
	}
	return slopes
}
