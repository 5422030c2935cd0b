package factor

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/extragrad/extragrad/internal/linalg/linear"
)

func TestSolves(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for trial := range 90 {
		n, kind := 1+trial/2, Kind(trial%3)
		a, shift, negative := make([]float64, n*n), make([]float64, n), make([]bool, n)
		for range 2 * n {
			i, j := r.IntN(n), r.IntN(n)
			a[i*n+j] = r.NormFloat64()
			if kind != General {
				a[j*n+i] = a[i*n+j]
			}
		}
		p, values := linear.Pattern{Rows: n, Cols: n, Start: []int{0}}, []float64{}
		for i := range n {
			if shift[i] = 0.1; kind != General {
				if shift[i], negative[i] = 20, i%3 == 0; negative[i] {
					shift[i] = -20
				}
			}
			for j, v := range a[i*n:][:n] {
				if v != 0 {
					p.Index, values = append(p.Index, int32(j)), append(values, v)
				}
			}
			p.Start = append(p.Start, len(values))
		}
		s, _ := Analyse(t.Context(), p, Options{Kind: kind, Negative: negative})
		d, _ := Dense(n, Options{Kind: kind, Negative: negative})
		for f, v := range map[Factorization][]float64{s: values, d: a} {
			if _, err := f.Factorize(t.Context(), v, shift); err != nil {
				t.Fatal(err)
			}
			x := make([]float64, n)
			for i := range n {
				x[i] = shift[i] * float64(i)
				for j := range n {
					x[i] += a[i*n+j] * float64(j)
				}
			}
			f.Solve(x)
			for i, v := range x {
				residual := shift[i] * (v - float64(i))
				for j := range n {
					residual += a[i*n+j] * (x[j] - float64(j))
				}
				if !(math.Abs(residual) < 1e-10) {
					t.Fatalf("trial %d, %T: residual %d is %g", trial, f, i, residual)
				}
			}
		}
	}
}
