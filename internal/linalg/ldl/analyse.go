// Package ldl factorises sparse symmetric quasi-definite matrices as LDL'. Such a
// matrix needs no pivoting, so its order of elimination is chosen once, for
// sparsity alone.
package ldl

import (
	"slices"

	"github.com/extragrad/extragrad/internal/linalg/linear"
)

// Factor solves systems with A + diag(shift), for one A and changing shifts.
type Factor struct {
	a            *linear.Sparse
	order, place []int32 // the variable at each place, and the reverse
	supernodes   []supernode
	work         float64
	entries      int

	pivots        []float64
	waiting       []int32 // for each column, the first of the supernodes that update it next
	column, dense []float64
	weights       []float64
}

// supernode is a run of columns of L that share their rows, stored as a dense block.
type supernode struct {
	rows   []int32 // increasing, beginning with its own columns
	width  int
	values []float64 // one column after another

	at   int   // the place in rows of the next column that it updates
	next int32 // among the supernodes that wait for that column
}

// maxEntries keeps a factor within 512 MB.
const maxEntries = 1 << 26

// denseSpeed is how many times faster a multiplication is in a wide supernode than in
// a sparse product.
const denseSpeed = 6

// supernodeWork is the cost of a supernode's updates, in entries of a sparse product.
func supernodeWork(width, height int) float64 {
	w, h := float64(width), float64(height)
	return (h-w)*(h-w)/2 + (h*h*h-(h-w)*(h-w)*(h-w))/(6*denseSpeed)
}

// Analyse plans the factorisation of a symmetric matrix with both triangles
// stored. It returns nil if that would need too much memory, or Work above maxWork.
func Analyse(a *linear.Sparse, maxWork float64) *Factor {
	n, _ := a.Dims()
	pattern, _ := a.Pattern()
	f := &Factor{a: a, order: MinimumDegree(pattern, maxWork), place: make([]int32, n)}
	if f.order == nil {
		return nil
	}
	for k, i := range f.order {
		f.place[i] = int32(k)
	}
	if !f.findSupernodes(maxWork) {
		return nil
	}
	f.pivots, f.waiting = make([]float64, n), make([]int32, n)
	f.column, f.dense, f.weights = make([]float64, n), make([]float64, n), make([]float64, n)
	return f
}

// Work is the cost of Factorize, in entries of a sparse product.
func (f *Factor) Work() float64 { return f.work }

// findSupernodes finds the rows of each column of L: those of A, and those of the
// columns whose first row below the diagonal it is. It reports whether the factor
// is within the limits.
func (f *Factor) findSupernodes(maxWork float64) bool {
	n := len(f.order)
	children := slices.Repeat([]int32{none}, n)
	holder := slices.Repeat([]int32{none}, n) // the last supernode with each row
	var rows []int32
	for j := range int32(n) {
		rows = append(rows[:0], j)
		neighbours, _ := f.a.Row(int(f.order[j]))
		for _, i := range neighbours {
			if f.place[i] > j {
				rows = append(rows, f.place[i])
			}
		}
		for c := children[j]; c != none; c = f.supernodes[c].next {
			rows = append(rows, f.supernodes[c].rows[f.supernodes[c].width:]...)
		}
		last := int32(len(f.supernodes) - 1)
		if j > 0 && !slices.ContainsFunc(rows, func(i int32) bool { return holder[i] != last }) {
			f.supernodes[last].width++
			continue
		}
		if j > 0 {
			p := &f.supernodes[last]
			if !f.account(p, maxWork) {
				return false
			}
			if below := p.rows[p.width:]; len(below) > 0 && below[0] == j {
				rows = append(rows, below...)
			} else if len(below) > 0 {
				p.next, children[below[0]] = children[below[0]], last
			}
		}
		f.supernodes = append(f.supernodes, supernode{rows: distinct(rows, holder, last+1), width: 1})
	}
	return f.account(&f.supernodes[len(f.supernodes)-1], maxWork)
}

func (f *Factor) account(p *supernode, maxWork float64) (affordable bool) {
	f.work += supernodeWork(p.width, len(p.rows))
	f.entries += p.width * len(p.rows)
	return f.work <= maxWork && f.entries <= maxEntries
}

// distinct returns the rows sorted and without repeats, and marks them as held by a supernode.
func distinct(rows, holder []int32, supernode int32) []int32 {
	kept := rows[:0]
	for _, i := range rows {
		if holder[i] != supernode {
			kept, holder[i] = append(kept, i), supernode
		}
	}
	slices.Sort(kept)
	return slices.Clone(kept)
}
