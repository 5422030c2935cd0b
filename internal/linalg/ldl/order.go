package ldl

import (
	"math"
	"slices"

	"github.com/extragrad/extragrad/internal/linalg/linear"
)

// graph is the quotient graph of the approximate minimum degree ordering of
// Amestoy, Davis and Duff. An eliminated variable becomes an element, which
// stands for the clique of its neighbours; variables with the same neighbours
// merge and are eliminated together.
type graph struct {
	nodes     []node
	queue     buckets
	order     []int32
	remaining int32   // the weight of the variables not yet eliminated
	work      float64 // of factorising the variables eliminated so far
	visits    int     // to list entries, by the ordering itself

	round  int32
	clique []int32 // scratch
	hashed []int64
	seen   []int
	stamp  int
}

type node struct {
	variables []int32 // a variable's neighbours, or an element's members
	elements  []int32 // that a variable belongs to
	weight    int32   // how many variables it stands for; 0 once merged or eliminated
	degree    int32   // of a variable, an upper bound; of an element, its weight, or 0 once absorbed
	outside   int32   // of an element, its weight outside this round's clique
	round     int32   // the last one that touched it
	next      int32   // in the ring of merged variables
}

// crowdedFactor times the root of the order is the degree above which a variable
// is put last unexamined, as updating it would make the ordering quadratic.
const crowdedFactor = 10

// visitWork is the cost of visiting a node, usually a cache miss, in entries of a
// sparse product.
const visitWork = 4

// MinimumDegree returns an order of elimination for a symmetric matrix, or nil
// once it is clear that finding it, or factorising, would take more than maxWork.
func MinimumDegree(a linear.Pattern, maxWork float64) []int32 {
	g, crowded := newGraph(a)
	for g.remaining > 0 {
		p := g.queue.pop()
		g.eliminate(p)
		clique := int(g.nodes[p].degree) // It will be a dense block.
		if g.work+supernodeWork(clique, clique) > maxWork || visitWork*float64(g.visits) > maxWork {
			return nil
		}
	}
	return append(g.order, crowded...)
}

func newGraph(a linear.Pattern) (g *graph, crowded []int32) {
	n := a.Rows
	g = &graph{nodes: make([]node, n), queue: newBuckets(n), seen: make([]int, n)}
	for i := range int32(n) {
		if row := a.Index[a.Start[i]:a.Start[i+1]]; float64(len(row)) > crowdedFactor*math.Sqrt(float64(n)) {
			crowded = append(crowded, i)
		} else {
			g.nodes[i] = node{weight: 1, next: i}
			g.remaining++
		}
	}
	for i := range int32(n) {
		if v := &g.nodes[i]; v.weight > 0 {
			row := a.Index[a.Start[i]:a.Start[i+1]]
			v.variables = slices.DeleteFunc(slices.Clone(row), func(j int32) bool { return j == i || g.nodes[j].weight == 0 })
			v.degree = int32(len(v.variables))
			g.queue.push(i, v.degree)
		}
	}
	return g, crowded
}

func (g *graph) eliminate(p int32) {
	g.round++
	first := len(g.order)
	g.emit(p)
	g.gatherClique(p)
	g.measureElements()
	for _, i := range g.clique {
		g.prune(i, p)
	}
	g.mergeTwins()

	pivot := &g.nodes[p]
	g.clique = slices.DeleteFunc(g.clique, func(i int32) bool { return g.nodes[i].weight == 0 })
	pivot.variables, pivot.elements, pivot.degree = append(pivot.variables[:0], g.clique...), nil, 0
	for _, i := range g.clique {
		pivot.degree += g.nodes[i].weight
	}
	for _, i := range g.clique {
		v := &g.nodes[i]
		v.degree = min(v.degree+pivot.degree, g.remaining) - v.weight
		g.queue.push(i, v.degree)
	}
	width := len(g.order) - first
	g.work += supernodeWork(width, width+int(pivot.degree))
}

// emit appends a variable, and those merged with it, to the order.
func (g *graph) emit(i int32) {
	v := &g.nodes[i]
	g.remaining -= v.weight
	for ; v.weight > 0; v.weight-- {
		g.order = append(g.order, i)
		i = g.nodes[i].next
	}
}

// gatherClique collects the neighbours of p, which absorbs its elements.
func (g *graph) gatherClique(p int32) {
	g.clique = g.clique[:0]
	add := func(variables []int32) {
		for _, i := range variables {
			if v := &g.nodes[i]; v.weight > 0 && v.round != g.round {
				v.round = g.round
				g.clique = append(g.clique, i)
				g.queue.remove(i, v.degree)
			}
		}
	}
	add(g.nodes[p].variables)
	for _, e := range g.nodes[p].elements {
		add(g.nodes[e].variables)
		g.nodes[e].variables, g.nodes[e].degree = nil, 0
	}
}

func (g *graph) measureElements() {
	for _, i := range g.clique {
		for _, e := range g.nodes[i].elements {
			element := &g.nodes[e]
			if element.round != g.round {
				element.round, element.outside = g.round, element.degree
			}
			element.outside -= g.nodes[i].weight
		}
	}
}

// prune replaces the neighbours of i within the clique by the element p, and sets
// its degree to that outside the clique. With none there, i goes along with p.
func (g *graph) prune(i, p int32) {
	v := &g.nodes[i]
	g.visits += 1 + len(v.elements) + len(v.variables)
	var degree, hash int64
	elements, variables := v.elements[:0], v.variables[:0]
	for _, e := range v.elements {
		if outside := g.nodes[e].outside; outside > 0 {
			elements, degree, hash = append(elements, e), degree+int64(outside), hash+int64(e)
		}
	}
	for _, j := range v.variables {
		if other := &g.nodes[j]; other.weight > 0 && other.round != g.round {
			variables, degree, hash = append(variables, j), degree+int64(other.weight), hash+int64(j)
		}
	}
	if degree == 0 {
		g.emit(i)
		return
	}
	elements = append(elements, p)
	v.elements, v.variables, v.degree = elements, variables, int32(min(degree, int64(v.degree)))
	g.hashed = append(g.hashed, hash<<32|int64(i))
}

// mergeTwins merges the variables of the clique that have the same neighbours.
func (g *graph) mergeTwins() {
	slices.Sort(g.hashed)
	for k, key := range g.hashed {
		v := &g.nodes[int32(key)]
		for _, otherKey := range g.hashed[k+1:] {
			if otherKey>>32 != key>>32 || v.weight == 0 {
				break
			}
			if other := &g.nodes[int32(otherKey)]; other.weight > 0 && g.same(v.elements, other.elements) && g.same(v.variables, other.variables) {
				v.weight, other.weight = v.weight+other.weight, 0
				v.next, other.next = other.next, v.next
			}
		}
	}
	g.hashed = g.hashed[:0]
}

// same reports whether two lists without repeats hold the same nodes.
func (g *graph) same(a, b []int32) bool {
	if len(a) != len(b) {
		return false
	}
	g.stamp++
	for _, i := range a {
		g.seen[i] = g.stamp
	}
	return !slices.ContainsFunc(b, func(i int32) bool { return g.seen[i] != g.stamp })
}
