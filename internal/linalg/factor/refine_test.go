package factor

import (
	"slices"
	"testing"

	"github.com/extragrad/extragrad/internal/linalg/kernel"
)

// Rows of A that repeat make [[-tiny, A], [A', I]] singular to rounding, as at the end
// of an interior-point method.
func TestDependentRowsAreRefinedAway(t *testing.T) {
	for _, m := range []int{6, 80} {
		random, r := seeded(m), newRows(4*m)
		for i := range m {
			for range m / 2 {
				j, value := 2*m+random.IntN(2*m), random.NormFloat64()
				r.couple(i, j, value, value)
				r.couple(m+i, j, 3*value, 3*value)
			}
		}
		a := r.matrix().withSigns(2*m, -1e-30)
		order := slices.Concat(count(make([]int32, 2*m), int32(2*m)), count(make([]int32, 2*m), 0))
		f := a.analyse(t, Options{Kind: QuasiDefinite, Order: order})
		if pivots := a.factorize(t, f); pivots.Replaced < m*9/10 || pivots.Replaced > m {
			t.Errorf("%d pivots replaced for %d dependent rows", pivots.Replaced, m)
		}
		x, b := make([]float64, a.Rows), a.rightSide()
		refiner := Refiner{Mul: a.mul, Precondition: f.Solve}
		if left := refiner.Solve(x, b, 1e-13); !(left <= 1e-13) || kernel.MaxAbs(x) > 100 {
			t.Errorf("residual %g, solution up to %g", left, kernel.MaxAbs(x))
		}
	}
}

func TestRefinerUndoesAShift(t *testing.T) {
	a := grid(20, 2, 1).matrix()
	f := a.analyse(t, Options{})
	if _, err := f.Factorize(t.Context(), a.values, slices.Repeat([]float64{1e-3}, a.Rows)); err != nil {
		t.Fatal(err)
	}
	x, b, image := make([]float64, a.Rows), a.rightSide(), make([]float64, a.Rows)
	refiner := Refiner{Mul: a.mul, Precondition: f.Solve, Weights: slices.Repeat([]float64{1, 2}, a.Rows/2)}
	left := refiner.Solve(x, b, 1e-12)
	if a.mul(image, x); left > 1e-12 || kernel.Distance(image, b) > 2e-12*kernel.Norm(b) {
		t.Errorf("claimed %g, residual %g", left, kernel.Distance(image, b))
	}
}
