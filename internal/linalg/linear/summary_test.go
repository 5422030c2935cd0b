package linear

import (
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/extragrad/extragrad/internal/linalg/parallel"
)

func TestConstantVectorsOfLargeMatrices(t *testing.T) {
	pool := parallel.New(3)
	defer pool.Close()
	for name, m := range specimens(newDraws(1), 331, 402) {
		rows, cols := m.Dims()
		v, u := slices.Repeat([]float64{0.5}, cols), slices.Repeat([]float64{3}, rows)
		want, got := make([]float64, 2*(rows+cols)), make([]float64, 2*(rows+cols))
		products, sizes := want[:rows+cols], want[rows+cols:]
		for i := range rows {
			for j := range cols {
				a := m.want.At(i, j)
				products[i], products[rows+j] = products[i]+a*v[j], products[rows+j]+a*u[i]
				sizes[i], sizes[rows+j] = max(sizes[i], math.Abs(a)*v[j]), max(sizes[rows+j], math.Abs(a)*u[i])
			}
		}
		bound := m.Bind(pool)
		MulBySums(bound, got[:rows], v)
		MulBySums(Transposed(m.Matrix).Bind(pool), got[rows:rows+cols], u)
		bound.AbsMax(got[rows+cols:2*rows+cols], got[2*rows+cols:], v, u)
		if !slices.Equal(got, want) {
			t.Errorf("%s: the products or the magnitudes are wrong", name)
		}
	}
}

func TestSummaryHidesNoFault(t *testing.T) {
	const n = 150
	huge := mat.NewDense(n, n, slices.Repeat([]float64{0x1p1023}, n*n))
	m, product := from(huge), make([]float64, n)
	if MulBySums(m.Bind(nil), product, slices.Repeat([]float64{0x1p-1023}, n)); m.Check() != nil || product[0] != n {
		t.Errorf("sums that overflow give %g and the error %v", product[0], m.Check())
	}
	for _, bad := range []float64{math.NaN(), math.Inf(-1)} {
		a := newDraws(2).dense(n, n, 1)
		a.Set(148, 7, bad)
		if err := from(a).Check(); err == nil || !strings.Contains(err.Error(), "row 149, column 8") {
			t.Errorf("the entry %g gives the error %v", bad, err)
		}
	}
}
