package matrixfile

import (
	"errors"
	"fmt"
	"io"

	"gonum.org/v1/gonum/mat"

	"github.com/extragrad/extragrad/internal/fileio/matrixio"
	"github.com/extragrad/extragrad/internal/fileio/matrixio/block"
	"github.com/extragrad/extragrad/internal/fileio/matrixio/npy"
	"github.com/extragrad/extragrad/internal/linalg/linear"
)

// Options settle what a file leaves open. An empty field is worked out from the
// file, and one that does not apply to the format is ignored.
type Options struct {
	// Sheet is the name of a workbook's sheet, or its position from 1. In a NumPy
	// archive it is the name of an array.
	Sheet string

	// Delimiter separates cells: "comma", "semicolon", "tab", "space" for any run
	// of blanks, or the character itself.
	Delimiter string

	// Decimal is the decimal mark: "point" or "comma", or the character itself.
	Decimal string

	// Labels says what has labels: "none", "rows" (in the first column),
	// "columns" (in the first row) or "both".
	Labels string

	// Encoding names the encoding of a table without a byte-order mark, such as
	// "windows-1251" or "shift_jis".
	Encoding string

	// AllowInfinite admits infinite entries, as a vector of bounds needs. NaN is
	// always an error.
	AllowInfinite bool
}

// Table is the content of a matrix file.
type Table struct {
	// Matrix has at least one row and one column. It is a *mat.Dense, the
	// transpose of one if the file is stored by column, or a result of
	// operator.Sparse. A one-dimensional array is a column.
	Matrix mat.Matrix

	// RowLabels and ColumnLabels are nil, or hold a label for each row or column.
	RowLabels, ColumnLabels []string

	// Notes tell a person what was taken as a title or labels, and what else was
	// assumed. Their wording may change.
	Notes []string
}

// Open reads the file at path. Its content gives the format, or else its extension
// does, in any letter case and before that of a compression. Errors name the file.
func Open(path string, options Options) (*Table, error) {
	return newTable(matrixio.Open(path, matrixio.Options(options), 0, 1))
}

// Read reads a matrix in the given format, which is an extension such as "csv".
// Errors give the line or cell.
func Read(r io.Reader, format string, options Options) (*Table, error) {
	return newTable(matrixio.Read(r, format, matrixio.Options(options), 0, 1))
}

func newTable(b *block.Block, err error) (*Table, error) {
	if err != nil {
		return nil, err
	}
	return &Table{Matrix: b.Matrix, RowLabels: b.RowLabels, ColumnLabels: b.ColumnLabels, Notes: b.Notes}, nil
}

// Vector returns a copy of the entries of a table with one row or one column.
func (t *Table) Vector() ([]float64, error) {
	if t == nil || t.Matrix == nil {
		return nil, errors.New("matrixfile: the table has no matrix")
	}
	rows, cols := t.Matrix.Dims()
	switch {
	case cols == 1:
		return mat.Col(nil, 0, t.Matrix), nil
	case rows == 1:
		return mat.Row(nil, 0, t.Matrix), nil
	case cols == 2:
		return nil, fmt.Errorf("want one row or one column, not %d x 2; for an index use --labels rows, and for decimal commas --decimal comma", rows)
	}
	return nil, fmt.Errorf("want one row or one column, not %d x %d", rows, cols)
}

// OpenVector is [Open] followed by [Table.Vector].
func OpenVector(path string, options Options) ([]float64, error) {
	t, err := Open(path, options)
	if err != nil {
		return nil, err
	}
	x, err := t.Vector()
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return x, nil
}

// WriteNPY writes x as a one-dimensional NumPy array of float64.
func WriteNPY(w io.Writer, x []float64) error {
	if linear.IsNil(w) {
		return errors.New("matrixfile: the writer is nil")
	}
	return npy.WriteVector(w, x)
}
