package traffic

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/extragrad/extragrad/internal/linalg/kernel"
)

// congests reports whether the travel time depends on the flow.
func (l Link) congests() bool { return l.FreeFlowTime > 0 && l.B > 0 && l.Power > 0 }

// delay returns the travel time beyond the free-flow time. A negative flow counts as none.
func (l Link) delay(flow float64) float64 {
	if !l.congests() {
		return l.FreeFlowTime * l.B // as x^0 = 1, or else a factor is zero
	}
	load := max(flow, 0) / l.Capacity
	if l.Power == 4 { // the usual power, several times faster than math.Pow
		return l.FreeFlowTime * l.B * (load * load) * (load * load)
	}
	return l.FreeFlowTime * l.B * math.Pow(load, l.Power)
}

// surcharge returns the part of a link's cost that is not travel time.
func (n Network) surcharge(l Link) float64 {
	return n.TollFactor*l.Toll + n.DistanceFactor*l.Length
}

// objective returns Beckmann's objective, or NaN for a caller's cost map.
func (n Network) objective(flows []float64) float64 {
	if n.Cost != nil {
		return math.NaN()
	}
	var sum float64
	for i, l := range n.Links {
		sum += flows[i] * (l.FreeFlowTime + n.surcharge(l) + l.delay(flows[i])/(l.Power+1))
	}
	return sum
}

// costMap sets dst to the links' costs. It takes negative flows too, since
// methods evaluate F outside the feasible set.
type costMap func(dst, flows []float64)

// costMap returns the cost of the links, for use by one goroutine.
func (n Network) costMap() costMap {
	if n.Cost == nil {
		return func(dst, flows []float64) {
			for i, l := range n.Links {
				dst[i] = l.FreeFlowTime + n.surcharge(l) + l.delay(flows[i])
			}
		}
	}
	times := reflected(n.Cost, len(n.Links))
	return func(dst, flows []float64) {
		times(dst, flows)
		for i, l := range n.Links {
			dst[i] += n.surcharge(l)
		}
	}
}

// reflected extends c to negative flows as 2c(max(f, 0)) - c(|f|). Clamping alone
// would spoil the monotonicity of costs that interact. The reflection keeps it for
// separable and for affine maps, and continues any smooth map to first order.
func reflected(c costMap, links int) costMap {
	argument, mirrored := make([]float64, links), make([]float64, links)
	return func(dst, flows []float64) {
		for i, f := range flows {
			argument[i] = max(f, 0)
		}
		c(dst, argument)
		if slices.Min(flows) >= 0 {
			return
		}
		for i, f := range flows {
			argument[i] = math.Abs(f)
		}
		c(mirrored, argument)
		for i := range dst {
			dst[i] += dst[i] - mirrored[i]
		}
	}
}

// validateCosts checks that routes can be searched at these costs.
func (n Network) validateCosts(costs, flows []float64) error {
	for i, cost := range costs {
		if !nonnegative(cost) {
			return fmt.Errorf("traffic: %s costs %v at the flow %v; a cost must be finite and not negative", n.linkName(i), cost, flows[i])
		}
	}
	if !kernel.Finite(floats.Sum(costs)) {
		return errors.New("traffic: the route costs overflow; scale the demand or the costs down")
	}
	return nil
}
