package kernel

import "math"

// Summary has the sum and the largest magnitude of each row of a matrix, or of each column.
type Summary struct{ Sums, Largest []float64 }

func newSummary(n int) Summary {
	all := make([]float64, 2*n)
	return Summary{all[:n:n], all[n:]}
}

func (s Summary) from(first int) Summary { return Summary{s.Sums[first:], s.Largest[first:]} }

// Summarise reads a once. An entry that is not finite shows in the sums.
func Summarise(a Block[float64]) (rows, cols Summary) {
	rows, cols = newSummary(a.Rows), newSummary(a.Cols)
	addSummary(rows, cols, a)
	return rows, cols
}

// addSummary brings a part of a matrix into the summaries of its rows and columns.
func addSummary(rows, cols Summary, a Block[float64]) {
	if a.empty() {
		return
	}
	g, whole := group{next: groupRows * a.Stride}, a.Rows/groupRows*groupRows
	for i := 0; i < whole; i += groupRows {
		g.take(i, whole, a.Stride)
		summariseRows(cols.Sums[:a.Cols], cols.Largest[:a.Cols], a.Data, &g)
		for k := range groupRows {
			if rows.Sums[i+k] += g.dot[k]; g.largest[k] > rows.Largest[i+k] {
				rows.Largest[i+k] = g.largest[k]
			}
		}
	}
	for i := whole; i < a.Rows; i++ {
		for j, x := range a.Row(i) {
			rows.Sums[i], rows.Largest[i] = rows.Sums[i]+x, max(rows.Largest[i], math.Abs(x))
			cols.Sums[j], cols.Largest[j] = cols.Sums[j]+x, max(cols.Largest[j], math.Abs(x))
		}
	}
}

// A square tile below the diagonal is summarised by rows, and is then read by columns
// beside its mirror image. With mirrorTile rows, the two fit a second-level cache.
const mirrorTile = 128

// SummariseSymmetric reports whether the square matrix a is finite and equals its
// transpose, and if so summarises it. It reads each entry from memory once.
func SummariseSymmetric(a Block[float64]) (s Summary, ok bool) {
	s = newSummary(a.Rows)
	var unwanted [2][mirrorTile]float64
	for top := 0; top < a.Rows; top += mirrorTile {
		for left := 0; left <= top; left += mirrorTile {
			tile, cols := a.Part(top, left, min(mirrorTile, a.Rows-top), min(mirrorTile, a.Rows-left)), s.from(left)
			if left == top { // Its rows say all.
				cols = Summary{unwanted[0][:], unwanted[1][:]}
			}
			if addSummary(s.from(top), cols, tile); !mirrors(a, top, top+tile.Rows, left, left+tile.Cols) {
				return Summary{}, false
			}
		}
	}
	return s, true
}

// mirrors reports whether the entries of a tile, as far as they lie below the diagonal,
// are finite and equal their mirror images. The tile begins at multiples of groupRows.
func mirrors(a Block[float64], top, bottom, left, right int) bool {
	whole := bottom / groupRows * groupRows
	for j := left; j < min(right, whole); j += groupRows {
		if i := max(j, top); i < whole && asymmetry(a.Row(j)[i:whole], a.Data[i*a.Stride+j:], a.Stride) != 0 {
			return false
		}
	}
	for i := whole; i < bottom; i++ {
		for j := left; j < right; j++ {
			if a.Data[i*a.Stride+j]-a.Data[j*a.Stride+i] != 0 {
				return false
			}
		}
	}
	return true
}
