package kernel

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// newBlock returns a matrix with guard values between its rows.
func newBlock[T Float](rows, cols int, draw func() float64) Block[T] {
	memory, _ := guarded[T](0, draw, slices.Repeat([]int{cols}, rows)...)
	return Block[T]{memory[guardLength:], rows, cols, cols + guardLength}
}

func thinned(random *rand.Rand, n int, density float64) []float64 {
	x, draw := make([]float64, n), quarters(random)
	for i := range x {
		if random.Float64() < density {
			x[i] = draw()
		}
	}
	return x
}

// product returns alpha times the product of x with the matrix of that entry.
func product(rows int, alpha float64, entry func(i, j int) float64, x []float64) []float64 {
	y := make([]float64, rows)
	for i := range y {
		for j, v := range x {
			y[i] += alpha * entry(i, j) * v
		}
	}
	return y
}

// expect checks that adding to zeros gives want, and leaves the guards alone.
func expect(t *testing.T, what string, want []float64, add func(dst []float64)) {
	t.Helper()
	zero := func() float64 { return 0 }
	got, dst := guarded[float64](1, zero, len(want))
	wanted, inner := guarded[float64](1, zero, len(want))
	copy(inner[0], want)
	if add(dst[0]); !slices.Equal(got, wanted) {
		t.Fatalf("%s:\n got %v\nwant %v", what, got, wanted)
	}
}

var (
	orders    = []int{0, 1, 2, 3, 4, 5, 7, 9, 18, 67, 130}
	densities = []float64{0, 0.03, 0.3, 1}
)

func TestDenseProducts(t *testing.T) {
	onEveryPath(t, func(t *testing.T) {
		testDenseProducts[float64](t)
		testDenseProducts[float32](t)
	})
}

func testDenseProducts[T Float](t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for _, rows := range orders[:9] {
		for _, cols := range append(orders, 2500) { // The last takes several batches of columns.
			a := newBlock[T](rows, cols, quarters(random))
			for _, density := range densities {
				v, u := thinned(random, cols, density), thinned(random, rows, 0.7)
				av := product(rows, 2, func(i, j int) float64 { return float64(a.Row(i)[j]) }, v)
				atu := product(cols, -3, func(j, i int) float64 { return float64(a.Row(i)[j]) }, u)
				expect(t, "AddMul", av, func(dst []float64) { AddMul(dst, 2, a, v) })
				expect(t, "AddMulT", atu, func(dst []float64) { AddMulT(dst, -3, a, u) })
				expect(t, "AddMulBoth", slices.Concat(av, atu), func(dst []float64) {
					AddMulBoth(dst[:rows], dst[rows:], 2, -3, a, v, u)
				})
			}
		}
	}
}

func TestMulRowsOverwrite(t *testing.T) {
	a, dst := []float64{1, 2, guard, 3, 4}, []float64{guard, guard}
	if MulRows(dst, a, 3, []float64{1, 10}); !slices.Equal(dst, []float64{21, 43}) {
		t.Errorf("MulRows gave %v", dst)
	}
	if MulRowsT(dst, a, 3, []float64{1, 10}); !slices.Equal(dst, []float64{31, 42}) {
		t.Errorf("MulRowsT gave %v", dst)
	}
}

func TestSymmetricProducts(t *testing.T) {
	onEveryPath(t, func(t *testing.T) {
		for _, mirrored := range []bool{false, true} {
			testSymmetricProducts[float64](t, mirrored)
			testSymmetricProducts[float32](t, mirrored)
		}
	})
}

func newSymmetric[T Float](random *rand.Rand, n int, mirrored bool) Symmetric[T] {
	a := newBlock[T](n, n, quarters(random))
	for i := range n {
		for j := range i {
			if a.Row(i)[j] = guard; mirrored {
				a.Row(i)[j] = a.Row(j)[i]
			}
		}
	}
	return Symmetric[T]{a, mirrored}
}

func testSymmetricProducts[T Float](t *testing.T, mirrored bool) {
	random := rand.New(rand.NewPCG(3, 4))
	for _, n := range orders {
		a := newSymmetric[T](random, n, mirrored)
		for _, density := range densities {
			v, cut := thinned(random, n, density), random.IntN(n+1)
			want := product(n, 2, func(i, j int) float64 { return float64(a.Row(min(i, j))[max(i, j)]) }, v)
			expect(t, "AddMulSymmetric", want, func(dst []float64) {
				AddMulSymmetric(dst, 2, a, v, 0, cut)
				AddMulSymmetric(dst, 2, a, v, cut, n)
			})
		}
	}
}

func isSymmetric(a Block[float64]) bool {
	_, ok := SummariseSymmetric(a)
	return ok
}

func TestSummaries(t *testing.T) {
	onEveryPath(t, func(t *testing.T) {
		random := rand.New(rand.NewPCG(9, 10))
		for _, n := range []int{1, 3, 4, 14, mirrorTile + 2, 2*mirrorTile + 15} {
			whole := newSymmetric[float64](random, n, true).Block
			both, _ := SummariseSymmetric(whole)
			part := whole.Part(0, n/3, n, n-n/3)
			rows, cols := Summarise(part)
			for name, c := range map[string]struct {
				got Summary
				of  Block[float64]
			}{"symmetric": {both, whole}, "rows": {rows, part}, "columns": {cols, whole.Slice(n/3, n)}} {
				for i := range c.of.Rows {
					if row := c.of.Row(i); c.got.Sums[i] != Sum(row) || c.got.Largest[i] != MaxAbs(row) {
						t.Fatalf("order %d, %s: %d has the sum %g and the magnitude %g", n, name, i, c.got.Sums[i], c.got.Largest[i])
					}
				}
			}
		}
	})
}

func TestSymmetryTestSeesEveryEntry(t *testing.T) {
	onEveryPath(t, func(t *testing.T) {
		random := rand.New(rand.NewPCG(5, 6))
		for _, n := range []int{0, 1, 3, 4, 9, 14, mirrorTile + 2, 2*mirrorTile + 14} {
			a := newSymmetric[float64](random, n, true).Block
			if !isSymmetric(a) {
				t.Fatalf("order %d: a symmetric matrix is refused", n)
			}
			for k := 0; k < n*n; k += 1 + n*n/200 {
				i, j := k/n, k%n
				kept := a.Row(i)[j]
				a.Row(i)[j] = math.Nextafter(kept, 100)
				nudged := isSymmetric(a)
				a.Row(i)[j], a.Row(j)[i] = math.Inf(1), math.Inf(1)
				if nudged != (i == j) || isSymmetric(a) {
					t.Fatalf("order %d: a change at (%d, %d) is misjudged", n, i, j)
				}
				a.Row(i)[j], a.Row(j)[i] = kept, kept
			}
		}
	})
}

func TestSparseProducts(t *testing.T) {
	onEveryPath(t, func(t *testing.T) {
		random := rand.New(rand.NewPCG(9, 10))
		for _, rows := range append(orders, 2*sparseBatch+1) {
			const cols = 13
			a, full := Sparse{Start: []int{0}, Cols: cols}, make([][]float64, rows)
			for i := range full {
				full[i] = thinned(random, cols, densities[random.IntN(len(densities))])
				for j, x := range full[i] {
					if x != 0 {
						a.Index, a.Values = append(a.Index, int32(j)), append(a.Values, x)
					}
				}
				a.Start = append(a.Start, len(a.Values))
			}
			v, u, cut := thinned(random, cols, 1), thinned(random, rows, 0.7), random.IntN(rows+1)
			expect(t, "AddMulSparse", product(rows, 2, func(i, j int) float64 { return full[i][j] }, v), func(dst []float64) {
				AddMulSparse(dst, 2, a, v, 0, cut)
				AddMulSparse(dst, 2, a, v, cut, rows)
			})
			expect(t, "AddMulTSparse", product(cols, 2, func(j, i int) float64 { return full[i][j] }, u), func(dst []float64) {
				AddMulTSparse(dst, 2, a, u, 0, cut)
				AddMulTSparse(dst, 2, a, u, cut, rows)
			})
		}
	})
}

func TestShortDataPanicsBeforeTheAssembly(t *testing.T) {
	x := make([]float64, 8)
	for name, call := range map[string]func(){
		"vector": func() { Dot(x, make([]float64, 7)) },
		"matrix": func() { MulRows(x, make([]float64, 63), 8, x) },
	} {
		func() {
			defer func() {
				if recover() == nil {
					t.Errorf("a short %s was read", name)
				}
			}()
			call()
		}()
	}
}
