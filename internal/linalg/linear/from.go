package linear

import (
	"errors"
	"fmt"
	"reflect"

	"gonum.org/v1/gonum/mat"

	"github.com/extragrad/extragrad/internal/linalg/kernel"
)

// From returns m as a Matrix. It shares the storage of a *mat.Dense, a
// *mat.SymDense and their transposes. Diagonal matrices and those that list their
// nonzeros are copied as sparse, and all others as dense. It does not Check the entries.
func From(m mat.Matrix) (Matrix, error) {
	if IsNil(m) {
		return nil, errors.New("the matrix is nil")
	}
	switch m := m.(type) {
	case Matrix:
		return m, nil
	case mat.Untransposer:
		inner, err := From(m.Untranspose())
		if err != nil {
			return nil, err
		}
		return Transposed(inner), nil
	}
	rows, cols := m.Dims()
	if rows <= 0 || cols <= 0 {
		return nil, fmt.Errorf("the matrix is empty (%d x %d)", rows, cols)
	}
	switch m := m.(type) {
	case *mat.Dense:
		raw := m.RawMatrix()
		d := sharing(raw.Data, rows, cols, raw.Stride)
		d.summary = newSummary(d.Block)
		return d, nil
	case *mat.SymDense:
		raw := m.RawSymmetric()
		return &triangle[float64]{upper: sharing(raw.Data, rows, cols, raw.Stride)}, nil
	case mat.Diagonal:
		return Assemble(rows, cols, func(visit func(i, j int, value float64)) {
			for i := range rows {
				visit(i, i, m.At(i, i))
			}
		}), nil
	case mat.NonZeroDoer:
		return fromNonZeros(rows, cols, m)
	}
	return entrywise(m, Selection{}).copied(false, nil), nil
}

// IsNil reports whether m, such as a matrix or an operator, is nil or holds a nil pointer.
func IsNil(m any) bool {
	v := reflect.ValueOf(m)
	return m == nil || v.Kind() == reflect.Pointer && v.IsNil()
}

func sharing(data []float64, rows, cols, stride int) *dense[float64] {
	return &dense[float64]{Block: kernel.Block[float64]{Data: data, Rows: rows, Cols: cols, Stride: stride}, scale: 1}
}

func fromNonZeros(rows, cols int, m mat.NonZeroDoer) (Matrix, error) {
	err := checkShape(rows, cols)
	m.DoNonZero(func(i, j int, _ float64) {
		if err == nil && (i < 0 || i >= rows || j < 0 || j >= cols) {
			err = fmt.Errorf("a nonzero has index (%d, %d), outside a %d x %d matrix", i, j, rows, cols)
		}
	})
	if err != nil {
		return nil, err
	}
	return Assemble(rows, cols, m.DoNonZero), nil
}
