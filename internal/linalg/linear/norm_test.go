package linear

import (
	"testing"

	"gonum.org/v1/gonum/mat"
)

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
