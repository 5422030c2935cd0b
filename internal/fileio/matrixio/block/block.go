// Package block holds what the matrix formats share: the block of rows that a
// reader keeps, the checks on a declared size, and storage that grows only as
// data arrives.
package block

import (
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/extragrad/extragrad/internal/fileio/text"
)

// ErrEmpty is in the error for a matrix without rows or columns.
var ErrEmpty = errors.New("the matrix is empty")

// Request says what to take from a file. The zero value takes all of a finite
// matrix.
type Request struct {
	// Part, from 0, selects one of Parts consecutive blocks of rows, whose sizes
	// differ by at most one. Zero Parts means one.
	Part, Parts int

	// AllowInfinite admits infinite entries. NaN is never admitted.
	AllowInfinite bool
}

// Block is the part of a matrix that was read.
type Block struct {
	// Rows and Cols are the size of the whole matrix.
	Rows, Cols int

	// First and End delimit the rows that were kept: First <= i < End.
	First, End int

	// Matrix holds those rows. It is nil if there are none.
	Matrix mat.Matrix

	// RowLabels and ColumnLabels are those of the whole matrix, or nil.
	RowLabels, ColumnLabels []string

	// Notes tell a person how the file was understood.
	Notes []string
}

// Plan checks a declared size against the limits, and returns the block to fill.
// The file holds the given number of entries, which is at most rows x cols if it
// is dense.
func (r Request) Plan(rows, cols int, entries float64) (*Block, error) {
	longest := max(rows, cols)
	most := min(text.MaxEntries*int64(max(r.Parts, 1)), math.MaxInt/8)
	switch {
	case rows < 0 || cols < 0 || entries < 0:
		return nil, fmt.Errorf("a size is negative: %d x %d with %.0f entries", rows, cols, entries)
	case rows == 0 || cols == 0:
		return nil, fmt.Errorf("%w: %d x %d", ErrEmpty, rows, cols)
	case entries > float64(most):
		return nil, fmt.Errorf("%d x %d with %.0f entries is over the limit of %d entries", rows, cols, entries, most)
	case longest > text.MaxDimension:
		return nil, fmt.Errorf("%d x %d is over the limit of %d rows or columns", rows, cols, text.MaxDimension)
	case float64(longest) > entries+text.MaxUnbacked:
		return nil, fmt.Errorf("%d x %d with %.0f entries is over the limit of %d empty rows or columns", rows, cols, entries, text.MaxUnbacked)
	}
	boundary := func(part int) int { return int(int64(rows) * int64(part) / int64(max(r.Parts, 1))) }
	return &Block{Rows: rows, Cols: cols, First: boundary(r.Part), End: boundary(r.Part + 1)}, nil
}

// PlanDense is Plan for a matrix with every entry stored.
func (r Request) PlanDense(rows, cols int) (*Block, error) {
	return r.Plan(rows, cols, float64(rows)*float64(cols))
}

// Admits reports whether x may be an entry.
func (r Request) Admits(x float64) bool {
	return x-x == 0 || r.AllowInfinite && !math.IsNaN(x)
}

// NotFinite returns the error for an entry that is not admitted. Its indices
// count from 0.
func NotFinite(i, j int, x float64) error {
	return fmt.Errorf("row %d, column %d: %v is not a finite number", i+1, j+1, x)
}

// Height returns the number of rows kept.
func (b *Block) Height() int { return b.End - b.First }

// Keeps reports whether row i of the whole matrix is kept.
func (b *Block) Keeps(i int) bool { return b.First <= i && i < b.End }

// SetDense makes the kept entries, listed by row or by column, the block's
// matrix without copying them.
func (b *Block) SetDense(values []float64, byColumn bool) {
	switch {
	case b.Height() == 0:
	case byColumn && b.Height() > 1 && b.Cols > 1:
		b.Matrix = mat.NewDense(b.Cols, b.Height(), values).T()
	default:
		b.Matrix = mat.NewDense(b.Height(), b.Cols, values)
	}
}
