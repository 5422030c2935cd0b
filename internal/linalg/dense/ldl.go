package dense

import (
	"errors"

	"github.com/extragrad/extragrad/internal/linalg/kernel"
)

// ErrSingular is a pivot that is zero or not finite.
var ErrSingular = errors.New("the matrix is singular")

// baseRows are eliminated one by one. A product for fewer would be mostly packing.
const baseRows = 2 * kernel.TileRows

// Front is a square matrix whose first rows and columns are to be eliminated:
//
//	[A11 A12]   [L1  ] [D  ] [U1 U2]
//	[A21 A22] = [L2 I] [  S] [    I]
//
// L1 and U1 are triangular with unit diagonals, which are not stored.
type Front struct {
	// Upper holds [A11 A12], and receives [U1 U2].
	Upper block

	// Rest holds [A21 A22], or only A22 for LDL. It receives S in place of A22.
	Rest block

	// Lower is as large as Upper and receives [L1' L2']. LDL needs none, as L = U'.
	Lower block

	D []float64

	// Rule, if not nil, has the last word on each pivot, and they are taken in their
	// order. Terms then has, for each entry of the diagonal, the sum of the magnitudes
	// of what went into it, which bounds its rounding error. It is kept up to date.
	Rule  Rule
	Terms []float64

	// Definite spares LDL the Terms. All that goes into a pivot of a definite matrix is
	// at most its own entry once more.
	Definite bool

	// Rows and Cols are labels, which LU exchanges along with the rows and columns.
	Rows, Cols []int32
}

// Rule vets pivots.
type Rule interface {
	// Pivot returns the k-th pivot, or another in its place.
	Pivot(k int, pivot, terms float64) (float64, error)
}

// LDL eliminates a symmetric front, of which only the upper triangle counts. It needs a Rule.
func (w *Workspace) LDL(f *Front) error {
	u := f.Upper
	if err := w.eliminateSymmetric(f, 0, u.Rows); err != nil {
		return err
	}
	beside := u.Part(0, u.Rows, u.Rows, u.Cols-u.Rows)
	return w.SubtractProduct(f.Rest, beside, f.D, beside, Upper)
}

// eliminateSymmetric finishes a range of rows, to which all earlier pivots have been
// applied. Halving it leaves nearly all the work to large products (Gustavson, 1997).
func (w *Workspace) eliminateSymmetric(f *Front, first, end int) error {
	if end-first <= baseRows {
		return f.eliminateRows(first, end)
	}
	u, mid := f.Upper, middle(first, end)
	if err := w.eliminateSymmetric(f, first, mid); err != nil {
		return err
	}
	done := u.Part(first, mid, mid-first, u.Cols-mid)
	if err := w.SubtractProduct(u.Part(mid, mid, end-mid, done.Cols), done, f.D[first:], done, Upper); err != nil {
		return err
	}
	return w.eliminateSymmetric(f, mid, end)
}

// middle splits a range so that the second part is whole tiles, if it can be.
func middle(first, end int) int {
	half := (end - first) / 2
	if half >= kernel.TileRows {
		half = (half + kernel.TileRows/2) / kernel.TileRows * kernel.TileRows
	}
	return end - half
}

func (f *Front) eliminateRows(first, end int) error {
	var weights [baseRows]float64
	u := f.Upper
	for k := first; k < end; k++ {
		pivot := u.Data[k*u.Stride+k]
		for i, d := range f.D[first:k] {
			entry := u.Data[(first+i)*u.Stride+k]
			weights[i] = d * entry
			pivot -= weights[i] * entry
		}
		pivot, err := f.Rule.Pivot(k, pivot, f.Terms[k])
		if err != nil {
			return err
		}
		f.D[k] = pivot
		row := u.Row(k)[k+1:]
		kernel.SubtractRows(row, u.Part(first, k+1, k-first, len(row)), weights[:], 1/pivot)
		if !f.Definite {
			kernel.AddAbsProduct(f.Terms[k+1:u.Cols], pivot, row, row)
		}
	}
	return nil
}
