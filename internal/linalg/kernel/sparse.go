package kernel

import "math"

// Sparse is a matrix in compressed rows: row i has Values[k] in column Index[k],
// for k from Start[i] up to Start[i+1]. The loops trust Start to rise within
// Values, and Index to lie below Cols.
type Sparse struct {
	Start  []int
	Index  []int32
	Values []float64
	Cols   int
}

// lookAhead is by how many entries the prefetch leads. With a million columns it
// makes a product almost four times as fast; 16 gave two thirds of that.
const lookAhead = 64

// sparseBatch is the most rows in one call of a loop, which the Go scheduler cannot interrupt.
const sparseBatch = 1024

// AddMulSparse adds alpha Av to dst, in the rows from first up to end.
func AddMulSparse(dst []float64, alpha float64, a Sparse, v []float64, first, end int) {
	for i := first; i < end; i += sparseBatch {
		stop := min(i+sparseBatch, end)
		dotSparse(dst[i:stop], v[:a.Cols], alpha, a.Start[i:stop+1], a.Index, a.upcoming(stop), a.Values)
	}
}

// AddMulTSparse adds to dst the share of alpha A'u that falls to the rows from
// first up to end. It does not read the rows where u is zero.
func AddMulTSparse(dst []float64, alpha float64, a Sparse, u []float64, first, end int) {
	for i := first; i < end; i += sparseBatch {
		stop := min(i+sparseBatch, end)
		addSparse(u[i:stop], dst[:a.Cols], alpha, a.Start[i:stop+1], a.Index, a.upcoming(stop), a.Values)
	}
}

// upcoming returns Index shifted by as much of lookAhead as is left after the rows up to end.
func (a Sparse) upcoming(end int) []int32 {
	return a.Index[min(lookAhead, len(a.Index)-a.Start[end]):]
}

// AbsMaxSparse is AbsMaxRow for a sparse row. Magnitudes compare as their bits do, and
// the maximum of integers needs no branch, so many cache misses can be under way at once.
func AbsMaxSparse(cols, v []float64, index []int32, values []float64, u float64) float64 {
	var row uint64
	for k, j := range index {
		row = max(row, absBits(values[k]*v[j]))
		cols[j] = math.Float64frombits(max(absBits(cols[j]), absBits(values[k]*u)))
	}
	return math.Float64frombits(row)
}

func absBits(x float64) uint64 { return math.Float64bits(x) &^ (1 << 63) }

// AbsSumSparse is AbsSumRow for a sparse row, less what zeros in its place would give.
func AbsSumSparse(cols, v []float64, index []int32, values []float64, u, shift float64) (row float64) {
	for k, j := range index {
		size := math.Abs(values[k]-shift) - math.Abs(shift)
		row += size * v[j]
		cols[j] += size * u
	}
	return row
}
