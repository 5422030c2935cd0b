package operator

import (
	"fmt"

	"gonum.org/v1/gonum/mat"

	"github.com/extragrad/extragrad/internal/linalg/linear"
)

// Sparse returns the rows by cols matrix with values[k] in row i[k] and column
// j[k], counted from 0. Entries in the same place are summed. The matrix keeps
// none of the slices, takes 12 bytes a nonzero, and is a mat.NonZeroDoer.
func Sparse(rows, cols int, i, j []int, values []float64) (mat.Matrix, error) {
	m, err := linear.NewSparse(rows, cols, i, j, values)
	if err != nil {
		return nil, fmt.Errorf("operator: %w", err)
	}
	return m, nil
}
