package factor

import (
	"cmp"
	"math"
	"slices"
)

// leaves are columns of a symmetric factor that no other updates, and that are too
// short for a front. They come first in the order. Each adds its outer product
// straight to its parent's front, as in forming normal equations.
type leaves struct {
	diagonal []int32 // where each one's diagonal entry is in the values, or none
	pivots   []float64

	// Column j is from start[j] up to start[j+1] in the rest.
	start            []int32
	index            []int32
	source, position []int32 // in the matrix's values, and in the parent's front
	values           []float64
}

// newLeaves takes the entries of the leaves' rows, in groups. The positions are left to be set.
func newLeaves(entries []entry, start []int32) leaves {
	n, size := len(start)-1, start[len(start)-1]
	v := leaves{
		diagonal: slices.Repeat([]int32{none}, n), pivots: make([]float64, n), start: make([]int32, n+1),
		index: make([]int32, 0, size), source: make([]int32, 0, size),
	}
	for j := range n {
		row := entries[start[j]:start[j+1]]
		slices.SortFunc(row, func(a, b entry) int { return cmp.Compare(a.col, b.col) })
		for _, e := range row {
			if e.row == e.col {
				v.diagonal[j] = e.source
			} else {
				v.index, v.source = append(v.index, e.col), append(v.source, e.source)
			}
		}
		v.start[j+1] = int32(len(v.index))
	}
	v.position, v.values = make([]int32, len(v.index)), allocate(len(v.index))
	return v
}

// eliminateLeaves computes those of a front, and adds their updates to it.
func (m *multifrontal) eliminateLeaves(l *lane, f *front) error {
	v := &m.leaves
	l.rule.variables = m.order
	for j := int(f.firstLeaf); j < int(f.firstLeaf+f.leaves); j++ {
		if j%rowRun == 0 && l.workspace.Context.Err() != nil {
			return l.workspace.Context.Err()
		}
		pivot := 0.0
		if v.diagonal[j] != none {
			pivot = m.values[v.diagonal[j]]
		}
		terms := addShift(&pivot, m.shift, m.order[j])
		pivot, err := l.rule.Pivot(j, pivot, terms)
		if err != nil {
			return err
		}
		v.pivots[j] = pivot
		column, inverse := v.values[v.start[j]:v.start[j+1]], 1/pivot
		for k, e := range v.source[v.start[j]:][:len(column)] {
			column[k] = m.values[e] * inverse
		}
		position := v.position[v.start[j]:][:len(column)]
		for k, i := range position {
			data, at := m.row(f, int(i))
			weight := pivot * column[k]
			l.terms[i] += math.Abs(weight * column[k])
			for c := k; c < len(position); c++ {
				data[at+int(position[c])] -= weight * column[c]
			}
		}
	}
	return nil
}

func (v *leaves) forward(x []float64) {
	at := 0
	for j, xj := range x[:len(v.pivots)] {
		for end := int(v.start[j+1]); at < end; at++ {
			x[v.index[at]] -= v.values[at] * xj
		}
	}
}

func (v *leaves) back(x []float64) {
	at := 0
	for j, pivot := range v.pivots {
		sum := x[j] / pivot
		for end := int(v.start[j+1]); at < end; at++ {
			sum -= v.values[at] * x[v.index[at]]
		}
		x[j] = sum
	}
}
