package traffic

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/extragrad/extragrad/internal/linalg/kernel"
)

// assignment holds the routes found so far for each pair, with their flows.
type assignment struct {
	network Network
	*graph
	cost   costMap
	search *search
	routes [][]route // by pair
}

type route struct {
	links []int32
	flow  float64
	cost  float64 // at the last survey
}

func newAssignment(n Network) (*assignment, error) {
	if err := n.validate(); err != nil {
		return nil, err
	}
	g, err := newGraph(n)
	if err != nil {
		return nil, err
	}
	n = n.withFiniteCosts()
	return &assignment{network: n, graph: g, cost: n.costMap(), search: newSearch(g), routes: make([][]route, len(g.pairs))}, nil
}

// costsAt returns the links' costs. A flow that is negative or missing counts as none.
func (a *assignment) costsAt(flows []float64) ([]float64, error) {
	present, costs := make([]float64, len(a.network.Links)), make([]float64, len(a.network.Links))
	for i, flow := range flows {
		present[i] = max(flow, 0)
	}
	a.cost(costs, present)
	return costs, a.network.validateCosts(costs, present)
}

// load sends each pair's whole demand along its cheapest route at the given flows.
func (a *assignment) load(ctx context.Context, flows []float64) error {
	costs, err := a.costsAt(flows)
	if err != nil {
		return err
	}
	return a.search.eachPair(ctx, costs, func(i int, _ float64) {
		a.routes[i] = []route{{links: a.search.routeTo(a.pairs[i].to), flow: a.pairs[i].demand}}
	})
}

func (a *assignment) linkFlows() []float64 {
	flows := make([]float64, len(a.network.Links))
	for _, routes := range a.routes {
		for _, r := range routes {
			for _, link := range r.links {
				flows[link] += r.flow
			}
		}
	}
	return flows
}

// survey measures the current flows, and gives each pair its cheapest route.
func (a *assignment) survey(ctx context.Context) (Solution, error) {
	return a.measure(ctx, a.linkFlows(), a.extend)
}

// measure returns the Solution for any link flows. Its search also serves visit.
func (a *assignment) measure(ctx context.Context, flows []float64, visit func(pair int, least float64, costs []float64)) (Solution, error) {
	costs, err := a.costsAt(flows)
	if err != nil {
		return Solution{}, err
	}
	var cheapest float64
	err = a.search.eachPair(ctx, costs, func(i int, least float64) {
		cheapest += a.pairs[i].demand * least
		visit(i, least, costs)
	})
	if err != nil {
		return Solution{}, err
	}
	s := Solution{Costs: costs, TotalCost: floats.Dot(flows, costs), Imbalance: a.imbalance(flows), Objective: a.network.objective(flows)}
	// Flows that cost less than the cheapest routes do not carry the trips.
	excess := math.Abs(s.TotalCost - cheapest)
	if !kernel.Finite(excess) {
		return Solution{}, errors.New("traffic: the total cost overflows; scale the demand or the costs down")
	}
	if excess > 0 {
		s.RelativeGap = excess / max(s.TotalCost, cheapest)
	}
	s.X, s.Residual, s.Accuracy = flows, excess/cmp.Or(a.demand, 1), max(s.RelativeGap, s.Imbalance)
	return s, nil
}

// extend prices a pair's routes, and adds the cheapest one if it is new. Costs
// are summed in the search's order, so a known route gives the very same number.
func (a *assignment) extend(pair int, least float64, costs []float64) {
	known := false
	for i := range a.routes[pair] {
		r := &a.routes[pair][i]
		r.cost = 0
		for _, link := range r.links {
			r.cost += costs[link]
		}
		known = known || r.cost <= least
	}
	if !known {
		a.routes[pair] = append(a.routes[pair], route{links: a.search.routeTo(a.pairs[pair].to), cost: least})
	}
}

// prune drops the routes without flow that cost more than one with flow.
func (a *assignment) prune() {
	for pair, routes := range a.routes {
		dearest := 0.0
		for _, r := range routes {
			if r.flow > 0 {
				dearest = max(dearest, r.cost)
			}
		}
		a.routes[pair] = slices.DeleteFunc(routes, func(r route) bool { return r.flow == 0 && r.cost > dearest })
	}
}
