package factor

import (
	"context"

	"github.com/extragrad/extragrad/internal/linalg/ordering"
)

// allocate finds the indices of the fronts, and makes room for their factors.
func (m *multifrontal) allocate(ctx context.Context) error {
	place, owner, leaves := ordering.Inverse(m.order), make([]int32, len(m.order)), int32(0)
	for k := range m.fronts {
		f := &m.fronts[k]
		for j := range f.width {
			owner[f.first+j] = int32(k)
		}
		for j := range f.leaves {
			owner[f.firstLeaf+j] = int32(k)
		}
		leaves += f.leaves
	}
	if err := m.findIndices(ctx, place, owner); err != nil {
		return err
	}
	entries, start, err := m.groupEntries(ctx, place, int(leaves)+len(m.fronts), func(row, col int32) int32 {
		if row < leaves {
			return row
		}
		return leaves + owner[min(row, col)]
	})
	if err != nil {
		return err
	}
	m.leaves = newLeaves(entries, start[:leaves+1])
	entries, start = entries[start[leaves]:], start[leaves:]
	total, position := 0, owner
	for k := range m.fronts {
		if k%checkEvery == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		f := &m.fronts[k]
		for at, j := range f.index {
			position[j] = int32(at)
		}
		for at := m.leaves.start[f.firstLeaf]; at < m.leaves.start[f.firstLeaf+f.leaves]; at++ {
			m.leaves.position[at] = position[m.leaves.index[at]]
		}
		f.entries = cut(&entries, int(start[k+1]-start[k]))
		for at, e := range f.entries {
			f.entries[at] = entry{e.source, position[e.row], position[e.col]}
		}
		for c := f.child; c != none; c = m.fronts[c].sibling {
			child := &m.fronts[c]
			for at, j := range child.index[child.width:] {
				child.relative[at] = position[j]
			}
		}
		total += m.factorSize(f)
	}
	if err := requireMemory(8 * int64(total)); err != nil { // There may be less than at the analysis.
		return err
	}
	factors := allocate(total)
	for k := range m.fronts {
		m.fronts[k].factors = cut(&factors, m.factorSize(&m.fronts[k]))
	}
	if m.Kind == General {
		m.allocateLabels()
	}
	m.x, m.local = make([]float64, len(m.order)), make([]float64, len(m.order))
	return nil
}

// cut takes the first n entries off a slice.
func cut[T any](from *[]T, n int) (part []T) {
	part, *from = (*from)[:n:n], (*from)[n:]
	return part
}

// findIndices adds each variable to the fronts on the paths up from its earlier neighbours.
func (m *multifrontal) findIndices(ctx context.Context, place, owner []int32) error {
	type cursor struct {
		parent, latest int32
		next           int
	}
	cursors, total := make([]cursor, len(m.fronts)), 0
	for k := range m.fronts {
		f := &m.fronts[k]
		cursors[k] = cursor{f.parent, none, total + int(f.width)}
		total += int(f.width + 2*f.below)
	}
	indices := make([]int32, total)
	for i, variable := range m.order {
		if i%checkEvery == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		i := int32(i)
		cursors[owner[i]].latest = i
		for _, neighbour := range m.graph.Neighbours(variable) {
			if j := place[neighbour]; j < i {
				for c := &cursors[owner[j]]; c.latest != i; c = &cursors[c.parent] {
					indices[c.next], c.latest = i, i
					c.next++
				}
			}
		}
	}
	for k := range m.fronts {
		f := &m.fronts[k]
		f.summed, f.size = int(f.width), cursors[k].next-(total-len(indices)) // The plan may have had more.
		f.index, f.relative = cut(&indices, int(f.width+f.below))[:f.size], cut(&indices, int(f.below))[:f.size-f.summed]
		count(f.index[:f.width], f.first)
		f.rows, f.cols = f.index, f.index
	}
	return nil
}

// allocateLabels gives the rows and the columns lists of their own, for pivoting to permute.
func (m *multifrontal) allocateLabels() {
	total := 0
	for k := range m.fronts {
		total += 2 * m.fronts[k].size
	}
	labels := make([]int32, total)
	for k := range m.fronts {
		f := &m.fronts[k]
		f.rows, f.cols = cut(&labels, f.size), cut(&labels, f.size)
	}
	m.y, m.partner = make([]float64, len(m.order)), make([]int32, len(m.order))
}
