package strategy

import (
	"slices"

	"github.com/extragrad/extragrad/internal/linalg/kernel"
	"github.com/extragrad/extragrad/internal/linalg/stats"
	"github.com/extragrad/extragrad/internal/problem/structure"
)

// A working set holds the free coordinates and some of the others, in order of
// slack: those that want to move, but at most as many as are free, and a margin.
const (
	// The margin is marginShare of the free coordinates, and at least leastMargin.
	marginShare, leastMargin = 0.1, 16
)

// wanted returns the size of a working set for the point last located.
func (f *face) wanted() int {
	margin := max(leastMargin, int(marginShare*float64(f.free)))
	return min(f.free+min(f.pressed, f.free)+margin, len(f.slack))
}

// workingSet returns, in order, the coordinates wanted and those to keep.
func (f *face) workingSet(keep []int) []int {
	size := f.wanted()
	copy(f.upper, f.slack)
	limit, ties := stats.Smallest(f.upper, size-1), size
	for _, slack := range f.slack {
		if slack < limit {
			ties--
		}
	}

	set := make([]int, 0, size+len(keep))
	for i, slack := range f.slack {
		kept := len(keep) > 0 && keep[0] == i
		if kept {
			keep = keep[1:]
		} else if slack == limit {
			ties--
		}
		if kept || slack < limit || slack == limit && ties >= 0 {
			set = append(set, i)
		}
	}
	return set
}

// preferVertices moves a completed p to the best vertex of each simplex, if that
// lowers its residual. It does where linear terms make the answer sparse.
func (f *face) preferVertices(p *sample) {
	vertex, moved := newSample(len(p.x)), false
	vertex.set(p.point())
	for _, piece := range f.pieces {
		if simplex, ok := piece.Prox.(structure.Simplex); ok {
			x, fx := vertex.x[piece.Start:piece.End], p.fx[piece.Start:piece.End]
			clear(x)
			x[slices.Index(fx, kernel.Min(fx))], moved = simplex.Total(), true
		}
	}
	if !moved {
		return
	}
	if f.complete(vertex, nil); vertex.residual < p.residual {
		p.set(vertex.point())
	}
}
