package linear

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"
)

// Zero returns a matrix of zeros.
func Zero(rows, cols int) *Sparse {
	return &Sparse{rows: rows, cols: cols, start: make([]int, rows+1)}
}

// NewSparse returns the matrix with values[k] in row i[k] and column j[k],
// counted from 0. Entries in the same place are summed. It keeps none of the slices.
func NewSparse[I int | int32](rows, cols int, i, j []I, values []float64) (*Sparse, error) {
	if err := checkShape(rows, cols); err != nil {
		return nil, err
	}
	if len(i) != len(values) || len(j) != len(values) {
		return nil, fmt.Errorf("%d row indices and %d column indices for %d values", len(i), len(j), len(values))
	}
	for k := range values {
		if i[k] < 0 || int(i[k]) >= rows || j[k] < 0 || int(j[k]) >= cols {
			return nil, fmt.Errorf("entry %d has index (%d, %d), outside a %d x %d matrix", k, i[k], j[k], rows, cols)
		}
	}
	return Assemble(rows, cols, func(visit func(i, j int, value float64)) {
		for k, value := range values {
			visit(int(i[k]), int(j[k]), value)
		}
	}), nil
}

// SparseOf returns m itself if it is a *Sparse, and else a copy of its nonzeros.
func SparseOf(m Matrix) *Sparse {
	if a, ok := m.(*Sparse); ok {
		return a
	}
	rows, cols := m.Dims()
	v := viewOf(m)
	return Assemble(rows, cols, func(visit func(i, j int, value float64)) {
		eachEntry(v.of, func(i, j int, value float64) {
			i, j = oriented(v, i, j)
			visit(i, j, v.sign*value)
		})
	})
}

// eachEntry visits at least the nonzeros of m.
func eachEntry(m mat.Matrix, visit func(i, j int, value float64)) {
	if sparse, ok := m.(mat.NonZeroDoer); ok {
		sparse.DoNonZero(visit)
		return
	}
	rows, cols := m.Dims()
	for i := range rows {
		for j := range cols {
			visit(i, j, m.At(i, j))
		}
	}
}

func checkShape(rows, cols int) error {
	if min(rows, cols) < 0 || max(rows, cols) >= math.MaxInt32 {
		return fmt.Errorf("a sparse matrix cannot be %d x %d: each size must be from 0 to %d", rows, cols, math.MaxInt32-1)
	}
	return nil
}

// Assemble builds a matrix from two walks over its entries: one to count the
// rows and one to fill them, so that it needs no memory beyond the result.
// The walks must agree and stay inside the matrix. Entries in one place are summed.
func Assemble(rows, cols int, walk func(visit func(i, j int, value float64))) *Sparse {
	// Row i is counted in next[i+2] and filled through next[i+1], which leaves
	// next[i] at its start.
	next := make([]int, rows+2)
	walk(func(i, _ int, value float64) {
		if value != 0 {
			next[i+2]++
		}
	})
	for i := range rows {
		next[i+2] += next[i+1]
	}
	count := next[rows+1]
	a := &Sparse{rows, cols, next[:rows+1], make([]int32, count), make([]float64, count)}
	walk(func(i, j int, value float64) {
		if value != 0 {
			k := next[i+1]
			a.index[k], a.values[k] = int32(j), value
			next[i+1]++
		}
	})
	a.tidy()
	return a
}

// tidy sorts each row, sums repeated entries and drops zeros, in place.
func (a *Sparse) tidy() {
	var sorter rowSorter
	kept := 0
	for i := range a.rows {
		cols, values := a.Row(i)
		sorter.sort(cols, values)
		a.start[i] = kept
		for k := 0; k < len(cols); {
			j, sum := cols[k], 0.0
			for ; k < len(cols) && cols[k] == j; k++ {
				sum += values[k]
			}
			if sum != 0 {
				a.index[kept], a.values[kept] = j, sum
				kept++
			}
		}
	}
	a.start[a.rows] = kept
	a.index, a.values = a.index[:kept], a.values[:kept]
}

type rowEntry struct {
	col   int32
	value float64
}

// rowSorter is scratch for sorting rows by column.
type rowSorter []rowEntry

func (s *rowSorter) sort(cols []int32, values []float64) {
	if slices.IsSorted(cols) {
		return
	}
	row := (*s)[:0]
	for k, j := range cols {
		row = append(row, rowEntry{j, values[k]})
	}
	slices.SortFunc(row, func(a, b rowEntry) int { return cmp.Compare(a.col, b.col) })
	for k, e := range row {
		cols[k], values[k] = e.col, e.value
	}
	*s = row
}
