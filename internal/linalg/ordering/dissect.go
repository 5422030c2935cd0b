package ordering

import (
	"context"
	"math"
)

const (
	// leafSize is the order of a part that is left to minimum degree, which is as good
	// there when it sees the separators around it.
	leafSize = 400

	// multilevelVisits is what a multilevel search costs, in visits to each edge.
	multilevelVisits = 12

	// A separator's own work is about 1/subtreeShare of that of all that it leads to.
	subtreeShare = 10

	// hopeless is how many times over the limit a separator's work may be, for a
	// multilevel search to stand a chance: that would have to halve it twice.
	hopeless = 64
)

// dissection is a nested dissection (George, 1973): a separator is ordered after the
// two parts that it leaves, and so on within each.
type dissection struct {
	ctx      context.Context
	whole    *Graph
	workLeft float64

	separator separator
	leaves    quotient
	local     []int32 // None, but for the vertices of the leaf in hand
}

// dissect returns an order, or ErrTooCostly if the separators alone take more than maxWork.
func dissect(ctx context.Context, g *Graph, maxWork float64) ([]int32, error) {
	d := &dissection{ctx: ctx, whole: g, workLeft: maxWork, local: nones(g.Len())}
	order := identity(g.Len())
	return order, d.order(g, order)
}

// order rearranges the vertices of a part, whose graph numbers them as they stand.
func (d *dissection) order(g *Graph, vertices []int32) error {
	if err := d.ctx.Err(); err != nil {
		return err
	}
	if g.Len() <= leafSize {
		return d.orderLeaf(vertices)
	}
	cut := d.bisect(&weighted{Graph: g})
	if math.IsInf(cut.score(), 1) {
		return d.orderLeaf(vertices)
	}
	if d.workLeft -= cut.work(); d.workLeft < 0 {
		return ErrTooCostly
	}
	// Sorted by side, the vertices are the first part, the second and the separator.
	sorted, next := make([]int32, g.Len()), [...]int32{0, cut.weight[0], cut.weight[0] + cut.weight[1]}
	for v, side := range cut.side {
		sorted[next[side]] = int32(v)
		next[side]++
	}
	local := nones(g.Len())
	first, second := g.subgraph(sorted[:next[0]], local), g.subgraph(sorted[next[0]:next[1]], local)
	copy(vertices, lookUp(sorted, vertices))
	if err := d.order(first, vertices[:next[0]]); err != nil {
		return err
	}
	return d.order(second, vertices[next[0]:next[1]])
}

// bisect tries level sets, which are quick and on regular meshes hard to beat, and then
// a multilevel search if a better separator would repay it.
func (d *dissection) bisect(g *weighted) *cut {
	best := d.separator.byLevels(d.ctx, g, 0, hopeless*d.workLeft)
	search := multilevelVisits * visitWork * float64(g.Edges()+g.Len())
	useless := math.IsInf(best.score(), 1)
	if useless || repayment*subtreeShare*best.work() > search && best.work() < hopeless*d.workLeft && search < d.workLeft {
		if other := d.separator.multilevel(d.ctx, g); other.score() < best.score() {
			return other
		}
	}
	return best
}

func (d *dissection) orderLeaf(vertices []int32) error {
	g, all := d.withHalo(vertices)
	order, err := d.leaves.minimumDegree(d.ctx, g, len(vertices), d.workLeft)
	copy(vertices, lookUp(order, all))
	return err
}

// withHalo returns the graph of the edges that touch some vertices, and its vertices:
// those, and then their other neighbours.
func (d *dissection) withHalo(interior []int32) (g *Graph, all []int32) {
	all, edges := append(make([]int32, 0, 2*len(interior)), interior...), 0
	for k, v := range interior {
		d.local[v] = int32(k)
		edges += len(d.whole.Neighbours(v))
	}
	g = &Graph{start: make([]int32, 1, 1+cap(all)), index: make([]int32, 0, edges+edges/4)}
	for _, v := range interior {
		for _, u := range d.whole.Neighbours(v) {
			if d.local[u] == None {
				d.local[u], all = int32(len(all)), append(all, u)
			}
			g.index = append(g.index, d.local[u])
		}
		g.start = append(g.start, int32(len(g.index)))
	}
	for _, v := range all[len(interior):] {
		for _, u := range d.whole.Neighbours(v) {
			if k := d.local[u]; k != None && int(k) < len(interior) {
				g.index = append(g.index, k)
			}
		}
		g.start = append(g.start, int32(len(g.index)))
	}
	for _, v := range all {
		d.local[v] = None
	}
	return g, all
}
