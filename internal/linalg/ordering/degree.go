package ordering

import (
	"context"
	"slices"
)

// slowPivot is the number of visits, some 30 microseconds, up to which any pivot is worth choosing.
const slowPivot = 5000

// minimumDegree returns an order for the first vertices of a graph, by the approximate
// minimum degree method of Amestoy, Davis and Duff (1996). The others are a halo, which
// counts in the degrees but is not eliminated. The order is valid until the next call.
func (q *quotient) minimumDegree(ctx context.Context, g *Graph, interior int, maxWork float64) ([]int32, error) {
	q.reset(g, interior)
	work, checked := 0.0, 0
	for len(q.order) < interior {
		first, before, p := len(q.order), q.visits, q.pop()
		q.eliminate(p)
		width, rest := int32(len(q.order)-first), q.nodes[p].degree
		work += cliqueWork(width, width+rest)
		// No variable left has a lower degree: at best they form separate cliques of that size.
		cliques := max(float64(interior-len(q.order))/float64(rest+1), 1)
		if work+cliques*cliqueWork(rest, rest) > maxWork || visitWork*float64(q.visits) > maxWork {
			return nil, ErrTooCostly
		}
		if spent := q.visits - before; spent > slowPivot && visitWork*float64(spent) > repayment*cliqueWork(width, width+q.remaining) {
			for len(q.order) < interior { // Choosing a pivot has come to cost more than any choice can save.
				q.emit(q.pop())
			}
		}
		if q.visits-checked > checkEvery {
			if checked = q.visits; ctx.Err() != nil {
				return nil, ctx.Err()
			}
		}
	}
	return q.order, nil
}

func (q *quotient) eliminate(p int32) {
	q.round++
	if q.nodes[p].skipped > 0 {
		q.refresh(p, None)
	}
	width := q.nodes[p].weight
	q.emit(p)
	q.gatherClique(p)
	q.measureElements(p, width)
	for _, i := range q.clique {
		if q.nodes[i].skipped == 0 {
			q.prune(i, p)
		}
	}
	q.mergeTwins()

	members, size := q.clique[:0], int32(0)
	for _, i := range q.clique {
		if weight := q.nodes[i].weight; weight > 0 {
			members, size = append(members, i), size+weight
		}
	}
	for _, i := range members {
		if v := &q.nodes[i]; i < q.interior && v.skipped == 0 {
			v.degree = min(v.degree+size, q.remaining) - v.weight
			q.push(i)
		}
	}
	q.store(p, members)
	q.nodes[p].degree = size
}

// emit appends a variable, and those merged with it, to the order.
func (q *quotient) emit(i int32) {
	v := &q.nodes[i]
	q.remaining -= v.weight
	for ; v.weight > 0; v.weight-- {
		q.order = append(q.order, i)
		i = q.twin[i]
	}
}

// gatherClique collects the neighbours of p, which becomes an element and absorbs its own.
func (q *quotient) gatherClique(p int32) {
	q.clique, q.absorber[p] = q.clique[:0], p
	elements, variables := q.listsOf(p)
	for _, e := range elements {
		q.join(q.list(e))
		q.absorb(e, p)
	}
	q.join(variables)
}

func (q *quotient) join(variables []int32) {
	q.visits += 1 + len(variables)
	for _, i := range variables {
		if v := &q.nodes[i]; v.weight > 0 && v.round != q.round {
			v.round = q.round
			q.clique = append(q.clique, i)
		}
	}
}

func (q *quotient) absorb(e, p int32) {
	q.nodes[e].size, q.nodes[e].degree, q.absorber[e] = 0, 0, p
}

// A list of more than longList entries is left unread while its variable's degree must
// still be farAbove times the pivot's. Reading it each time would make the ordering
// quadratic in the length of a row.
const longList, farAbove = 100, 2

// measureElements takes the clique out of the queue, and finds the weight outside it
// of each element that meets it.
func (q *quotient) measureElements(p, width int32) {
	for _, i := range q.clique {
		v := &q.nodes[i]
		if v.size > longList && v.degree-v.skipped-width > farAbove*q.nodes[p].degree {
			v.skipped += width
			continue
		}
		if i < q.interior {
			q.remove(i)
		}
		if v.skipped > 0 {
			q.refresh(i, p)
			v.degree = q.remaining // The old one is no longer a bound.
		}
		for _, e := range q.lists[v.start : v.start+v.elements] {
			element := &q.nodes[e]
			if element.round != q.round {
				element.round, element.outside = q.round, element.degree
			}
			element.outside -= v.weight
		}
	}
}

// prune replaces the neighbours of i within the clique by the element p, and sets
// its degree to that outside the clique. With none there, i goes along with p.
func (q *quotient) prune(i, p int32) {
	v := &q.nodes[i]
	q.visits += int(v.size)
	list, kept, degree, hash := q.lists[v.start:], 0, 0, uint32(0)
	for _, e := range list[:v.elements] {
		if outside := q.nodes[e].outside; outside > 0 {
			list[kept], kept, degree, hash = e, kept+1, degree+int(outside), hash+uint32(e)
		} else if outside == 0 {
			q.absorb(e, p)
		}
	}
	elements := kept
	for _, j := range list[v.elements:v.size] {
		if other := &q.nodes[j]; other.weight > 0 && other.round != q.round {
			list[kept], kept, degree, hash = j, kept+1, degree+int(other.weight), hash+uint32(j)
		}
	}
	if degree == 0 && i < q.interior {
		q.emit(i)
		v.size = 0
		return
	}
	// There is room for p, since p itself or an element that it absorbed has gone.
	list[kept] = list[elements]
	list[elements] = list[0]
	list[0] = p
	v.elements, v.size, v.degree = int32(elements+1), int32(kept+1), int32(min(degree, int(v.degree)))
	if i < q.interior {
		q.hashed = append(q.hashed, hashedVariable{hash: hash, variable: i})
	}
}

type hashedVariable struct {
	hash           uint32
	variable, next int32 // The next is in the same bucket.
}

// mergeTwins merges the variables of the clique that have the same neighbours.
func (q *quotient) mergeTwins() {
	buckets := 4
	for buckets < 2*len(q.hashed) {
		buckets *= 2
	}
	q.buckets = resized(q.buckets, buckets)
	clear(q.buckets)
candidates:
	for k := range q.hashed {
		h := &q.hashed[k]
		bucket := &q.buckets[int(h.hash*0x9e3779b1>>8)&(buckets-1)] // Holds an index plus one.
		for at := *bucket; at > 0; at = q.hashed[at-1].next {
			if other := q.hashed[at-1]; other.hash == h.hash && q.sameLists(other.variable, h.variable) {
				q.merge(other.variable, h.variable)
				continue candidates
			}
		}
		h.next, *bucket = *bucket, int32(k+1)
	}
	q.hashed = q.hashed[:0]
}

func (q *quotient) sameLists(i, j int32) bool {
	a, b := q.list(i), q.list(j)
	if len(a) != len(b) {
		return false
	}
	q.stamp++
	for _, k := range a[1:] { // Both begin with the pivot.
		q.seen[k] = q.stamp
	}
	return !slices.ContainsFunc(b[1:], func(k int32) bool { return q.seen[k] != q.stamp })
}

func (q *quotient) merge(into, i int32) {
	q.nodes[into].weight += q.nodes[i].weight
	q.nodes[i].weight, q.nodes[i].size = 0, 0
	q.twin[into], q.twin[i] = q.twin[i], q.twin[into]
}
