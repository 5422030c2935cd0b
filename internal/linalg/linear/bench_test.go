package linear

import (
	"fmt"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/extragrad/extragrad/internal/linalg/kernel"
	"github.com/extragrad/extragrad/internal/linalg/parallel"
)

// The products use as many threads as -cpu gives.

func measure(b *testing.B, name string, size, bytes int, work func(pool *parallel.Pool) func()) {
	b.Run(fmt.Sprintf("%s/%d", name, size), func(b *testing.B) {
		pool := parallel.New(0)
		defer pool.Close()
		once := work(pool)
		b.SetBytes(int64(bytes))
		for b.Loop() {
			once()
		}
	})
}

func plainly(once func()) func(*parallel.Pool) func() {
	return func(*parallel.Pool) func() { return once }
}

func BenchmarkDense(b *testing.B) {
	for _, n := range []int{1000, 2000, 6000} {
		d := newDraws(n)
		k, x, y := d.dense(n, n, 1), d.vector(n, 1), make([]float64, 2*n)
		measure(b, "read", n, 8*n*n, plainly(func() { kernel.Sum(k.RawMatrix().Data) }))
		measure(b, "check", n, 8*n*n, plainly(func() { _ = from(k).Check() }))
		measure(b, "both", n, 8*n*n, func(pool *parallel.Pool) func() {
			p := from(k).Bind(pool)
			return func() { p.MulBoth(y[:n], y[n:], x, x) }
		})
		measure(b, "select", n, 8*n*n, func(pool *parallel.Pool) func() {
			return func() { from(k).(Selector).Select(Selection{Single: true}, pool) }
		})
		measure(b, "single", n, 8*n*n, func(pool *parallel.Pool) func() {
			p := from(k).(Selector).Select(Selection{Single: true}, pool).Bind(pool)
			return func() { p.Mul(y[:n], x); p.MulT(y[n:], x) }
		})
	}
}

func BenchmarkSaddle(b *testing.B) {
	for _, size := range []int{1000, 2000} {
		d, n := newDraws(size), size/2
		a, y := from(mat.DenseCopyOf(d.symmetric(n))), make([]float64, size)
		measure(b, "symmetry", size, 8*n*n, plainly(func() { AsSymmetric(a) }))
		m := Saddle(SymmetricPart(a), from(d.dense(n, n, 1)), SymmetricPart(from(mat.DenseCopyOf(a))))
		for _, density := range []float64{1, 0.015} {
			measure(b, fmt.Sprint("density ", density), size, 0, func(pool *parallel.Pool) func() {
				p, x := m.Bind(pool), d.vector(size, density)
				return func() { p.Mul(y, x) }
			})
		}
	}
}

func BenchmarkSparse(b *testing.B) {
	const perRow = 10
	for _, n := range []int{100_000, 1_000_000} {
		d, rows, index := newDraws(n), make([]int32, perRow*n), make([]int32, perRow*n)
		for k := range index {
			rows[k], index[k] = int32(k/perRow), int32(d.IntN(n))
		}
		m, err := NewSparse(n, n, rows, index, slices.Repeat([]float64{1}, len(index)))
		if err != nil {
			b.Fatal(err)
		}
		measure(b, "both", len(index), 0, func(pool *parallel.Pool) func() {
			p, x, y := m.Bind(pool), d.vector(n, 1), make([]float64, 2*n)
			return func() { p.MulBoth(y[:n], y[n:], x, x) }
		})
	}
}
