package factor

import (
	"context"
	"math"

	"github.com/extragrad/extragrad/internal/linalg/ordering"
)

const none = ordering.None

// amalgamation gathers the columns of a tree into supernodes, which are stored and
// eliminated as dense blocks. It lets zeros in wherever the estimated cost falls
// (Ashcraft and Grimes, 1989). A supernode goes by the name of its last column.
type amalgamation struct {
	kind         Kind
	into         []int32 // a later column of the same supernode, or the column itself
	width, below []int32
	zeros        []float32 // the cost of those that came in along its chain
	leaf         []bool    // whether it is one of the leaves, which have no front
}

func amalgamate(ctx context.Context, t *ordering.Tree, kind Kind) (*amalgamation, error) {
	n := len(t.Parent)
	a := &amalgamation{kind: kind, into: count(make([]int32, n), 0), width: make([]int32, n), below: append([]int32(nil), t.Below...)}
	a.leaf, a.zeros = make([]bool, n), make([]float32, n)
	first := make([]int32, n) // of each subtree
	var children []int32
	for p := range int32(n) {
		if p%checkEvery == 0 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		children, first[p], a.width[p] = children[:0], p, 1
		for c := p - 1; c >= 0 && t.Parent[c] == p; c = first[c] - 1 {
			children, first[p] = append(children, c), first[c]
			if last := len(children) - 1; a.below[c] > a.below[children[0]] {
				children[0], children[last] = c, children[0] // The tallest adds the fewest zeros.
			}
		}
		if len(children) > 0 {
			a.batch(a.adopt(p, children), a.below[p]+1)
		} else {
			a.leaf[p] = kind.symmetric() && t.Parent[p] != none
		}
	}
	for j := n - 1; j >= 0; j-- {
		a.into[j] = a.into[a.into[j]]
	}
	return a, nil
}

// adopt merges children into their parent, and returns the others. Along a chain of
// tallest children a front ends once all its zeros cost what a new one would: that gives
// the least cost for each column, where weighing only the latest zeros would overshoot.
func (a *amalgamation) adopt(p int32, children []int32) (others []int32) {
	others = children[:0]
	for k, c := range children {
		rise, chain := a.cost(a.width[c]+a.width[p], a.below[p])-a.costOf(c)-a.costOf(p), k == 0 && !a.leaf[c]
		switch {
		case chain && a.below[c] > a.below[p]: // It has all of the parent's column.
			a.zeros[p] = a.zeros[c]
		case chain && rise+float64(a.zeros[c]) < 0:
			a.zeros[p] = a.zeros[c] + float32(rise+a.cost(0, a.below[c]))
		case chain || rise >= 0:
			others = append(others, c)
			continue
		}
		a.merge(c, p, a.below[p])
	}
	return others
}

// batchWidth times the root of its height is the width at which the zeros of a batch
// cost as much as its update.
const batchWidth = 6

// batch merges siblings that have much of their parent's column, of the given height. That
// turns the many columns that meet the same dense rows into a few matrix products.
func (a *amalgamation) batch(siblings []int32, height int32) {
	if len(siblings) < 2 {
		return
	}
	widest, overhead := int32(batchWidth*math.Sqrt(float64(height))), a.cost(0, height)
	perColumn, gain := a.cost(widest, height)/float64(widest), 0.0
	saving := func(c int32) float64 { return a.costOf(c) - perColumn*float64(a.width[c]) }
	for _, c := range siblings {
		gain += max(saving(c), 0)
	}
	batch := int32(none)
	for _, c := range siblings {
		switch {
		case gain < overhead || saving(c) <= 0:
		case batch == none || a.width[batch]+a.width[c] > widest:
			batch = c
		default:
			a.merge(min(c, batch), max(c, batch), height)
			batch = max(c, batch)
		}
	}
}

func (a *amalgamation) cost(width, below int32) float64 {
	return frontCost(int(width), int(below), a.kind).total()
}

func (a *amalgamation) costOf(j int32) float64 {
	if a.leaf[j] {
		return leafCost(a.below[j]).total()
	}
	return a.cost(a.width[j], a.below[j])
}

func (a *amalgamation) merge(j, into, below int32) {
	a.into[j], a.width[into], a.below[into] = into, a.width[into]+a.width[j], below
	a.leaf[j], a.leaf[into] = false, false
}

// Once the updates that wait for a front take waitingFronts times its room, and more
// than leastWaiting entries, a front without pivots sums them. Memory would otherwise
// grow with the number of children.
const waitingFronts, leastWaiting = 8, 1 << 17

// fronts returns the supernodes in postorder, and the variables in their order.
func (a *amalgamation) fronts(t *ordering.Tree) (fronts []front, order []int32) {
	var names, parents []int32
	number, next := make([]int32, len(a.into)), int32(0)
	leaves := make([]int32, len(a.into)) // of each supernode, and then where the next goes
	for j, into := range a.into {
		if a.leaf[j] {
			leaves[a.into[t.Parent[j]]]++
			next++
		} else if int(into) == j {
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
	fronts, families, nextLeaf := make([]front, 0, len(names)), make([]family, len(names)+1), int32(0)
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
		f := &fronts[len(fronts)-1]
		f.firstLeaf, f.leaves, leaves[j], nextLeaf = nextLeaf, leaves[j], nextLeaf, nextLeaf+leaves[j]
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
		place := &number[into]
		if a.leaf[j] {
			place = &leaves[a.into[t.Parent[j]]]
		}
		order[*place] = t.Order[j]
		*place++
	}
	return fronts, order
}
