package block

import (
	"cmp"
	"fmt"
	"math"

	"github.com/extragrad/extragrad/internal/linalg/linear"
)

// Entries collects the entries of a sparse matrix that fall in a block.
type Entries struct {
	Block   *Block
	Request Request

	rows, cols List[int32]
	values     List[float64]
	magnitude  float64 // of all values together
}

// Add adds x to the entry in row i and column j of the whole matrix, from 0.
func (e *Entries) Add(i, j int, x float64) error {
	b := e.Block
	switch {
	case i < 0 || i >= b.Rows || j < 0 || j >= b.Cols:
		return fmt.Errorf("row %d, column %d is outside the %d x %d matrix, counting from 1", i+1, j+1, b.Rows, b.Cols)
	case !e.Request.Admits(x):
		return NotFinite(i, j, x)
	case x == 0 || !b.Keeps(i):
		return nil
	}
	e.rows.Add(int32(i - b.First))
	e.cols.Add(int32(j))
	e.values.Add(x)
	e.magnitude += math.Abs(x)
	return cmp.Or(e.rows.Err(), e.cols.Err(), e.values.Err())
}

// Finish returns the block with its matrix.
func (e *Entries) Finish() (*Block, error) {
	b := e.Block
	if b.Height() == 0 {
		return b, nil
	}
	rows, errRows := e.rows.Slice()
	cols, errCols := e.cols.Slice()
	values, errValues := e.values.Slice()
	err := cmp.Or(errRows, errCols, errValues)
	switch {
	case err != nil:
	case b.Rows == 1 || b.Cols == 1:
		err = e.setVector(rows, cols, values)
	default:
		b.Matrix, err = linear.NewSparse(b.Height(), b.Cols, rows, cols, values)
	}
	// Entries given twice are summed, which may overflow.
	for k := 0; err == nil && math.IsInf(e.magnitude, 0) && k < len(rows); k++ {
		i, j := int(rows[k]), int(cols[k])
		if x := b.Matrix.At(i, j); !e.Request.Admits(x) {
			err = NotFinite(b.First+i, j, x)
		}
	}
	if err != nil {
		return nil, err
	}
	return b, nil
}

// setVector stores a single row or column densely, which lets it hold infinite
// bounds.
func (e *Entries) setVector(rows, cols []int32, values []float64) error {
	b := e.Block
	dense, err := Make[float64](b.Height() * b.Cols)
	if err != nil {
		return err
	}
	for k, x := range values {
		dense[rows[k]+cols[k]] += x
	}
	b.SetDense(dense, false)
	return nil
}
