package linear

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/mat"
)

func second[T any](_ T, err error) error { return err }

func TestErrorsNameThePlace(t *testing.T) {
	bad := from(mat.NewDense(2, 3, []float64{0, 0, 0, 1, 2, math.Inf(1)}))
	infinite := from(mat.NewDense(2, 2, []float64{1, math.Inf(1), math.Inf(1), 1}))
	one := []float64{1}
	for _, c := range []struct {
		err  error
		want string
	}{
		{bad.Check(), "the entry in row 2, column 3 is +Inf"},
		{bad.Check(), "the entry in row 2, column 3 is +Inf"},
		{SparseOf(bad).Check(), "the entry in row 2, column 3 is +Inf"},
		{Negated(Transposed(bad)).Check(), "the entry in row 3, column 2 is -Inf"},
		{Saddle(nil, bad, nil).Check(), "K: the entry in row 2, column 3 is +Inf"},
		{SymmetricPart(infinite).Check(), "the entry in row 1, column 2 is +Inf"},
		{from(mat.NewSymDense(2, []float64{1, 1, math.Inf(1), math.NaN()})).Check(), "the entry in row 2, column 2 is NaN"},
		{second(From(nil)), "the matrix is nil"},
		{second(From((*mat.Dense)(nil))), "the matrix is nil"},
		{second(From(mat.Transpose{})), "the matrix is nil"},
		{second(From(new(mat.Dense))), "the matrix is empty (0 x 0)"},
		{second(NewSparse(2, 2, []int{0}, nil, one)), "1 row indices and 0 column indices for 1 values"},
		{second(NewSparse(2, 2, []int{0}, []int{2}, one)), "entry 0 has index (0, 2), outside a 2 x 2 matrix"},
		{second(NewSparse[int](-1, 2, nil, nil, nil)), "a sparse matrix cannot be -1 x 2: each size must be from 0 to 2147483646"},
	} {
		if c.err == nil || c.err.Error() != c.want {
			t.Errorf("got %v, want %s", c.err, c.want)
		}
	}
}

func TestCheckAllowsASumThatOverflows(t *testing.T) {
	if err := from(mat.NewDense(1, 2, []float64{math.MaxFloat64, math.MaxFloat64})).Check(); err != nil {
		t.Error(err)
	}
}

func TestSparseSumsRepeatsAndDropsZeros(t *testing.T) {
	m, _ := NewSparse(2, 3, []int{0, 0, 0, 1, 1, 1}, []int{2, 0, 2, 1, 1, 0}, []float64{1, 2, 3, 5, -5, 0})
	if !mat.Equal(m, mat.NewDense(2, 3, []float64{2, 0, 4, 0, 0, 0})) || m.Entries() != 2 {
		t.Errorf("got %v in %d entries", mat.Formatted(m), m.Entries())
	}
}
