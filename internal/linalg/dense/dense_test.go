package dense

import (
	"fmt"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"testing"

	"github.com/extragrad/extragrad/internal/linalg/kernel"
	"github.com/extragrad/extragrad/internal/linalg/parallel"
)

// integers returns a block of small ones, on which products are exact.
func integers(random *rand.Rand, rows, cols int) block {
	a := block{Data: make([]float64, rows*(cols+3)), Rows: rows, Cols: cols, Stride: cols + 3}
	for k := range a.Data {
		a.Data[k] = float64(random.IntN(9) - 4)
	}
	return a
}

func clone(a block) block {
	a.Data = slices.Clone(a.Data)
	return a
}

func TestProductOfAnyShape(t *testing.T) {
	random, pool := rand.New(rand.NewPCG(1, 2)), parallel.New(3)
	defer pool.Close()
	for _, size := range [][3]int{{1, 1, 1}, {5, 9, 2}, {4, 4, 9}, {13, 31, 7}, {70, 150, kernel.MaxDepth + 1}, {packedRows + 7, packedRows + 9, 3}} {
		rows, cols, depth := size[0], size[1], size[2]
		a, b, before, weights := integers(random, depth, rows), integers(random, depth, cols), integers(random, rows, cols), integers(random, 1, depth).Data
		for _, shape := range []Shape{Full, Upper, Lower} {
			c, w := clone(before), Workspace{Context: t.Context(), Pool: pool}
			if err := w.SubtractProduct(c, a, weights, b, shape); err != nil {
				t.Fatal(err)
			}
			for i := range rows {
				want := slices.Clone(before.Data[i*c.Stride:][:c.Stride])
				for k := range depth {
					kernel.Combine2(want[:cols], 1, want, -weights[k]*a.Row(k)[i], b.Row(k))
				}
				for j, got := range c.Data[i*c.Stride:][:c.Stride] {
					if scratch := j < cols && (shape == Upper && j < i || shape == Lower && j > i); !scratch && got != want[j] {
						t.Fatalf("%v, shape %d: entry %d, %d is %v, want %v", size, shape, i, j, got, want[j])
					}
				}
			}
		}
	}
}

func TestLUDelaysTheRowsWithoutAPivot(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for trial := range 60 {
		summed := 1 + trial
		n := summed + 1 + random.IntN(20)
		a, weak := integers(random, n, n), 0
		for i := range summed {
			a.Row(i)[i], a.Row(i)[n-1] = 30+random.Float64(), 1
			if random.IntN(3) == 0 {
				kernel.Scale(a.Row(i)[:summed], 1e-6, a.Row(i))
				weak++
			}
		}
		work, labels := clone(a), make([]int32, n)
		for i := range labels {
			labels[i] = int32(i)
		}
		f := &Front{
			Upper: work.Slice(0, summed), Rest: work.Slice(summed, n), Lower: integers(random, summed, n),
			D: make([]float64, summed), Rows: labels, Cols: slices.Clone(labels),
		}
		pivots, err := (&Workspace{Context: t.Context()}).LU(f)
		if err != nil || pivots != summed-weak {
			t.Fatalf("%d pivots of %d rows, %d of them weak: %v", pivots, summed, weak, err)
		}
		for i := range n {
			for j := range n {
				entry := func(b block, k, at int) float64 {
					if at == k {
						return 1
					}
					return b.Row(k)[at]
				}
				sum := 0.0
				if min(i, j) >= pivots {
					sum = work.Row(i)[j]
				}
				for k := range min(i+1, j+1, pivots) {
					sum += entry(f.Lower, k, i) * f.D[k] * entry(f.Upper, k, j)
				}
				if want := a.Row(int(f.Rows[i]))[f.Cols[j]]; !(math.Abs(sum-want) < 1e-11) {
					t.Fatalf("trial %d: entry %d, %d is %v, want %v", trial, i, j, sum, want)
				}
			}
		}
	}
}

func BenchmarkProduct(b *testing.B) {
	for _, n := range []int{100, 500, 1000, 2000} {
		b.Run(fmt.Sprint(n), func(b *testing.B) {
			random, w := rand.New(rand.NewPCG(1, 2)), Workspace{Context: b.Context(), Pool: parallel.New(runtime.GOMAXPROCS(0))}
			defer w.Pool.Close()
			x, y, z := integers(random, n, n), integers(random, n, n), integers(random, n, n)
			for b.Loop() {
				_ = w.SubtractProduct(z, x, y.Data, y, Full)
			}
			b.ReportMetric(2*math.Pow(float64(n), 3)*float64(b.N)/float64(b.Elapsed().Nanoseconds()), "GFLOP/s")
		})
	}
}
