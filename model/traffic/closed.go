package traffic

import (
	"math"
	"slices"
)

// isClosed reports whether a link may not be used at all.
func (n Network) isClosed(l Link) bool { return n.Cost == nil && math.IsInf(l.FreeFlowTime, 1) }

// withFiniteCosts returns n with its closed links free of cost, so that sums over
// the links stay finite. It is the graph that keeps routes off them.
func (n Network) withFiniteCosts() Network {
	n.Links = slices.Clone(n.Links)
	for i, l := range n.Links {
		if n.isClosed(l) {
			n.Links[i] = Link{From: l.From, To: l.To}
		}
	}
	return n
}

// withClosedCosts gives the closed links of a solution their true cost.
func (g *graph) withClosedCosts(s Solution) Solution {
	for _, link := range g.closedLinks {
		s.Costs[link] = math.Inf(1)
	}
	return s
}
