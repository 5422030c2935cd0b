package ordering

import "slices"

// quotient is a graph under elimination. An eliminated variable becomes an element,
// which stands for the clique of its neighbours; variables with the same neighbours
// merge and are eliminated together. So it never needs more room than at the start.
type quotient struct {
	nodes    []node
	lists    []int32
	twin     []int32 // the next in the ring of merged variables
	absorber []int32 // of an element, the one that absorbed it or itself; None for a variable

	head  []int32 // of the queue of the variables of each degree
	least int32   // no degree in the queue is smaller

	order     []int32
	interior  int32 // the variables from here on are the halo
	remaining int32 // the weight of the variables not yet eliminated
	round     int32 // counts the pivots
	visits    int   // to list entries

	clique, buckets, spare []int32
	hashed                 []hashedVariable
	seen                   []int
	stamp                  int
}

type node struct {
	// An element lists its members. A variable lists its elements and then its neighbours.
	start, size, elements int32

	weight         int32 // how many variables it stands for; 0 once merged or eliminated
	degree         int32 // of a variable, an upper bound; of an element, its weight, or 0 once absorbed
	outside        int32 // of an element, its weight outside this round's clique
	round          int32 // the last one that touched it
	skipped        int32 // the weight of the neighbours eliminated since a variable's list was last read
	next, previous int32 // in the queue
}

func (q *quotient) reset(g *Graph, interior int) {
	n := g.Len()
	q.nodes, q.seen = resized(q.nodes, n), resized(q.seen, n)
	q.twin, q.absorber, q.head = resized(q.twin, n), resized(q.absorber, n), resized(q.head, n)
	q.lists = append(slices.Grow(q.lists[:0], g.Edges()+g.Edges()/2+n), g.index...)
	q.order, q.interior, q.remaining, q.least, q.visits = slices.Grow(q.order[:0], interior), int32(interior), int32(n), 0, 0
	for i := range int32(n) {
		degree := g.start[i+1] - g.start[i]
		q.nodes[i] = node{start: g.start[i], size: degree, weight: 1, degree: degree}
		q.twin[i], q.absorber[i], q.head[i] = i, None, None
	}
	for i := range q.interior {
		q.push(i)
	}
}

// resized returns a slice of n entries, which may be stale.
func resized[T any](s []T, n int) []T { return slices.Grow(s[:0], n)[:n] }

func (q *quotient) list(i int32) []int32 {
	v := &q.nodes[i]
	return q.lists[v.start : v.start+v.size]
}

func (q *quotient) listsOf(i int32) (elements, variables []int32) {
	list := q.list(i)
	return list[:q.nodes[i].elements], list[q.nodes[i].elements:]
}

// store sets the members of a new element.
func (q *quotient) store(p int32, members []int32) {
	v := &q.nodes[p]
	if len(members) > int(v.size) {
		if v.size = 0; len(q.lists)+len(members) > cap(q.lists) {
			q.compact()
		}
		v.start, q.lists = int32(len(q.lists)), append(q.lists, members...)
	}
	v.size = int32(copy(q.lists[v.start:], members))
}

// compact drops the lists that are no longer in use.
func (q *quotient) compact() {
	lists := make([]int32, 0, cap(q.lists))
	for i := range int32(len(q.nodes)) {
		q.nodes[i].start, lists = int32(len(lists)), append(lists, q.list(i)...)
	}
	q.lists = lists
}

// refresh brings a skipped variable's list up to date: each entry that has become an
// element, or been absorbed, gives way to the element that now stands for it. The pivot
// is left out, for prune to add.
func (q *quotient) refresh(i, pivot int32) {
	list, elements, variables := q.list(i), 0, q.spare[:0]
	q.stamp++
	for _, j := range list {
		if q.absorber[j] == None {
			variables = append(variables, j)
		} else if e := root(q.absorber, j); e != pivot && q.seen[e] != q.stamp {
			q.seen[e], list[elements], elements = q.stamp, e, elements+1
		}
	}
	v := &q.nodes[i]
	v.elements, v.size, v.skipped = int32(elements), int32(elements+copy(list[elements:], variables)), 0
	q.spare = variables
}

func (q *quotient) push(i int32) {
	v := &q.nodes[i]
	v.previous, v.next = None, q.head[v.degree]
	if v.next != None {
		q.nodes[v.next].previous = i
	}
	q.head[v.degree], q.least = i, min(q.least, v.degree)
}

func (q *quotient) remove(i int32) {
	v := &q.nodes[i]
	if v.next != None {
		q.nodes[v.next].previous = v.previous
	}
	if v.previous != None {
		q.nodes[v.previous].next = v.next
	} else {
		q.head[v.degree] = v.next
	}
}

// pop removes and returns a variable of the least degree.
func (q *quotient) pop() int32 {
	for q.head[q.least] == None {
		q.least++
	}
	i := q.head[q.least]
	q.remove(i)
	return i
}
