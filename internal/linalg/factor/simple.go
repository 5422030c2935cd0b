package factor

import (
	"context"
	"math"
	"slices"

	"github.com/extragrad/extragrad/internal/linalg/kernel"
	"github.com/extragrad/extragrad/internal/linalg/ldl"
	"github.com/extragrad/extragrad/internal/linalg/linear"
	"github.com/extragrad/extragrad/internal/linalg/memory"
	"github.com/extragrad/extragrad/internal/linalg/parallel"
)

const pivotNoise = 1e-14

func (o *Options) admit(c Cost) error {
	switch {
	case o.MaxWork > 0 && c.Factorize > o.MaxWork:
		return ErrTooCostly
	case o.MaxBytes > 0 && c.Bytes > o.MaxBytes, memory.Require(int(c.Bytes)) != nil:
		return ErrTooLarge
	}
	return nil
}

func (o *Options) pivot(i int32, d, shift, terms float64, p *Pivots) (float64, error) {
	if o.Kind == Symmetric {
		if !(math.Abs(d) > pivotNoise*terms) {
			return 0, ErrSingular
		}
	} else {
		sign := 1.0
		if o.Negative != nil && o.Negative[i] {
			sign = -1
		}
		if !(sign*d > pivotNoise*terms) {
			p.Replaced++
			d = sign * max(math.Abs(d), pivotNoise*terms, sign*shift)
			if d == 0 {
				d = sign
			}
		}
	}
	if !kernel.Finite(d) {
		return 0, ErrSingular
	}
	if d < 0 {
		p.Negative++
	}
	return d, nil
}

// DenseCost is the Cost of a dense matrix of order n.
func DenseCost(n int, kind Kind) Cost {
	m := float64(n)
	c := Cost{Factorize: m*m*m/12 + 10*m*m, Solve: 2*m*m + 100*m, Bytes: 8 * int64(n) * int64(n)}
	if kind == General {
		c.Factorize *= 2
	}
	return c
}

// GramCost is the work of Gram.
func GramCost(rows, cols int) float64 { return float64(rows) * float64(rows+40) * float64(cols) / 4 }

// Gram adds A diag(weights) A' to the lower triangle of dst, which has a.Rows rows of that length.
func Gram(ctx context.Context, dst []float64, a kernel.Block[float64], weights []float64, _ *parallel.Pool) error {
	row := make([]float64, a.Cols)
	for i := range a.Rows {
		if err := ctx.Err(); err != nil {
			return err
		}
		kernel.Multiply(row, a.Row(i), weights)
		kernel.AddMul(dst[i*a.Rows:], 1, a.Slice(0, i+1), row)
	}
	return nil
}

type dense struct {
	Options
	n     int
	a, w  []float64
	swaps []int
}

// Dense prepares for matrices of order n that are given row by row. Of a symmetric
// one, only the lower triangle is read.
func Dense(n int, options Options) (Factorization, error) {
	if err := options.admit(DenseCost(n, options.Kind)); err != nil {
		return nil, err
	}
	return &dense{Options: options, n: n}, nil
}

func (f *dense) Cost() Cost { return DenseCost(f.n, f.Kind) }
func (f *dense) Order() []int32 {
	order := make([]int32, f.n)
	for i := range order {
		order[i] = int32(i)
	}
	return order
}

func (f *dense) Factorize(ctx context.Context, values, shift []float64) (p Pivots, err error) {
	n := f.n
	if f.a == nil {
		f.a, f.w, f.swaps = make([]float64, n*n), make([]float64, n), make([]int, n)
	}
	copy(f.a, values)
	for i, s := range shift {
		f.a[i*n+i] += s
	}
	a := kernel.Block[float64]{Data: f.a, Rows: n, Cols: n, Stride: n}
	col := make([]float64, n)
	for k := range n {
		if err := ctx.Err(); err != nil {
			return p, err
		}
		terms := math.Abs(f.a[k*n+k])
		for j := range k {
			if f.Kind == General {
				f.w[j] = f.a[j*n+k]
			} else {
				f.w[j] = f.a[k*n+j] * f.a[j*n+j]
				terms += math.Abs(f.w[j] * f.a[k*n+j])
			}
		}
		for i := k; i < n; i++ {
			col[i] = f.a[i*n+k]
		}
		kernel.AddMul(col[k:], -1, a.Part(k, 0, n-k, k), f.w)
		if f.Kind == General {
			best := k
			for i := k; i < n; i++ {
				if math.Abs(col[i]) > math.Abs(col[best]) {
					best = i
				}
			}
			f.swaps[k], col[k], col[best] = best, col[best], col[k]
			for j := range n {
				f.a[k*n+j], f.a[best*n+j] = f.a[best*n+j], f.a[k*n+j]
			}
			if col[k] == 0 || !kernel.Finite(col[k]) {
				return p, ErrSingular
			}
			if (col[k] < 0) != (best != k) {
				p.Negative++
			}
			kernel.AddMulT(a.Row(k)[k+1:], -1, a.Part(0, k+1, k, n-k-1), a.Row(k))
		} else {
			s := 0.0
			if shift != nil {
				s = shift[k]
			}
			if col[k], err = f.pivot(int32(k), col[k], s, terms, &p); err != nil {
				return p, err
			}
		}
		f.a[k*n+k] = col[k]
		for i := k + 1; i < n; i++ {
			f.a[i*n+k] = col[i] / col[k]
		}
	}
	return p, nil
}

func (f *dense) Solve(x []float64) {
	n := f.n
	for k := range n {
		if f.Kind == General {
			x[k], x[f.swaps[k]] = x[f.swaps[k]], x[k]
		}
		x[k] -= kernel.Dot(f.a[k*n:][:k], x)
	}
	if f.Kind == General {
		for k := n - 1; k >= 0; k-- {
			x[k] = (x[k] - kernel.Dot(f.a[k*n+k+1:k*n+n], x[k+1:])) / f.a[k*n+k]
		}
		return
	}
	for k := range n {
		x[k] /= f.a[k*n+k]
	}
	for k := n - 1; k >= 0; k-- {
		kernel.Combine2(x[:k], 1, x, -x[k], f.a[k*n:])
	}
}

type sparse struct {
	Options
	a                    linear.Pattern
	order, place, parent []int32
	cost                 Cost
	li, ui               [][]int32
	lv, uv               [][]float64
	d, x                 []float64
	pivotal              []int32
}

// Analyse prepares for matrices with a square pattern, which has both triangles even
// if it is symmetric and need not have the diagonal.
func Analyse(ctx context.Context, a linear.Pattern, options Options) (Factorization, error) {
	n := a.Rows
	lists := make([][]int32, n)
	for i := range n {
		for _, j := range a.Index[a.Start[i]:a.Start[i+1]] {
			lists[i], lists[j] = append(lists[i], j), append(lists[j], int32(i))
		}
	}
	g := linear.Pattern{Rows: n, Cols: n, Start: []int{0}}
	for _, list := range lists {
		slices.Sort(list)
		g.Index = append(g.Index, slices.Compact(list)...)
		g.Start = append(g.Start, len(g.Index))
	}
	f := &sparse{Options: options, a: a, order: slices.Clone(options.Order), place: make([]int32, n), parent: make([]int32, n)}
	if f.order == nil && n > 0 {
		limit := math.Inf(1)
		if options.MaxWork > 0 {
			limit = options.MaxWork
		}
		if f.order = ldl.MinimumDegree(g, limit); f.order == nil {
			return nil, ErrTooCostly
		}
	}
	for k, i := range f.order {
		f.place[i] = int32(k)
	}
	count, flag := make([]float64, n), make([]int32, n)
	for k := range int32(n) {
		f.parent[k], flag[k] = -1, k
		for _, i := range g.Index[g.Start[f.order[k]]:g.Start[f.order[k]+1]] {
			for j := f.place[i]; j < k && flag[j] != k; j = f.parent[j] {
				if f.parent[j] < 0 {
					f.parent[j] = k
				}
				count[j]++
				flag[j] = k
			}
		}
	}
	for _, c := range count {
		f.cost.Factorize += c*c/4 + 50*c + 200
		f.cost.Solve += 10*c + 60
		f.cost.Bytes += int64(12*c) + 60
	}
	if options.Kind == General {
		f.cost.Factorize *= 2
		f.cost.Bytes *= 2
	}
	if err := options.admit(f.cost); err != nil {
		return nil, err
	}
	return f, ctx.Err()
}

func (f *sparse) Cost() Cost     { return f.cost }
func (f *sparse) Order() []int32 { return f.order }

func (f *sparse) Factorize(ctx context.Context, values, shift []float64) (p Pivots, err error) {
	n := f.a.Rows
	if f.d == nil {
		f.li, f.ui, f.lv, f.uv = make([][]int32, n), make([][]int32, n), make([][]float64, n), make([][]float64, n)
		f.d, f.x, f.pivotal = make([]float64, n), make([]float64, n), make([]int32, n)
	}
	clear(f.x)
	x, flag, step := f.x, slices.Repeat([]int32{-1}, n), slices.Repeat([]int32{-1}, n)
	var reach []int32
	var visit func(j, k int32)
	visit = func(j, k int32) {
		if flag[j] == k {
			return
		}
		flag[j] = k
		if f.Kind != General && j < k {
			visit(f.parent[j], k)
		} else if f.Kind == General && step[j] >= 0 {
			for _, i := range f.li[step[j]] {
				visit(i, k)
			}
		}
		reach = append(reach, j)
	}
	for k := range int32(n) {
		if k%64 == 0 && ctx.Err() != nil {
			return p, ctx.Err()
		}
		f.li[k], f.lv[k], f.ui[k], f.uv[k], reach = f.li[k][:0], f.lv[k][:0], f.ui[k][:0], f.uv[k][:0], reach[:0]
		i, s := f.order[k], 0.0
		if shift != nil {
			s = shift[i]
		}
		x[k] = s
		visit(k, k)
		for e := f.a.Start[i]; e < f.a.Start[i+1]; e++ {
			if j := f.place[f.a.Index[e]]; j <= k || f.Kind == General {
				x[j] += values[e]
				visit(j, k)
			}
		}
		terms, best := math.Abs(x[k]), int32(-1)
		for _, j := range slices.Backward(reach) {
			c, v := step[j], x[j]
			if c < 0 {
				continue
			}
			x[j] = 0
			for e, r := range f.li[c] {
				x[r] -= f.lv[c][e] * v
			}
			if f.Kind == General {
				f.ui[k], f.uv[k] = append(f.ui[k], c), append(f.uv[k], v)
			} else {
				l := v / f.d[c]
				x[k] -= l * v
				terms += math.Abs(l * v)
				f.li[c], f.lv[c] = append(f.li[c], k), append(f.lv[c], l)
			}
		}
		if f.Kind != General {
			if f.d[k], err = f.pivot(i, x[k], s, terms, &p); err != nil {
				return p, err
			}
			x[k], step[k], f.pivotal[k] = 0, k, k
			continue
		}
		for _, j := range reach {
			if step[j] < 0 && (best < 0 || math.Abs(x[j]) > math.Abs(x[best])) {
				best = j
			}
		}
		if best < 0 || x[best] == 0 || !kernel.Finite(x[best]) {
			return p, ErrSingular
		}
		if step[k] < 0 && math.Abs(x[k]) >= 0.1*math.Abs(x[best]) {
			best = k
		}
		f.d[k], x[best], step[best], f.pivotal[k] = x[best], 0, k, best
		for _, j := range reach {
			if step[j] < 0 {
				f.li[k], f.lv[k], x[j] = append(f.li[k], j), append(f.lv[k], x[j]/f.d[k]), 0
			}
		}
		if f.d[k] < 0 {
			p.Negative++
		}
	}
	for k := 0; k < n && f.Kind == General; k++ {
		for j := step[k]; j != int32(k); j = step[k] {
			step[k], step[j] = step[j], j
			p.Negative++
		}
	}
	return p, nil
}

func (f *sparse) Solve(b []float64) {
	x := f.x
	if f.Kind == General { // The transpose was factorised.
		for k, i := range f.order {
			sum := b[i]
			for e, c := range f.ui[k] {
				sum -= f.uv[k][e] * x[f.pivotal[c]]
			}
			x[f.pivotal[k]] = sum / f.d[k]
		}
	} else {
		for k, i := range f.order {
			x[k] = b[i]
		}
		for k := range x {
			for e, r := range f.li[k] {
				x[r] -= f.lv[k][e] * x[k]
			}
			x[k] /= f.d[k]
		}
	}
	for k, j := range slices.Backward(f.pivotal) {
		for e, r := range f.li[k] {
			x[j] -= f.lv[k][e] * x[r]
		}
		b[f.order[j]] = x[j]
	}
}
