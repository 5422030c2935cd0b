package factor

import "github.com/extragrad/extragrad/internal/linalg/ordering"

const none = ordering.None

// amalgamation gathers the columns of a tree into supernodes, which are stored and
// eliminated as dense blocks. It lets zeros in wherever the estimated cost falls
// (Ashcraft and Grimes, 1989). A supernode goes by the name of its last column.
type amalgamation struct {
	kind         Kind
	into         []int32 // a later column of the same supernode, or the column itself
	width, below []int32
}

func amalgamate(t *ordering.Tree, kind Kind) *amalgamation {
	n := len(t.Parent)
	a := &amalgamation{kind: kind, into: count(make([]int32, n), 0), width: make([]int32, n), below: append([]int32(nil), t.Below...)}
	first := make([]int32, n) // of each subtree
	var children []int32
	for p := range int32(n) {
		children, first[p], a.width[p] = children[:0], p, 1
		for c := p - 1; c >= 0 && t.Parent[c] == p; c = first[c] - 1 {
			children, first[p] = append(children, c), first[c]
			if last := len(children) - 1; a.below[c] > a.below[children[0]] {
				children[0], children[last] = c, children[0] // The tallest adds the fewest zeros.
			}
		}
		a.gather(p, children)
	}
	for j := n - 1; j >= 0; j-- {
		a.into[j] = a.into[a.into[j]]
	}
	return a
}

// gather merges children into their parent or, failing that, with one another. The
// latter turns the many columns that meet the same dense rows into a few blocks.
func (a *amalgamation) gather(p int32, children []int32) {
	group := int32(none)
	for k, c := range children {
		switch {
		case k == 0 && a.below[c] > a.below[p], a.saves(c, p, a.below[p]):
			a.merge(c, p, a.below[p])
		case group != none && a.saves(c, group, a.below[p]+1):
			a.merge(min(c, group), max(c, group), a.below[p]+1)
			group = max(c, group)
		default:
			group = c
		}
	}
}

func (a *amalgamation) saves(i, j, below int32) bool {
	return a.cost(a.width[i]+a.width[j], below) < a.cost(a.width[i], a.below[i])+a.cost(a.width[j], a.below[j])
}

func (a *amalgamation) cost(width, below int32) float64 {
	return frontCost(int(width), int(below), a.kind).total()
}

func (a *amalgamation) merge(j, into, below int32) {
	a.into[j], a.width[into], a.below[into] = into, a.width[into]+a.width[j], below
}

// Once the updates that wait for a front take waitingFronts times its room, and more
// than leastWaiting entries, a front without pivots sums them. Memory would otherwise
// grow with the number of children.
const waitingFronts, leastWaiting = 8, 1 << 17

// fronts returns the supernodes in postorder, and the variables in their order.
func (a *amalgamation) fronts(t *ordering.Tree) (fronts []front, order []int32) {
	var names, parents []int32
	number := make([]int32, len(a.into))
	for j, into := range a.into {
		if int(into) == j {
			number[j], names = int32(len(names)), append(names, into)
		}
	}
	for _, j := range names {
		if parents = append(parents, none); t.Parent[j] != none {
			parents[number[j]] = number[a.into[t.Parent[j]]]
		}
	}
	type family struct {
		youngest int32 // plus one
		waiting  float64
	}
	fronts, families, next := make([]front, 0, len(names)), make([]family, len(names)+1), int32(0)
	add := func(width, below int32, children, siblings *family) {
		k := int32(len(fronts))
		fronts = append(fronts, front{first: next, width: width, below: below, parent: none, child: children.youngest - 1})
		for c := children.youngest - 1; c != none; c = fronts[c].sibling {
			fronts[c].parent = k
		}
		*children = family{}
		fronts[k].sibling, next = siblings.youngest-1, next+width
		*siblings = family{k + 1, siblings.waiting + float64(below)*float64(below)}
	}
	for _, s := range ordering.Inverse(ordering.Postorder(parents)) {
		j, siblings := names[s], &families[parents[s]+1]
		number[j] = next
		add(a.width[j], a.below[j], &families[s+1], siblings)
		if parents[s] == none {
			continue
		}
		size := a.width[names[parents[s]]] + a.below[names[parents[s]]]
		if siblings.waiting > max(waitingFronts*float64(size)*float64(size), leastWaiting) {
			add(0, size, siblings, siblings)
		}
	}
	order = make([]int32, len(a.into))
	for j, into := range a.into {
		order[number[into]] = t.Order[j]
		number[into]++
	}
	return fronts, order
}
