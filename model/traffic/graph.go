package traffic

import (
	"cmp"
	"fmt"
	"slices"
)

// graph is a Network with its nodes numbered from 0 and its trips grouped by origin.
type graph struct {
	names      []int     // of the nodes
	closed     []bool    // to through traffic, by node
	leaving    [][]int32 // the links out of each node
	tail, head []int32   // by link

	closedLinks []int32 // which leaving omits

	pairs  []pair // sorted by origin
	demand float64
}

// pair is an origin and another node with a positive demand between them.
type pair struct {
	from, to int32
	demand   float64
}

func newGraph(n Network) (*graph, error) {
	g := &graph{}
	index := map[int]int32{}
	node := func(name int) int32 {
		i, ok := index[name]
		if !ok {
			i = int32(len(g.names))
			index[name] = i
			g.names = append(g.names, name)
			g.closed = append(g.closed, n.FirstThroughNode > 0 && name < n.FirstThroughNode)
			g.leaving = append(g.leaving, nil)
		}
		return i
	}
	for i, link := range n.Links {
		tail, head := node(link.From), node(link.To)
		g.tail, g.head = append(g.tail, tail), append(g.head, head)
		if n.isClosed(link) {
			g.closedLinks = append(g.closedLinks, int32(i))
		} else {
			g.leaving[tail] = append(g.leaving[tail], int32(i))
		}
	}
	for _, trip := range n.Trips {
		if trip.Demand == 0 || trip.From == trip.To {
			continue
		}
		for _, end := range [...]int{trip.From, trip.To} {
			if _, ok := index[end]; !ok {
				return nil, fmt.Errorf("%w: no link touches node %d", noRoute(trip.From, trip.To), end)
			}
		}
		g.pairs = append(g.pairs, pair{index[trip.From], index[trip.To], trip.Demand})
		g.demand += trip.Demand
	}
	g.pairs = mergePairs(g.pairs)
	return g, nil
}

// mergePairs sorts the pairs and adds up those with the same ends.
func mergePairs(pairs []pair) []pair {
	byEnds := func(a, b pair) int { return cmp.Or(cmp.Compare(a.from, b.from), cmp.Compare(a.to, b.to)) }
	slices.SortFunc(pairs, byEnds)
	merged := pairs[:0]
	for _, p := range pairs {
		if last := len(merged) - 1; last >= 0 && byEnds(merged[last], p) == 0 {
			merged[last].demand += p.demand
		} else {
			merged = append(merged, p)
		}
	}
	return merged
}

func noRoute(from, to int) error {
	return fmt.Errorf("traffic: the trips from node %d to node %d have no route", from, to)
}

// imbalance returns the largest violation of what link flows that carry the
// trips must satisfy, as a share of the total demand.
func (g *graph) imbalance(flows []float64) float64 {
	// What arrives at a node and does not end there passes through, and so does
	// what leaves it and did not start there.
	in, out := make([]float64, len(g.names)), make([]float64, len(g.names))
	var worst float64
	for link, flow := range flows {
		in[g.head[link]] += flow
		out[g.tail[link]] += flow
		worst = max(worst, -flow)
	}
	for _, link := range g.closedLinks {
		worst = max(worst, flows[link])
	}
	for _, p := range g.pairs {
		in[p.to] -= p.demand
		out[p.from] -= p.demand
	}
	for node, closed := range g.closed {
		least, most := min(in[node], out[node]), max(in[node], out[node])
		worst = max(worst, most-least, -least)
		if closed {
			worst = max(worst, most)
		}
	}
	return worst / cmp.Or(g.demand, 1)
}
