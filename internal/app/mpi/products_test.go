//go:build mpi

package mpi

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"sync"
	"testing"
	"time"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/extragrad/extragrad/format/matrixfile"
	"github.com/extragrad/extragrad/internal/linalg/linear"
	"github.com/extragrad/extragrad/internal/linalg/parallel"
)

func open(t testing.TB, path string) linear.Matrix {
	t.Helper()
	opener := matrixfile.Open
	if job != nil {
		opener = job.Open
	}
	table, err := opener(path, matrixfile.Options{})
	must(t, err)
	m, err := linear.From(table.Matrix)
	must(t, err)
	return m
}

// allPasses returns the outputs of every kind of pass, one after another.
func allPasses(m linear.Matrix, pool *parallel.Pool) (outputs []float64) {
	height, width := m.Dims()
	p, rows, cols := m.Bind(pool), make([]float64, height), make([]float64, width)
	v, u := floats.Span(make([]float64, width+1), 1, 2)[1:], floats.Span(make([]float64, height+1), 3, 0)[1:]
	for _, pass := range []func(){
		func() { p.Mul(rows, v) },
		func() { p.MulT(cols, u) },
		func() { p.AbsSums(rows, cols, v, u, 0.25) },
		func() { p.AbsMax(rows, cols, v, u) },
		func() { p.MulBoth(rows, cols, v, u) },
	} {
		pass()
		outputs = slices.Concat(outputs, rows, cols, v, u)
	}
	return outputs
}

// The test runs itself as rank 0 of several jobs.
func TestProducts(t *testing.T) {
	if job == nil {
		for _, ranks := range []int{2, 3, 5} {
			start(t, ranks, os.Args[0], "-test.run", "^TestProducts$").expect(t, 0)
		}
		return
	}
	pool := parallel.New(2)
	defer pool.Close()
	for _, size := range [][2]int{{1, 1}, {2, 7}, {7, 1}, {31, 17}, {1001, 700}} {
		for name, density := range map[string]float64{"dense.npy": 1, "sparse.mtx": 0.1} {
			whole := random(size[0], size[1], density)
			spread := open(t, writeMatrix(t, filepath.Join(t.TempDir(), name), whole))
			local, err := linear.From(whole)
			must(t, err)
			if _, ok := spread.(*matrix); !ok || size[0] < 100 && !mat.Equal(spread.T(), whole.T()) {
				t.Errorf("%s of %v is not spread, or has other entries", name, size)
			}
			want := allPasses(local, nil)
			var callers sync.WaitGroup
			for _, pool := range []*parallel.Pool{nil, pool} {
				callers.Go(func() {
					if got := allPasses(spread, pool); !floats.EqualApprox(got, want, 1e-11) {
						t.Errorf("%s of %v on %d threads is off by %g", name, size, pool.Threads(), floats.Distance(got, want, 1))
					}
				})
			}
			callers.Wait()
			p, rows, cols := spread.Bind(nil), make([]float64, size[0]), make([]float64, size[1])
			if n := testing.AllocsPerRun(40, func() { p.MulBoth(rows, cols, want[:size[1]], want[:size[0]]) }); n > 0 {
				t.Errorf("a product allocates %v times", n)
			}
		}
	}
}

// BenchmarkProduct times Av and A'u in one pass, in a process of two threads and
// in a job of two ranks with one each. The flat matrix has the messages of 100,000
// columns and next to no arithmetic, and the tiny one only the latency.
func BenchmarkProduct(b *testing.B) {
	for _, size := range [][2]int{{6000, 6000}, {2, 100_000}, {2, 2}} {
		name := fmt.Sprintf("%dx%d", size[0], size[1])
		b.Run(name, func(b *testing.B) {
			if job == nil {
				b.Run("threads", func(b *testing.B) { timeProducts(b, size, 2) })
			}
			b.Run("ranks", func(b *testing.B) {
				if job != nil {
					timeProducts(b, size, 1)
					return
				}
				p := start(b, 2, os.Args[0], "-test.run", "^$", "-test.bench", "Product/^"+name+"$").expect(b, 0)
				for _, figure := range regexp.MustCompile(`(\S+) (\S*ns/op)`).FindAllStringSubmatch(p.stdout.String(), -1) {
					nanoseconds, err := strconv.ParseFloat(figure[1], 64)
					must(b, err)
					b.ReportMetric(nanoseconds, figure[2])
				}
			})
		})
	}
}

func timeProducts(b *testing.B, size [2]int, threads int) {
	pool := parallel.New(threads)
	defer pool.Close()
	path := writeRows(b, filepath.Join(b.TempDir(), "a.npy"), size[0], size[1], func(i, j int) float64 { return float64(i - j) })
	p, rows, cols := open(b, path).Bind(pool), make([]float64, size[0]), make([]float64, size[1])
	v, u := slices.Repeat([]float64{1}, size[1]), slices.Repeat([]float64{1}, size[0])
	fastest := time.Hour // Unlike the mean, it holds on a busy machine.
	for b.Loop() {
		began := time.Now()
		p.MulBoth(rows, cols, v, u)
		fastest = min(fastest, time.Since(began))
	}
	b.ReportMetric(float64(fastest), "fastest-ns/op")
}
