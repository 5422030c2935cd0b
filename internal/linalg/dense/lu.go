package dense

import (
	"math"

	"github.com/extragrad/extragrad/internal/linalg/kernel"
)

// Threshold is the least ratio of a pivot to the largest entry in its row. It is the
// usual compromise of sparse codes between growth of the entries and fill.
const Threshold = 0.01

// LeastPivot is the least normal number, whose inverse is finite.
const LeastPivot = 0x1p-1022

// LU eliminates what it can of a front, and returns the number of pivots. Without a
// Rule, a row's pivot is its largest entry in A11. If that is below the Threshold, the
// row is delayed: it moves to the end of Upper, where it is a row of S.
func (w *Workspace) LU(f *Front) (pivots int, err error) {
	if f.Upper.Rows == 0 {
		return 0, nil
	}
	reserve(&w.swaps, f.Upper.Rows)
	if pivots, err = w.eliminate(f, 0, f.Upper.Rows); err != nil {
		return 0, err
	}
	return pivots, w.apply(f, 0, pivots, f.Rest, f.Upper.Rows)
}

// eliminate works on a range of rows, to which all earlier pivots have been applied.
// It returns where the pivot rows end and the delayed ones begin. The recursion is
// Toledo's, "Locality of reference in LU decomposition with partial pivoting" (1997).
func (w *Workspace) eliminate(f *Front, first, end int) (done int, err error) {
	u, mid := f.Upper, middle(first, end)
	if end-first <= baseRows {
		done, err = w.eliminateUntilDelay(f, first, end)
		mid = done + 1
	} else {
		done, err = w.eliminate(f, first, mid)
	}
	if err != nil || done == end {
		return done, err
	}
	if err := w.apply(f, first, done, u.Slice(mid, end), mid); err != nil {
		return 0, err
	}
	delayed := mid - done
	for k := 1; k <= delayed; k++ {
		f.swapRows(mid-k, end-k, done)
	}
	last, err := w.eliminate(f, done, end-delayed)
	if err != nil {
		return 0, err
	}
	w.swapColumns(u.Slice(first, done), done, last)
	if delayed > 0 {
		err = w.apply(f, done, last, u.Slice(end-delayed, end), end-delayed)
	}
	return last, err
}

// eliminateUntilDelay goes row by row, and returns the first that has no pivot, or end.
// That row has been brought up to date, and those after it have not.
func (w *Workspace) eliminateUntilDelay(f *Front, first, end int) (k int, err error) {
	for k = first; k < end; k++ {
		row, best := f.Upper.Row(k), k
		if k > first {
			w.swapColumns(f.Upper.Slice(k, k+1), first, k)
			f.applyToRow(first, k, row, k)
		}
		if f.Rule != nil {
			row[k], err = f.Rule.Pivot(k, row[k], f.Terms[k])
		} else {
			best, err = choosePivot(row, k, f.Upper.Rows)
		}
		if err != nil || best < 0 {
			break
		}
		if w.swaps[k] = int32(best); best != k {
			w.swapColumns(f.Upper.Slice(first, k+1), k, k+1)
			f.Cols[k], f.Cols[best] = f.Cols[best], f.Cols[k]
		}
		f.D[k] = row[k]
		kernel.Scale(row[k+1:], 1/row[k], row[k+1:])
	}
	return k, err
}

// choosePivot returns the largest entry from first up to end, or -1 if one further on is much larger.
func choosePivot(row []float64, first, end int) (best int, err error) {
	largest := kernel.MaxAbs(row[first:])
	if !kernel.Finite(largest) || Threshold*largest < LeastPivot {
		return 0, ErrSingular
	}
	inside := largest
	if math.Abs(row[first]) < largest && end < len(row) {
		inside = kernel.MaxAbs(row[first:end])
	}
	if inside < Threshold*largest {
		return -1, nil
	}
	for best = first; math.Abs(row[best]) != inside; {
		best++
	}
	return best, nil
}

// swapRows exchanges two rows to which that many pivots have been applied.
func (f *Front) swapRows(i, j, pivots int) {
	a, b := f.Upper.Row(i), f.Upper.Row(j)
	for c := range a {
		a[c], b[c] = b[c], a[c]
	}
	for k := range pivots {
		l := f.Lower.Row(k)
		l[i], l[j] = l[j], l[i]
	}
	f.Rows[i], f.Rows[j] = f.Rows[j], f.Rows[i]
}

// swapColumns makes the exchanges of a range of pivots in some rows.
func (w *Workspace) swapColumns(rows block, first, end int) {
	for first < end && int(w.swaps[first]) == first {
		first++
	}
	for i := 0; first < end && i < rows.Rows; i++ {
		row := rows.Row(i)
		for k, other := range w.swaps[first:end] {
			row[first+k], row[other] = row[other], row[first+k]
		}
	}
}

// apply eliminates a range of pivots from some rows, the first of which is row top of the front.
func (w *Workspace) apply(f *Front, first, end int, rows block, top int) error {
	n := end - first
	if n == 0 || rows.Rows == 0 {
		return nil
	}
	w.swapColumns(rows, first, end)
	if n <= baseRows && rows.Rows <= fewRows {
		for i := range rows.Rows {
			f.applyToRow(first, end, rows.Row(i), top+i)
		}
		return nil
	}
	u, l := f.Upper.Part(first, end, n, rows.Cols-end), f.Lower.Part(first, top, n, rows.Rows)
	kernel.Transpose(l, rows.Part(0, first, rows.Rows, n))
	if err := w.divide(f, first, l); err != nil {
		return err
	}
	for k := 0; f.Rule != nil && k < n; k++ {
		kernel.AddAbsProduct(f.Terms[top:top+rows.Rows], f.D[first+k], l.Row(k), u.Row(k)[top-end:])
	}
	return w.SubtractProduct(rows.Part(0, end, rows.Rows, u.Cols), l, f.D[first:], u, Full)
}

// fewRows are quicker to update one by one than to transpose.
const fewRows = 4

// applyToRow eliminates a few pivots from row i of the front, whose columns are in their order.
func (f *Front) applyToRow(first, end int, row []float64, i int) {
	u, weights := f.Upper, row[first:end]
	for k, weight := range weights {
		pivotRow := u.Data[(first+k)*u.Stride:]
		f.Lower.Data[(first+k)*f.Lower.Stride+i] = weight / f.D[first+k]
		for j, entry := k+1, pivotRow[first:end]; j < len(weights); j++ {
			weights[j] -= weight * entry[j]
		}
		if f.Rule != nil {
			f.Terms[i] += math.Abs(weight * pivotRow[i])
		}
	}
	kernel.SubtractRows(row[end:], u.Part(first, end, end-first, u.Cols-end), weights, 1)
}

// divide solves U'D X = B in place, where U and D are those of the pivots from first on.
func (w *Workspace) divide(f *Front, first int, b block) error {
	u := f.Upper
	if b.Rows <= baseRows {
		var weights [baseRows]float64
		for k := range b.Rows {
			for i, d := range f.D[first : first+k] {
				weights[i] = d * u.Data[(first+i)*u.Stride+first+k]
			}
			kernel.SubtractRows(b.Row(k), b.Slice(0, k), weights[:], 1/f.D[first+k])
		}
		return nil
	}
	half := middle(0, b.Rows)
	done, rest := b.Slice(0, half), b.Slice(half, b.Rows)
	if err := w.divide(f, first, done); err != nil {
		return err
	}
	if err := w.SubtractProduct(rest, u.Part(first, first+half, half, rest.Rows), f.D[first:], done, Full); err != nil {
		return err
	}
	return w.divide(f, first+half, rest)
}
