package expr

import (
	"errors"
	"slices"
)

// maxEntries limits the derivatives that are stored, to those of a dense matrix of
// order 8,192. A short file can ask for far more, as in (x1 + ... + xn)^2.
const maxEntries = 1 << 26

// ErrTooDense says that a matrix of derivatives has too many entries to be stored.
var ErrTooDense = errors.New("the derivatives have too many nonzeros to be stored; give each long sum within a nonlinear term a variable of its own")

// gradients holds the sparse gradients of some nodes, its roots.
//
// The wanted nodes are roots, and so is any node that serves two roots. Every other
// node belongs to the one root that it serves. A reverse sweep over a root's members
// ends at variables and at earlier roots, whose gradients are known. So each node is
// visited once, however many outputs share it.
type gradients struct {
	root []int32 // of each node: its number as a root, or -1. Variable j is root j.

	// Root r has the members member[first[r]:first[r+1]], last node first.
	first  []int32
	member []Node

	// Its gradient has the increasing variables index[start[r]:start[r+1]].
	start []int32
	index []int32
	value []float64
}

func newGradients(g *nodes, wanted []Node) (*gradients, error) {
	d := &gradients{}
	d.group(g, owners(g, wanted))
	return d, d.findPatterns(g)
}

// owners returns the root of each node that varies and is needed, and else -1.
func owners(g *nodes, wanted []Node) []Node {
	owner := make([]Node, len(g.op))
	for i := range owner {
		owner[i] = -1
	}
	for j := range Node(g.variables) {
		owner[j] = j
	}
	for _, i := range wanted {
		owner[i] = i
	}
	for i := Node(len(owner) - 1); int(i) >= g.variables; i-- {
		if owner[i] < 0 {
			continue
		}
		for _, operand := range g.operands(i) {
			switch {
			case !g.varies(operand):
			case owner[operand] < 0:
				owner[operand] = owner[i]
			case owner[operand] != owner[i]:
				owner[operand] = operand
			}
		}
	}
	return owner
}

// group numbers the roots, and lists their members.
func (d *gradients) group(g *nodes, owner []Node) {
	d.root = make([]int32, len(owner))
	roots := int32(0)
	for i, o := range owner {
		if d.root[i] = -1; int(o) == i {
			d.root[i] = roots
			roots++
		}
	}
	d.first = make([]int32, roots+1)
	for _, o := range owner[g.variables:] {
		if o >= 0 {
			d.first[d.root[o]]++
		}
	}
	for r := range roots {
		d.first[r+1] += d.first[r]
	}
	d.member = make([]Node, d.first[roots])
	for i := g.variables; i < len(owner); i++ {
		if owner[i] >= 0 {
			r := d.root[owner[i]]
			d.first[r]--
			d.member[d.first[r]] = Node(i)
		}
	}
}

func (d *gradients) findPatterns(g *nodes) error {
	roots := int32(len(d.first) - 1)
	d.start = make([]int32, 1, roots+1)
	seenBy := make([]int32, roots) // the last root that took in this one
	for r := range roots {
		if int(r) < g.variables {
			d.index = append(d.index, r)
		}
		for _, i := range d.member[d.first[r]:d.first[r+1]] {
			for _, operand := range g.operands(i) {
				s := d.root[operand]
				if s < 0 || !g.varies(operand) || seenBy[s] == r {
					continue
				}
				for _, j := range d.pattern(s) {
					if seenBy[j] != r {
						seenBy[j] = r
						d.index = append(d.index, j)
					}
				}
				seenBy[s] = r
			}
		}
		if len(d.index) > maxEntries {
			return ErrTooDense
		}
		slices.Sort(d.index[d.start[r]:])
		d.start = append(d.start, int32(len(d.index)))
	}
	d.value = make([]float64, len(d.index))
	for j := range g.variables {
		d.value[j] = 1
	}
	return nil
}

func (d *gradients) pattern(r int32) []int32 { return d.index[d.start[r]:d.start[r+1]] }

func (d *gradients) values(r int32) []float64 { return d.value[d.start[r]:d.start[r+1]] }

// update computes the gradients from the partial derivatives of e. A zero is never
// multiplied, since its other factor may be undefined in a branch that is not taken.
func (d *gradients) update(e *Evaluator) {
	adjoint := e.scratch // Those of the variables gather the gradient.
	clear(adjoint)
	for r := int32(e.variables); int(r) < len(d.first)-1; r++ {
		members := d.member[d.first[r]:d.first[r+1]]
		adjoint[members[0]] = 1
		for _, i := range members {
			if adjoint[i] == 0 || !e.varies(i) {
				continue
			}
			for k, end := e.edges(i); k < end; k++ {
				operand, w := e.operand[k], adjoint[i]*e.partial[k]
				if s := d.root[operand]; int(s) < e.variables {
					adjoint[operand] += w
				} else if w != 0 {
					values := d.values(s)
					for p, j := range d.pattern(s) {
						adjoint[j] += w * values[p]
					}
				}
			}
		}
		values := d.values(r)
		for p, j := range d.pattern(r) {
			values[p], adjoint[j] = adjoint[j], 0
		}
	}
}
