package stats

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestSmallestAgreesWithSorting(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for trial := range 2000 {
		values := make([]float64, 1+rng.IntN(200))
		for i := range values {
			v := rng.NormFloat64()
			values[i] = [...]float64{v, math.Round(v), math.Inf(1), math.Inf(-1)}[rng.IntN(1+trial%4)]
		}
		k, sorted := rng.IntN(len(values)), slices.Sorted(slices.Values(values))
		if got := Smallest(values, k); got != sorted[k] {
			t.Fatalf("element %d of %v is %g", k, sorted, got)
		}
	}
}

func TestTypicalSizeIgnoresZerosAndOutliers(t *testing.T) {
	if got := TypicalSize([]float64{0, 0, 0, 0, 1e9, 2, 3, math.Inf(1), math.NaN()}); got != 3 {
		t.Errorf("%g, want 3", got)
	}
}
