package ordering

import "context"

const (
	// refinementPasses is the most in each direction; the first few gain nearly all.
	refinementPasses = 5

	// A pass climbs over a worse cut for at most patience moves for each vertex of the
	// separator, and no more than mostPatience.
	patience, mostPatience = 3, 400
)

// move records that a vertex left a side.
type move struct {
	vertex int32
	from   uint8
}

// refine improves a cut by the moves of Fiduccia and Mattheyses, as Ashcraft and Liu
// (1994) adapt them to separators: a vertex of the separator joins one part, and its
// neighbours in the other take its place. The passes go each way in turn.
func (s *separator) refine(ctx context.Context, g *weighted, c *cut) {
	s.members, s.outside = s.members[:0], resized(s.outside, g.Len())
	for v, side := range c.side {
		if side == between {
			s.members = append(s.members, int32(v))
		}
	}
	to := uint8(0)
	if c.weight[1] < c.weight[0] {
		to = 1
	}
	for pass, failures := 0, 0; pass < 2*refinementPasses && failures < 2 && ctx.Err() == nil; pass, to = pass+1, 1-to {
		if failures++; s.pass(g, c, to) {
			failures = 0
		}
	}
}

// pass moves vertices to one part, the most gainful first, and then goes back to the
// best cut that it met. It reports whether that is a new one.
func (s *separator) pass(g *weighted, c *cut, to uint8) bool {
	s.candidates, s.moves = s.candidates[:0], s.moves[:0]
	for _, v := range s.members {
		s.enter(g, c, v, 1-to)
	}
	best, kept := c.score(), 0
	for waited, limit := 0, min(patience*len(s.members), mostPatience); len(s.candidates) > 0 && waited < limit; {
		v := s.candidates.pop().item
		if c.side[v] != between { // An older offer: gains only rise during a pass.
			continue
		}
		s.shift(g, c, v, to)
		for _, u := range g.Neighbours(v) {
			if c.side[u] == 1-to {
				s.pull(g, c, u)
			}
		}
		if waited++; c.score() < best {
			best, kept, waited = c.score(), len(s.moves), 0
		}
	}
	for k := len(s.moves) - 1; k >= kept; k-- {
		c.assign(g, s.moves[k].vertex, s.moves[k].from)
	}
	for _, m := range s.moves[:kept] {
		if m.from != between {
			s.members = append(s.members, m.vertex)
		}
	}
	members := s.members[:0]
	for _, v := range s.members {
		if c.side[v] == between {
			members = append(members, v)
		}
	}
	s.members = members
	return kept > 0
}

// pull brings a vertex into the separator, which makes its neighbours there cheaper to move.
func (s *separator) pull(g *weighted, c *cut, v int32) {
	from := c.side[v]
	s.shift(g, c, v, between)
	for _, u := range g.Neighbours(v) {
		if c.side[u] == between {
			s.outside[u] -= g.weight(v)
			s.offer(g, u)
		}
	}
	s.enter(g, c, v, from)
}

// enter weighs the neighbours of v in the part that is losing vertices.
func (s *separator) enter(g *weighted, c *cut, v int32, losing uint8) {
	s.outside[v] = 0
	for _, u := range g.Neighbours(v) {
		if c.side[u] == losing {
			s.outside[v] += g.weight(u)
		}
	}
	s.offer(g, v)
}

// offer queues a move. Among equals the latest goes first, which keeps the moves together.
func (s *separator) offer(g *weighted, v int32) {
	s.candidates.push(int64(s.outside[v]-g.weight(v))<<32-int64(len(s.moves)), v)
}

func (s *separator) shift(g *weighted, c *cut, v int32, to uint8) {
	s.moves = append(s.moves, move{v, c.side[v]})
	c.assign(g, v, to)
}

func (c *cut) assign(g *weighted, v int32, side uint8) {
	c.weight[c.side[v]] -= g.weight(v)
	c.weight[side] += g.weight(v)
	c.side[v] = side
}
