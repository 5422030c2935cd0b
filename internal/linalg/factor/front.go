package factor

import (
	"unsafe"
)

// front is a dense matrix on a supernode's variables and those below them in its columns.
// Indices are places in the order of elimination.
type front struct {
	// Its rows and columns are those that its children delayed, then its own, then those
	// below. The first two sorts are fully summed, and some or all of them become pivots.
	rows, cols           []int32
	factors              []float64 // D, U and, if the matrix is not symmetric, L'
	pivots, summed, size int

	// update is the rows that are not fully summed, from their diagonal block on if the
	// matrix is symmetric, and then the terms of their diagonal.
	update []float64

	first, width, below    int32 // Its own variables are width from first on.
	firstLeaf, leaves      int32
	parent, child, sibling int32
	lane, parity           int32
	index                  []int32 // its own variables and those below, increasing
	relative               []int32 // where those below are in the parent's index
	entries                []entry // with their places in index
}

const frontBytes = int64(unsafe.Sizeof(front{}))

func (m *multifrontal) factorSize(f *front) int {
	if m.symmetric {
		return f.summed * (1 + f.size)
	}
	return f.summed * (1 + 2*f.size)
}

func (m *multifrontal) updateSize(f *front) int {
	return (f.size - f.summed) * (m.restStride(f) + 1)
}

func (m *multifrontal) restStride(f *front) int {
	if m.symmetric {
		return f.size - f.summed
	}
	return f.size
}

// upper returns the first rows of U.
func (f *front) upper(rows int) block {
	return block{Data: f.factors[f.summed:], Rows: rows, Cols: f.size, Stride: f.size}
}

// lower returns the first rows of L', which is U if the matrix is symmetric.
func (f *front) lower(rows int) block {
	return block{Data: f.factors[len(f.factors)-f.summed*f.size:], Rows: rows, Cols: f.size, Stride: f.size}
}

// row locates a row: its entry j is data[at+j].
func (m *multifrontal) row(f *front, i int) (data []float64, at int) {
	if i < f.summed {
		return f.factors, f.summed + i*f.size
	}
	stride := m.restStride(f)
	return f.update, (i-f.summed+1)*stride - f.size
}

// terms returns those of the rows that are not fully summed.
func (f *front) terms() []float64 { return f.update[len(f.update)-(f.size-f.summed):] }
