package linear

// Compressed returns the matrix with the given pattern and values, none of which may be
// zero. It keeps the slices.
func Compressed(p Pattern, values []float64) *Sparse {
	return &Sparse{rows: p.Rows, cols: p.Cols, start: p.Start, index: p.Index, values: values}
}

// Transpose returns a copy of the transpose, in compressed rows.
func (a *Sparse) Transpose() *Sparse {
	next := make([]int, a.cols+2) // as in Assemble
	for _, j := range a.index {
		next[j+2]++
	}
	for j := range a.cols {
		next[j+2] += next[j+1]
	}
	t := &Sparse{a.cols, a.rows, next[:a.cols+1], make([]int32, len(a.index)), make([]float64, len(a.index))}
	for i := range a.rows {
		cols, values := a.Row(i)
		for k, j := range cols {
			at := next[j+1]
			t.index[at], t.values[at], next[j+1] = int32(i), values[k], at+1
		}
	}
	return t
}
