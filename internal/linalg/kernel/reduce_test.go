package kernel

import (
	"math"
	"slices"
	"testing"
)

func TestNormsAtEveryScale(t *testing.T) {
	onEveryPath(t, func(t *testing.T) {
		for _, unit := range []float64{0, 0x1p-1070, 0x1p-600, 1, 0x1p600, 0x1p1020} {
			x, y := []float64{3 * unit, 0, -4 * unit}, []float64{-3 * unit, 0, 4 * unit}
			got := []float64{Norm(x), Distance(x, y), NormOfSum(x, x), NormOfSum(x, y)}
			if want := []float64{5 * unit, 10 * unit, 10 * unit, 0}; !slices.Equal(got, want) {
				t.Errorf("got %v, want %v", got, want)
			}
		}
		for _, special := range []float64{math.Inf(1), math.NaN()} {
			if got := Norm([]float64{1, -special}); !same(got, special) {
				t.Errorf("the norm with an entry %v is %v", -special, got)
			}
		}
	})
}

func TestReductions(t *testing.T) {
	onEveryPath(t, func(t *testing.T) {
		x, w := []float64{-7, 0, 2, 5}, []float64{1, 1, 4, 2}
		above, count := SumAbove(x, 0)
		weighted, weight := SumAboveWeighted(x, w, 0.5)
		got := []float64{Sum(x), Dot(x, w), Min(x), Max(x), MaxAbs(x), countZeros(x), above, float64(count), weighted, weight}
		if want := []float64{0, 11, -7, 5, 7, 1, 7, 2, 5, 2}; !slices.Equal(got, want) {
			t.Errorf("got %v, want %v", got, want)
		}
		if got, want := []float64{Min(nil), Max(nil), MaxAbs(nil)}, []float64{math.Inf(1), math.Inf(-1), 0}; !slices.Equal(got, want) {
			t.Errorf("of nothing: got %v, want %v", got, want)
		}
	})
}

func TestProjectionsOntoZeroGiveNoMinusZero(t *testing.T) {
	onEveryPath(t, func(t *testing.T) {
		x, dst := slices.Repeat([]float64{math.Copysign(0, -1)}, 9), make([]float64, 18)
		PositivePart(dst[:9], x, 0)
		Clamp(dst[9:], x, make([]float64, 9), slices.Repeat([]float64{1}, 9))
		if slices.ContainsFunc(dst, math.Signbit) {
			t.Errorf("got %v", dst)
		}
	})
}
