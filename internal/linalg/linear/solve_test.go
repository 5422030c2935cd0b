package linear

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

func TestSolveDenseIsBackwardStable(t *testing.T) {
	d := newDraws(7)
	for _, n := range []int{1, 2, 5, panelWidth, panelWidth + 1, 101, 203} {
		for _, unit := range []float64{0x1p-500, 1, 0x1p500} {
			a, b := mat.NewDense(n, n, nil), make([]float64, n)
			a.Apply(func(i, j int, _ float64) float64 {
				if i == j && n > 1 {
					return 0 // Forces pivoting.
				}
				return unit * d.NormFloat64()
			}, a)
			floats.ScaleTo(b, unit, d.vector(n, 1))
			x := slices.Clone(b)
			if !SolveDense(slices.Clone(a.RawMatrix().Data), n, x) {
				t.Fatalf("order %d is refused", n)
			}
			inf := math.Inf(1)
			if miss := floats.Distance(times(a, x), b, inf); miss > 1e-14*mat.Norm(a, inf)*floats.Norm(x, inf) {
				t.Errorf("order %d in units of %g misses by %g", n, unit, miss)
			}
		}
	}
}

func TestSolveDenseRefusesWhatHasNoAnswer(t *testing.T) {
	for _, a := range [][]float64{{1, 2, 2, 4}, {0, 1, 0, 1}, {1, math.NaN(), 1, 1}, {1e-320, 0, 0, 1}} {
		if b := []float64{1, 1}; SolveDense(slices.Clone(a), 2, b) {
			t.Errorf("%v is solved by %v", a, b)
		}
	}
}

func TestSolveDenseDoesNotAllocate(t *testing.T) {
	const n = 100
	a := newDraws(8).vector(n*n+n, 1)
	if allocations := testing.AllocsPerRun(1, func() { SolveDense(a[:n*n], n, a[n*n:]) }); allocations != 0 {
		t.Errorf("%v allocations", allocations)
	}
}

func TestNormBoundsFromAbove(t *testing.T) {
	for seed, shape := range [][2]int{{1, 1}, {1, 7}, {6, 2}, {40, 25}} {
		for name, s := range specimens(newDraws(seed), shape[0], shape[1]) {
			var svd mat.SVD
			svd.Factorize(s.want, mat.SVDNone)
			rows, cols := s.Dims()
			p, want := s.Bind(nil), svd.Values(nil)[0]
			if got := Norm(rows, cols, p.Mul, p.MulT); !(got >= want && got <= want*(1+normMargin+2*normRounding)) {
				t.Errorf("%s %v: got %g for a norm of %g", name, shape, got, want)
			}
		}
	}
}
