package linear

import (
	"math"

	"github.com/extragrad/extragrad/internal/linalg/kernel"
)

const (
	// panelWidth is how many columns are eliminated before the rest of the matrix is
	// updated. Their rows of U stay in the second-level cache up to order 2,000.
	panelWidth = 48

	// columnChunk is how many entries of a column are brought up to date at once.
	columnChunk = 64
)

// SolveDense solves Ax = b by LU with partial pivoting, without allocating.
// It overwrites a, which holds the n rows of A one after another, and leaves x
// in b. It reports false if a pivot is zero or x is not finite. A nearly singular
// A goes unnoticed, so the caller should check what x is good for.
//
// The factors are Crout's: U has a unit diagonal.
func SolveDense(a []float64, n int, b []float64) bool {
	whole := kernel.Block[float64]{Data: a, Rows: n, Cols: n, Stride: n}
	for first := 0; first < n; first += panelWidth {
		rest, width := whole.Part(first, first, n-first, n-first), min(panelWidth, n-first)
		for k := first; k < first+width; k++ {
			best := first + updateColumn(rest, k-first)
			row, other := whole.Row(k), whole.Row(best)
			for j := range row {
				row[j], other[j] = other[j], row[j]
			}
			b[k], b[best] = b[best], b[k]
			if row[k] == 0 {
				return false
			}
			kernel.AddMulT(row[k+1:], -1, whole.Part(first, k+1, k-first, n-k-1), row[first:])
			divide(row[k+1:], row[k])
			b[k] = (b[k] - kernel.Dot(row[:k], b)) / row[k]
		}
		kernel.Eliminate(rest, width)
	}
	for i := n - 1; i >= 0; i-- {
		b[i] -= kernel.Dot(whole.Row(i)[i+1:], b[i+1:])
	}
	return kernel.FirstNotFinite(b[:n]) < 0
}

// updateColumn eliminates the columns before k from column k, on and below the
// diagonal, and returns the row of its largest entry there.
func updateColumn(a kernel.Block[float64], k int) (best int) {
	var above [panelWidth]float64
	for i := range k {
		above[i] = a.Row(i)[k]
	}
	best, size := k, 0.0
	for top := k; top < a.Rows; top += columnChunk {
		var known [columnChunk]float64
		rows := min(columnChunk, a.Rows-top)
		kernel.AddMul(known[:], 1, a.Part(top, 0, rows, k), above[:])
		for i, sum := range known[:rows] {
			entry := &a.Data[(top+i)*a.Stride+k]
			if *entry -= sum; math.Abs(*entry) > size {
				best, size = top+i, math.Abs(*entry)
			}
		}
	}
	return best
}

// divide divides x by a divisor that is not zero, but may be too small to invert.
func divide(x []float64, divisor float64) {
	if kernel.Finite(1 / divisor) {
		kernel.Scale(x, 1/divisor, x)
		return
	}
	for i := range x {
		x[i] /= divisor
	}
}
