package traffic

import "slices"

// route is a way between the ends of a pair.
type route struct {
	links []int32
	flow  float64
	cost  float64 // at the last survey

	// hash is a sum over the links, so the difference of two routes' hashes depends only
	// on the links that they do not share. A collision would misdirect a step, but not the
	// answer, which is measured from the routes themselves.
	hash uint64
}

func newRoute(links []int32, flow, cost float64) route {
	r := route{links: links, flow: flow, cost: cost}
	for _, link := range links {
		r.hash += splitMix(uint64(link) + 1)
	}
	return r
}

// splitMix returns the nth number of the SplitMix64 generator.
func splitMix(n uint64) uint64 {
	x := n * 0x9e3779b97f4a7c15
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}

// price sets the routes' costs and returns the least. They are summed in the search's
// order, so that a route which the search finds again has the very same cost.
func price(routes []route, costs []float64) (least float64) {
	for i := range routes {
		var cost float64
		for _, link := range routes[i].links {
			cost += costs[link]
		}
		if routes[i].cost = cost; i == 0 || cost < least {
			least = cost
		}
	}
	return least
}

// pruned drops the routes without flow that cost more than one with flow.
func pruned(routes []route) []route {
	dearest := 0.0
	for _, r := range routes {
		if r.flow > 0 {
			dearest = max(dearest, r.cost)
		}
	}
	return slices.DeleteFunc(routes, func(r route) bool { return r.flow == 0 && r.cost > dearest })
}

func busiestOf(routes []route) (busiest int) {
	for i, r := range routes {
		if r.flow > routes[busiest].flow {
			busiest = i
		}
	}
	return busiest
}
