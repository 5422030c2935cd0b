package ordering

import (
	"context"
	"math"
)

const (
	// coarsest is the order at which a graph is small enough to be cut from many starts.
	coarsest, starts = 120, 6

	// leastShrinkage is the share of the vertices that a coarser graph must lose.
	leastShrinkage = 0.1
)

// weighted is a graph whose vertices and edges stand for several of a finer one. Without
// weights they count one each.
type weighted struct {
	*Graph
	vertexWeights, edgeWeights []int32
}

func (g *weighted) weight(v int32) int32 {
	if g.vertexWeights == nil {
		return 1
	}
	return g.vertexWeights[v]
}

func (g *weighted) edgeWeight(e int32) int32 {
	if g.edgeWeights == nil {
		return 1
	}
	return g.edgeWeights[e]
}

// multilevel cuts a coarser graph and refines that cut, after Karypis and Kumar, "A fast
// and high quality multilevel scheme for partitioning irregular graphs" (1998).
func (s *separator) multilevel(ctx context.Context, g *weighted) *cut {
	if g.Len() > coarsest && ctx.Err() == nil {
		if pairs, image := g.matchHeavyEdges(); float64(len(pairs)) < (1-leastShrinkage)*float64(g.Len()) && ctx.Err() == nil {
			coarse := s.multilevel(ctx, g.contract(pairs, image))
			c := &cut{side: make([]uint8, g.Len()), weight: coarse.weight}
			for v := range c.side {
				c.side[v] = coarse.side[image[v]]
			}
			if !math.IsInf(c.score(), 1) {
				s.refine(ctx, g, c)
			}
			return c
		}
	}
	best := s.byLevels(ctx, g, 0, math.Inf(1))
	for k := 1; k < starts && g.Len() <= coarsest; k++ {
		if c := s.byLevels(ctx, g, int32(k*g.Len()/starts), math.Inf(1)); c.score() < best.score() {
			best = c
		}
	}
	return best
}

// matchHeavyEdges pairs each vertex with the free neighbour that it is most tied to for
// its weight, or with itself. The image of a vertex is its pair.
func (g *weighted) matchHeavyEdges() (pairs [][2]int32, image []int32) {
	pairs, image = make([][2]int32, 0, g.Len()*2/3), nones(g.Len())
	for v := range int32(g.Len()) {
		if image[v] != None {
			continue
		}
		mate, tie, weight := v, int64(0), int64(1)
		for e := g.start[v]; e < g.start[v+1]; e++ {
			if u := g.index[e]; image[u] == None && int64(g.edgeWeight(e))*weight > tie*int64(g.weight(u)) {
				mate, tie, weight = u, int64(g.edgeWeight(e)), int64(g.weight(u))
			}
		}
		image[v], image[mate] = int32(len(pairs)), int32(len(pairs))
		pairs = append(pairs, [2]int32{v, mate})
	}
	return pairs, image
}

// contract makes a vertex of each pair.
func (g *weighted) contract(pairs [][2]int32, image []int32) *weighted {
	n := len(pairs)
	start, vertexWeights := make([]int32, n+1), make([]int32, n)
	index, edgeWeights := make([]int32, 0, g.Edges()), make([]int32, 0, g.Edges())
	at := nones(n) // where the latest edge to each vertex is
	for k, pair := range pairs {
		members := pair[:]
		if pair[0] == pair[1] {
			members = pair[:1]
		}
		for _, v := range members {
			vertexWeights[k] += g.weight(v)
			for e := g.start[v]; e < g.start[v+1]; e++ {
				if u := image[g.index[e]]; at[u] >= start[k] {
					edgeWeights[at[u]] += g.edgeWeight(e)
				} else if int(u) != k {
					at[u], index, edgeWeights = int32(len(index)), append(index, u), append(edgeWeights, g.edgeWeight(e))
				}
			}
		}
		start[k+1] = int32(len(index))
	}
	return &weighted{&Graph{start, index}, vertexWeights, edgeWeights}
}
