package factor

import (
	"fmt"
	"runtime"
	"testing"

	"github.com/extragrad/extragrad/internal/linalg/parallel"
)

// reportWork adds the time over the estimate, which is 1 where Cost is right.
func reportWork(b *testing.B, work float64) {
	b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N)/(0.1*work), "x-estimate")
}

func threads(b *testing.B) *parallel.Pool {
	pool := parallel.New(runtime.GOMAXPROCS(0))
	b.Cleanup(pool.Close)
	return pool
}

func BenchmarkDense(b *testing.B) {
	for _, kind := range []Kind{QuasiDefinite, General} {
		for _, n := range []int{3, 10, 50, 200, 1000, 2000, 4000} {
			b.Run(fmt.Sprintf("%s/%d", map[Kind]string{QuasiDefinite: "Cholesky", General: "LU"}[kind], n), func(b *testing.B) {
				random, values := seeded(n), make([]float64, n*n)
				for k := range values {
					if values[k] = random.NormFloat64(); k%(n+1) == 0 && kind != General {
						values[k] = float64(2 * n)
					}
				}
				f, _ := Dense(n, Options{Kind: kind, Pool: threads(b)})
				a := &matrix{values: values}
				a.factorize(b, f)
				for ctx := b.Context(); b.Loop(); {
					_, _ = f.Factorize(ctx, values, nil)
				}
				b.ReportMetric(kind.triangles()*float64(n*n*n)/3*float64(b.N)/float64(b.Elapsed().Nanoseconds()), "GFLOP/s")
				reportWork(b, f.Cost().Factorize)
			})
		}
	}
}

func BenchmarkSparse(b *testing.B) {
	for _, e := range []example{
		{"line", QuasiDefinite, func() *matrix { return grid(200_000, 1, 0).matrix() }},
		{"line-wind", General, func() *matrix { return grid(200_000, 1, 1).matrix() }},
		{"plane30", QuasiDefinite, func() *matrix { return grid(30, 2, 0).matrix() }},
		{"plane300", QuasiDefinite, func() *matrix { return grid(300, 2, 0).matrix() }},
		{"plane300-wind", General, func() *matrix { return grid(300, 2, 1).matrix() }},
		{"plane1000", QuasiDefinite, func() *matrix { return grid(1000, 2, 0).matrix() }},
		{"cube40", QuasiDefinite, func() *matrix { return grid(40, 3, 0).matrix() }},
		{"cube40-wind", General, func() *matrix { return grid(40, 3, 1).matrix() }},
		{"saddle-sparse", QuasiDefinite, func() *matrix { return saddle(seeded(1), 1000, 1500, 2, 1).matrix().withSigns(1000, -1) }},
		{"saddle-wide", QuasiDefinite, func() *matrix { return saddle(seeded(1), 500, 50_000, 4, 1).matrix().withSigns(500, -1) }},
		{"saddle-dense", QuasiDefinite, func() *matrix { return saddle(seeded(1), 100, 3000, 300, 1).matrix().withSigns(100, -1) }},
	} {
		b.Run(e.name, func(b *testing.B) {
			a := e.make()
			options := Options{Kind: e.kind, Pool: threads(b)}
			f := a.analyse(b, options)
			a.factorize(b, f)
			b.Run("analyse", func(b *testing.B) {
				for b.Loop() {
					a.analyse(b, options)
				}
				b.ReportMetric(float64(f.Cost().Bytes)/1e6, "MB")
			})
			b.Run("ordered", func(b *testing.B) { // All that a step of an active-set method pays.
				for b.Loop() {
					a.factorize(b, a.analyse(b, Options{Kind: e.kind, Order: f.Order(), MaxBytes: 4 * f.Cost().Bytes, Pool: options.Pool}))
				}
			})
			b.Run("factorize", func(b *testing.B) {
				for ctx := b.Context(); b.Loop(); {
					_, _ = f.Factorize(ctx, a.values, a.shift)
				}
				reportWork(b, f.Cost().Factorize)
			})
			b.Run("solve", func(b *testing.B) {
				x, rhs := a.checkSolve(b, f, 1e-11), a.rightSide()
				for b.Loop() {
					copy(x, rhs)
					f.Solve(x)
				}
				reportWork(b, f.Cost().Solve)
			})
		})
	}
}
