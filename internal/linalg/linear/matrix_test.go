package linear

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/extragrad/extragrad/internal/linalg/parallel"
)

// draws makes test data from small integers, so that sums in any order, and
// float32 copies, are exact.
type draws struct{ *rand.Rand }

func newDraws(seed int) draws { return draws{rand.New(rand.NewPCG(uint64(seed), 1))} }

func (d draws) vector(n int, density float64) []float64 {
	x := make([]float64, n)
	for i := range x {
		if d.Float64() < density {
			x[i] = float64(d.IntN(41) - 20)
		}
	}
	return x
}

func (d draws) dense(rows, cols int, density float64) *mat.Dense {
	return mat.NewDense(rows, cols, d.vector(rows*cols, density))
}

// symmetric has a lower triangle of other numbers, which must not be read.
func (d draws) symmetric(n int) *mat.SymDense { return mat.NewSymDense(n, d.vector(n*n, 1)) }

func (d draws) indices(n int) []int {
	kept := d.Perm(n)[:1+d.IntN(n)]
	slices.Sort(kept)
	return kept
}

func from(m mat.Matrix) Matrix {
	matrix, err := From(m)
	if err != nil {
		panic(err)
	}
	return matrix
}

// stranger is a Matrix from outside the package, and entriesOnly a bare mat.Matrix.
type (
	stranger    struct{ Matrix }
	entriesOnly struct{ mat.Matrix }
)

func scaled(factor float64, m mat.Matrix) *mat.Dense {
	var product mat.Dense
	product.Scale(factor, m)
	return &product
}

func assembled(a, k, b mat.Matrix) *mat.Dense {
	var top, bottom, whole mat.Dense
	top.Augment(a, k)
	bottom.Augment(scaled(-1, k.T()), b)
	whole.Stack(&top, &bottom)
	return &whole
}

// specimen is a Matrix with the same matrix as gonum builds it.
type specimen struct {
	Matrix
	want mat.Matrix
}

func specimens(d draws, m, n int) map[string]specimen {
	k, thin, a, b := d.dense(m, n, 1), d.dense(m, n, 0.2), d.symmetric(m), d.symmetric(n)
	square, window := d.dense(m, m, 0.5), d.dense(m+2, n+3, 1).Slice(1, m+1, 2, n+2)
	diagonal, band := mat.NewDiagDense(n, d.vector(n, 1)), mat.NewBandDense(n, n, 0, 0, d.vector(n, 1))
	mirrored, _ := AsSymmetric(from(mat.DenseCopyOf(b)))
	var mean mat.Dense
	mean.Add(scaled(0.5, square), scaled(0.5, square.T()))
	single := func(m mat.Matrix) Matrix { return from(m).(Selector).Select(Selection{Single: true}, nil) }
	return map[string]specimen{
		"dense":            {from(k), k},
		"window":           {from(window), window},
		"transposed":       {from(k.T()), k.T()},
		"negated":          {Negated(Transposed(SparseOf(from(thin)))), scaled(-1, thin.T())},
		"entries only":     {from(entriesOnly{k}), k},
		"triangle":         {from(a), a},
		"mirrored":         {mirrored, b},
		"diagonal":         {from(diagonal), diagonal},
		"band":             {from(band), band},
		"sparse":           {SparseOf(from(thin)), thin},
		"zero":             {Zero(m, n), mat.NewDense(m, n, nil)},
		"single":           {single(k), k},
		"single, tiny":     {single(scaled(0x1p-300, k)), scaled(0x1p-300, k)},
		"single triangle":  {single(a), a},
		"stranger":         {Negated(stranger{from(k)}), scaled(-1, k)},
		"dense part":       {SymmetricPart(from(square)), &mean},
		"sparse part":      {SymmetricPart(Negated(SparseOf(from(square)))), scaled(-1, &mean)},
		"single part":      {SymmetricPart(single(square)), &mean},
		"saddle":           {Saddle(from(a), from(k), mirrored), assembled(a, k, b)},
		"game":             {Saddle(nil, SparseOf(from(thin)), nil), assembled(mat.NewDense(m, m, nil), thin, mat.NewDense(n, n, nil))},
		"stranger coupled": {Saddle(from(a), stranger{from(k)}, from(b)), assembled(a, k, b)},
		"lopsided saddle":  {UnsymmetricSaddle(from(square), from(k), from(b)), assembled(square, k, b)},
	}
}

func times(m mat.Matrix, x []float64) []float64 {
	var y mat.VecDense
	y.MulVec(m, mat.NewVecDense(len(x), x))
	return y.RawVector().Data
}

// sizes returns what AbsSums and AbsMax should give for the rows of m.
func sizes(m mat.Matrix, v []float64, shift float64) (sums, largest []float64) {
	rows, _ := m.Dims()
	sums, largest = make([]float64, rows), make([]float64, rows)
	for i := range rows {
		for j, weight := range v {
			entry := m.At(i, j)
			sums[i] += math.Abs(entry-shift) * weight
			largest[i] = max(largest[i], math.Abs(entry)*weight)
		}
	}
	return sums, largest
}

func (s specimen) checkProducts(t *testing.T, d draws, pool *parallel.Pool) {
	rows, cols := s.want.Dims()
	p, av, atu := s.Bind(pool), d.vector(rows, 1), d.vector(cols, 1)
	expect := func(what string, wantAv, wantAtu []float64) {
		t.Helper()
		if !slices.Equal(av, wantAv) || !slices.Equal(atu, wantAtu) {
			t.Fatalf("%s of %d x %d is wrong", what, rows, cols)
		}
		av, atu = d.vector(rows, 1), d.vector(cols, 1)
	}
	for _, density := range []float64{0.02, 0.3, 1} {
		v, u := d.vector(cols, density), d.vector(rows, density)
		wantAv, wantAtu := times(s.want, v), times(s.want.T(), u)
		p.Mul(av, v)
		p.MulT(atu, u)
		expect("Mul or MulT", wantAv, wantAtu)
		p.MulBoth(av, atu, v, u)
		expect("MulBoth", wantAv, wantAtu)
	}
	weights := d.vector(rows+cols, 1)
	for i, w := range weights {
		weights[i] = math.Abs(w)
	}
	for k, shift := range []float64{s.want.At(0, cols-1), 0} {
		v, u := weights[:cols], weights[cols*(1-k):][:rows] // The second time they begin alike.
		rowSums, rowMax := sizes(s.want, v, shift)
		colSums, colMax := sizes(s.want.T(), u, shift)
		p.AbsSums(av, atu, v, u, shift)
		expect("AbsSums", rowSums, colSums)
		p.AbsMax(av, atu, v, u)
		expect("AbsMax", rowMax, colMax)
	}

	v, u := weights[:cols], weights[cols:]
	if n := testing.AllocsPerRun(2, func() { p.MulBoth(av, atu, v, u); p.AbsSums(av, atu, v, u, 1) }); n != 0 {
		t.Errorf("the products allocate %v times", n)
	}
}

func (s specimen) checkSelect(t *testing.T, d draws, pool *parallel.Pool) {
	selector, ok := s.Matrix.(Selector)
	if !ok {
		return
	}
	m, n := s.want.Dims()
	common := d.indices(min(m, n))
	var earlier Matrix
	for _, sel := range []Selection{
		{}, {Rows: d.indices(m)}, {Rows: common, Cols: common},
		{Rows: d.indices(m), Cols: d.indices(n), Single: true}, {Rows: common, Cols: common, Single: true},
		{Single: true}, {Rows: common, Cols: common, Single: true},
	} {
		sel.Replaces = earlier
		rows, cols := orAll(sel.Rows, m), orAll(sel.Cols, n)
		want := mat.NewDense(len(rows), len(cols), nil)
		want.Apply(func(i, j int, _ float64) float64 { return s.want.At(rows[i], cols[j]) }, want)
		got := selector.Select(sel, pool).(Selector)
		if !mat.Equal(got, want) {
			t.Fatalf("%+v selects other entries", sel)
		}
		specimen{got, want}.checkProducts(t, d, pool)
		earlier = got
	}
}

func TestACopyTakesOverTheStorageOfTheOneItReplaces(t *testing.T) {
	k, err := From(mat.NewDense(64, 64, nil))
	if err != nil {
		t.Fatal(err)
	}
	whole := Saddle(nil, Negated(k), nil).(Selector)
	storage := func(m Matrix) *float32 {
		_, coupling, _ := m.(Partitioned).Blocks()
		return &singleStorage(viewOf(coupling).of)[0]
	}
	small := whole.Select(Selection{Rows: Indices(96), Cols: Indices(96), Single: true}, nil)
	large := whole.Select(Selection{Single: true, Replaces: small}, nil)
	if storage(small) != storage(large) {
		t.Error("the larger copy has new storage")
	}
}

func TestEveryKindAgreesWithGonum(t *testing.T) {
	for seed, shape := range [][2]int{{1, 1}, {2, 5}, {9, 3}, {33, 70}} {
		d := newDraws(seed)
		for name, s := range specimens(d, shape[0], shape[1]) {
			t.Run(name, func(t *testing.T) {
				if !mat.Equal(s.Matrix, s.want) || !mat.Equal(s.T(), s.want.T()) || !mat.Equal(SparseOf(s.Matrix), s.want) {
					t.Fatalf("the entries of %v differ", shape)
				}
				if err := s.Check(); err != nil {
					t.Fatal(err)
				}
				s.checkProducts(t, d, nil)
				s.checkSelect(t, d, nil)
			})
		}
	}
}

func TestSharedProductsAgreeWithGonum(t *testing.T) {
	if testing.Short() {
		t.Skip("needs matrices large enough to share")
	}
	pool := parallel.New(3)
	defer pool.Close()
	d := newDraws(5)
	all := specimens(d, 560, 475)
	for _, name := range []string{"dense", "negated", "triangle", "mirrored", "single", "saddle"} {
		t.Run(name, func(t *testing.T) {
			if shards := 1 + len(all[name].Bind(pool).(*products).spare); shards < 2 {
				t.Fatal("the product is not shared")
			}
			all[name].checkProducts(t, d, pool)
		})
	}
	all["dense"].checkSelect(t, d, pool)
	all["triangle"].checkSelect(t, d, pool)
}

func TestBitsDoNotDependOnWhoRunsAShard(t *testing.T) {
	const n = 400
	d := newDraws(6)
	m, x := from(scaled(math.Pi, d.dense(n, n, 1))), d.vector(n, 1)
	open, closed := parallel.New(3), parallel.New(3)
	defer open.Close()
	closed.Close()
	got, want, p := make([]float64, 2*n), make([]float64, 2*n), m.Bind(open)
	m.Bind(closed).MulBoth(want[:n], want[n:], x, x)
	for range 50 {
		if p.MulBoth(got[:n], got[n:], x, x); !slices.Equal(got, want) {
			t.Fatal("the workers round differently from the caller")
		}
	}
}

func TestSymmetricPartOfAStranger(t *testing.T) {
	part := SymmetricPart(stranger{from(mat.NewDense(2, 2, []float64{1, 6, -2, 3}))})
	p, x := part.Bind(nil), []float64{1, 10}
	got := make([]float64, 6)
	p.Mul(got[:2], x)
	p.AbsSums(got[2:4], got[4:], x, x, 0)
	if want := []float64{21, 32, 41, 34, 41, 34}; !slices.Equal(got, want) || part.At(1, 0) != 2 {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestAsSymmetric(t *testing.T) {
	for _, c := range []struct {
		entries []float64
		want    bool
	}{{[]float64{1, 2, 2, 0}, true}, {[]float64{1, 2, 3, 0}, false}, {[]float64{1, 2, 0, 1}, false}, {[]float64{1, 0, 2, 1}, false}} {
		m := from(mat.NewDense(2, 2, c.entries))
		for _, form := range []Matrix{m, Negated(Transposed(m)), SparseOf(m)} {
			if symmetric, ok := AsSymmetric(form); ok != c.want || ok && !mat.Equal(symmetric, form) {
				t.Errorf("%v as %T: %v", c.entries, form, ok)
			}
		}
	}
}
