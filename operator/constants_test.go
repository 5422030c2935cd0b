package operator_test

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/extragrad/extragrad/internal/testkit/testproblem"
	"github.com/extragrad/extragrad/operator"
)

func TestNormLiesJustAboveLipschitz(t *testing.T) {
	// The largest singular values of a difference matrix crowd together.
	const n = 80
	m := mat.NewDense(n, n, nil)
	for i := range n - 1 {
		m.Set(i, i, 1)
		m.Set(i, i+1, -1)
	}
	want := 2 * math.Cos(math.Pi/(2*n))
	if exact, err := operator.Lipschitz(m); err != nil || math.Abs(exact-want) > 1e-13 {
		t.Errorf("Lipschitz gave %v, %v; want %v", exact, err, want)
	}
	if estimate, err := operator.Norm(m); err != nil || estimate < want || estimate > 1.0101*want {
		t.Errorf("Norm gave %v, %v; want %v", estimate, err, want)
	}
}

// Rho is least if M + M' + 2 rho M'M is positive semidefinite and singular.
func TestRhoIsTight(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 6))
	for n := 4; n < 12; n++ {
		m := mat.NewDense(n, n, testproblem.Normals(random, n*n))
		rho, err := operator.Rho(m)
		if err != nil {
			t.Fatal(err)
		}
		var form mat.Dense
		form.Mul(m.T(), m)
		form.Apply(func(i, j int, v float64) float64 { return 2*rho*v + m.At(i, j) + m.At(j, i) }, &form)
		var eigen mat.EigenSym
		eigen.Factorize(mat.NewSymDense(n, form.RawMatrix().Data), false)
		if values := eigen.Values(nil); math.Abs(values[0]) > 1e-10*values[n-1] {
			t.Errorf("order %d: rho = %g leaves the eigenvalues %v", n, rho, values)
		}
	}
}

func TestRhoOfSingularAndMonotoneMatrices(t *testing.T) {
	for _, c := range []struct {
		entries []float64
		want    float64
	}{{[]float64{0, 0, 0, 0}, 0}, {[]float64{0, 1, -1, 0}, 0}, {[]float64{1, 1, 1, 1}, 0}, {[]float64{-4, 0, 0, 0}, 0.25}} {
		if rho, err := operator.Rho(mat.NewDense(2, 2, c.entries)); err != nil || math.Abs(rho-c.want) > 1e-15 {
			t.Errorf("%v: got %v, %v; want %v", c.entries, rho, err, c.want)
		}
	}
}

func TestConstantsRefuse(t *testing.T) {
	huge, err := operator.Sparse(100_000, 100_000, nil, nil, nil)
	if err != nil {
		t.Fatal(err)
	}
	for _, c := range []struct {
		constant func(mat.Matrix) (float64, error)
		m        mat.Matrix
		want     string
	}{
		{operator.Norm, nil, "the matrix is nil"},
		{operator.Norm, mat.NewDense(1, 1, []float64{math.NaN()}), "row 1, column 1 is NaN"},
		{operator.Lipschitz, huge, "cannot factorise a 100000 x 100000 matrix"},
		{operator.Rho, mat.NewDense(1, 2, nil), "want a square matrix"},
		{operator.Rho, mat.NewDense(2, 2, []float64{0, 1, 0, 0}), "not co-hypomonotone for any rho"},
	} {
		if _, err := c.constant(c.m); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want %s", err, c.want)
		}
	}
}
