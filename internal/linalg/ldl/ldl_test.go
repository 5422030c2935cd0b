package ldl

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/extragrad/extragrad/internal/linalg/linear"
)

// edges collects a symmetric matrix.
type edges struct {
	i, j   []int
	values []float64
}

func (e *edges) add(i, j int, value float64) {
	e.i, e.j, e.values = append(e.i, i, j), append(e.j, j, i), append(e.values, value, value)
}

func (e *edges) matrix(t testing.TB, n int) *linear.Sparse {
	t.Helper()
	a, err := linear.NewSparse(n, n, e.i, e.j, e.values)
	if err != nil {
		t.Fatal(err)
	}
	return a
}

func grid(t testing.TB, side int) *linear.Sparse {
	var e edges
	for i := range side * side {
		if i%side > 0 {
			e.add(i, i-1, -1)
		}
		if i >= side {
			e.add(i, i-side, -1)
		}
	}
	return e.matrix(t, side*side)
}

func TestSolvesRandomSaddles(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for trial := range 200 {
		m, n := 1+random.IntN(80), 1+random.IntN(200)
		var e edges
		for range random.IntN(4 * (m + n)) {
			e.add(random.IntN(m), m+random.IntN(n), random.NormFloat64())
		}
		for j := range n * (trial % 2) { // a crowded row
			e.add(0, m+j, 1)
		}
		e.add(m, m, 1)
		a := e.matrix(t, m+n)
		f := Analyse(a, math.Inf(1))
		shift, x, b := make([]float64, m+n), make([]float64, m+n), make([]float64, m+n)
		for range 2 {
			for i := range x {
				x[i], shift[i] = random.NormFloat64(), math.Copysign(0.1+random.Float64(), float64(i-m))
			}
			a.Bind(nil).Mul(b, x)
			for i := range b {
				b[i] += shift[i] * x[i]
			}
			f.Factorize(shift)
			if f.Solve(b); !floats.EqualApprox(b, x, 1e-9) {
				t.Fatalf("trial %d is off by %g", trial, floats.Distance(b, x, 2))
			}
		}
	}
}

func TestOrderingLimitsFill(t *testing.T) {
	const side = 100
	a := grid(t, side)
	f := Analyse(a, math.Inf(1))
	if banded := side * side * side; f.entries > banded/3 {
		t.Errorf("%d entries, against %d for a band", f.entries, banded)
	}
	if Analyse(a, f.Work()/2) != nil {
		t.Error("the limit on work was ignored")
	}
}

func BenchmarkFactorize(b *testing.B) {
	const side = 300
	f := Analyse(grid(b, side), math.Inf(1))
	shift := make([]float64, side*side)
	floats.AddConst(4, shift)
	for b.Loop() {
		f.Factorize(shift)
	}
	b.ReportMetric(f.Work(), "work")
}
