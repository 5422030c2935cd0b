package traffic

import (
	"cmp"
	"context"
	"errors"
	"math"
	"sync/atomic"

	"gonum.org/v1/gonum/floats"

	"github.com/extragrad/extragrad/internal/linalg/kernel"
	"github.com/extragrad/extragrad/internal/linalg/parallel"
)

// searchGrain is the least work, in links times origins, that is worth a thread.
const searchGrain = 20_000

// assignment holds the routes found so far for each pair, with their flows.
type assignment struct {
	network Network
	*graph
	cost   costMap
	routes [][]route // by pair

	// pool may be nil. No result depends on its threads.
	pool *parallel.Pool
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
	return &assignment{network: n, graph: g, cost: n.costMap(), routes: make([][]route, len(g.pairs))}, nil
}

// searchWork is the number of links that a search from every origin scans.
func (a *assignment) searchWork() int { return len(a.origins) * len(a.arcs) }

// costsAt returns the links' costs. A flow that is negative or missing counts as none.
func (a *assignment) costsAt(flows []float64) ([]float64, error) {
	present, costs := make([]float64, len(a.network.Links)), make([]float64, len(a.network.Links))
	for i, flow := range flows {
		present[i] = max(flow, 0)
	}
	a.cost(costs, present)
	return costs, a.network.validateCosts(costs, present)
}

// visitor is shown a pair while the search from its origin is at hand. Pairs of different
// origins may be visited at the same time.
type visitor func(pair int, s *search, costs []float64)

// searchAll searches from every origin, and returns the cost of all trips by their cheapest
// routes. It fails if a pair has no route or the context ends.
func (a *assignment) searchAll(ctx context.Context, costs []float64, visit visitor) (float64, error) {
	arcCosts := make([]float64, len(a.arcs))
	for i, arc := range a.arcs {
		arcCosts[i] = costs[arc.link]
	}
	totals, faults := make([]float64, len(a.origins)), make([]error, len(a.origins))
	var taken atomic.Int64
	a.pool.Run(a.pool.Shards(a.searchWork(), searchGrain), parallel.TaskFunc(func(int) {
		s := newSearch(a.graph)
		for o := int(taken.Add(1) - 1); o < len(a.origins); o = int(taken.Add(1) - 1) {
			if faults[o] = ctx.Err(); faults[o] != nil {
				return
			}
			origin := a.origins[o]
			s.from(origin.node, arcCosts)
			if totals[o], faults[o] = a.visitPairs(origin, s, costs, visit); faults[o] != nil {
				return
			}
		}
	}))
	return floats.Sum(totals), cmp.Or(faults...)
}

func (a *assignment) visitPairs(o origin, s *search, costs []float64, visit visitor) (total float64, err error) {
	for i := o.first; i < o.end; i++ {
		p := a.pairs[i]
		if math.IsInf(s.distance[p.to], 1) {
			return 0, noRoute(a.names[p.from], a.names[p.to])
		}
		total += p.demand * s.distance[p.to]
		visit(i, s, costs)
	}
	return total, nil
}

// load sends each pair's whole demand along its cheapest route at the given flows.
func (a *assignment) load(ctx context.Context, flows []float64) error {
	costs, err := a.costsAt(flows)
	if err != nil {
		return err
	}
	_, err = a.searchAll(ctx, costs, func(i int, s *search, _ []float64) {
		a.routes[i] = []route{newRoute(s.routeTo(a.pairs[i].to), a.pairs[i].demand, 0)}
	})
	return err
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

// survey measures the current flows. Each pair gains its cheapest route, and loses those
// that it has no use for.
func (a *assignment) survey(ctx context.Context) (Solution, error) {
	return a.measure(ctx, a.linkFlows(), func(i int, s *search, costs []float64) {
		routes, to := a.routes[i], a.pairs[i].to
		known := price(routes, costs) <= s.distance[to]
		if len(routes) > 1 {
			routes = pruned(routes)
		}
		if !known {
			routes = append(routes, newRoute(s.routeTo(to), 0, s.distance[to]))
		}
		a.routes[i] = routes
	})
}

// measure returns the Solution for any link flows. Its search also serves visit.
func (a *assignment) measure(ctx context.Context, flows []float64, visit visitor) (Solution, error) {
	s, err := a.describe(flows)
	if err != nil {
		return Solution{}, err
	}
	cheapest, err := a.searchAll(ctx, s.Costs, visit)
	if err != nil {
		return Solution{}, err
	}
	// Flows that cost less than the cheapest routes do not carry the trips.
	excess := math.Abs(s.TotalCost - cheapest)
	if !kernel.Finite(excess) {
		return Solution{}, errors.New("traffic: the total cost overflows; scale the demand or the costs down")
	}
	s.RelativeGap = excess / cmp.Or(max(s.TotalCost, cheapest), 1)
	s.Residual, s.Accuracy = excess/cmp.Or(a.demand, 1), max(s.RelativeGap, s.Imbalance)
	return s, nil
}

// describe returns what is known of link flows without a search. The gap is not.
func (a *assignment) describe(flows []float64) (Solution, error) {
	costs, err := a.costsAt(flows)
	if err != nil {
		return Solution{}, err
	}
	s := Solution{Costs: costs, TotalCost: floats.Dot(flows, costs), Imbalance: a.imbalance(flows), Objective: a.network.objective(flows)}
	s.X, s.RelativeGap, s.Residual, s.Accuracy = flows, math.Inf(1), math.Inf(1), math.Inf(1)
	return s, nil
}
