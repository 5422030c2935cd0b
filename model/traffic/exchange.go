package traffic

import (
	"context"
	"slices"
)

// exchanges are the ways to shift flow among the routes found so far.
//
// Each pair may move flow between its busiest route and any other. Only the links
// that the two do not share feel that, and in a road network thousands of pairs
// face the same two stretches of road, as in Bar-Gera's "Traffic assignment by paired
// alternative segments". All such moves form one exchange with one variable, so
// that the route flows' simplices become a box of far fewer dimensions:
//
//	flows = base + D z,  lower <= z <= upper,  F(z) = D' cost(flows)
//
// A column of D is 1 on the links that gain and -1 on those that lose.
type exchanges struct {
	base         []float64
	list         []exchange
	lower, upper []float64
	members      []member

	marked []bool  // scratch, by link
	links  []int32 // scratch
}

// exchange is a column of D.
type exchange struct {
	gains, losses []int32 // adjacent in memory
}

func (e exchange) links() []int32 { return e.gains[:len(e.gains)+len(e.losses)] }

// member is one pair's part in an exchange.
type member struct {
	busiest, other *route

	// room is the most that other may take. The busiest route's flow is shared out
	// among the others, so that it cannot become negative.
	room float64

	exchange int32
	reversed bool // a positive z moves flow from other to busiest
}

// newExchanges sets up the exchanges at the assignment's flows, unless the context ends.
func newExchanges(ctx context.Context, a *assignment, flows []float64) (*exchanges, error) {
	s := &exchanges{base: flows, marked: make([]bool, len(flows))}
	index := map[uint64]int32{}
	for _, routes := range a.routes {
		if len(routes) < 2 {
			continue
		}
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		busiest := &routes[busiestOf(routes)]
		for i := range routes {
			m := member{busiest: busiest, other: &routes[i], room: busiest.flow / float64(len(routes)-1)}
			if m.other == busiest {
				continue
			}
			to, from, forward, backward := m.other, busiest, m.room, m.other.flow
			if m.reversed = int64(to.hash-from.hash) < 0; m.reversed {
				to, from, forward, backward = from, to, backward, forward
			}
			var known bool
			if m.exchange, known = index[to.hash-from.hash]; !known {
				m.exchange = int32(len(s.list))
				index[to.hash-from.hash] = m.exchange
				s.add(to.links, from.links)
			}
			s.lower[m.exchange] -= backward
			s.upper[m.exchange] += forward
			s.members = append(s.members, m)
		}
	}
	return s, nil
}

// add appends the exchange that moves flow from one route to another, with no room yet.
func (s *exchanges) add(to, from []int32) {
	s.links = appendWithout(s.links[:0], to, from, s.marked)
	gains := len(s.links)
	s.links = appendWithout(s.links, from, to, s.marked)
	links := slices.Clone(s.links)
	s.list = append(s.list, exchange{gains: links[:gains], losses: links[gains:]})
	s.lower, s.upper = append(s.lower, 0), append(s.upper, 0)
}

// appendWithout appends the links that are not among the others. The scratch marked,
// by link, is false before and after.
func appendWithout(dst, links, others []int32, marked []bool) []int32 {
	for _, link := range others {
		marked[link] = true
	}
	for _, link := range links {
		if !marked[link] {
			dst = append(dst, link)
		}
	}
	for _, link := range others {
		marked[link] = false
	}
	return dst
}

// flowsAt sets dst = base + D z.
func (s *exchanges) flowsAt(dst, z []float64) {
	copy(dst, s.base)
	for i, e := range s.list {
		if z[i] == 0 {
			continue
		}
		for _, link := range e.gains {
			dst[link] += z[i]
		}
		for _, link := range e.losses {
			dst[link] -= z[i]
		}
	}
}

// costChange is the exchange's entry of F: what a unit of flow pays more by moving.
func (e exchange) costChange(costs []float64) float64 {
	var gained, lost float64
	for _, link := range e.gains {
		gained += costs[link]
	}
	for _, link := range e.losses {
		lost += costs[link]
	}
	return gained - lost
}

// saving is what would be saved, at fixed costs, by taking z to its better bound.
func saving(z, lower, upper, costChange float64) float64 {
	return max(costChange*(z-lower), costChange*(z-upper))
}

// adopt moves the routes' flows by z. Each member moves the same share of what it could.
func (s *exchanges) adopt(z []float64) {
	for _, m := range s.members {
		moved := min(max(z[m.exchange], s.lower[m.exchange]), s.upper[m.exchange])
		if moved == 0 {
			continue
		}
		limit := s.upper[m.exchange]
		if moved < 0 {
			limit = s.lower[m.exchange]
		}
		share := moved / limit
		amount := share * m.room
		if (moved < 0) != m.reversed {
			amount = -share * m.other.flow
		}
		m.other.flow += amount
		m.busiest.flow = max(m.busiest.flow-amount, 0)
	}
}
