package linear

import (
	"fmt"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/extragrad/extragrad/internal/linalg/parallel"
)

// Saddle returns the Partitioned matrix [[A, K], [-K', B]] without assembling it.
// A and B are symmetric and of sizes that fit K, or nil for zero; a zero K is
// Zero(rows, cols). The result is a Selector if the blocks are.
func Saddle(a, k, b Matrix) Matrix {
	m, n := k.Dims()
	s := &saddle{a: a, k: k, b: b, m: m, n: n}
	for _, block := range []Matrix{a, k, b} {
		if _, ok := block.(Selector); block != nil && !ok {
			return s
		}
	}
	return selectableSaddle{s}
}

// UnsymmetricSaddle is Saddle for any square A and B. The result is neither
// Partitioned nor a Selector.
func UnsymmetricSaddle(a, k, b Matrix) Matrix {
	return unsymmetricSaddle{Saddle(a, k, b).(native)}
}

type unsymmetricSaddle struct{ native }

type saddle struct {
	a, k, b Matrix
	m, n    int // K is m by n.
}

type selectableSaddle struct{ *saddle }

func (s *saddle) Blocks() (a, k, b Matrix)          { return s.a, s.k, s.b }
func (s *saddle) Dims() (rows, cols int)            { return s.m + s.n, s.m + s.n }
func (s *saddle) T() mat.Matrix                     { return Transposed(s) }
func (s *saddle) Bind(pool *parallel.Pool) Products { return bind(s, pool) }

func (s *saddle) At(i, j int) float64 {
	switch {
	case i < s.m && j >= s.m:
		return s.k.At(i, j-s.m)
	case i >= s.m && j < s.m:
		return -s.k.At(j, i-s.m)
	case i < s.m && s.a != nil:
		return s.a.At(i, j)
	case i >= s.m && s.b != nil:
		return s.b.At(i-s.m, j-s.m)
	}
	return 0
}

func (s *saddle) Entries() (entries int) {
	for _, block := range []Matrix{s.a, s.k, s.b} {
		if block != nil {
			entries += block.Entries()
		}
	}
	return entries
}

func (s *saddle) Check() error {
	for i, block := range []Matrix{s.a, s.k, s.b} {
		if block == nil {
			continue
		}
		if err := block.Check(); err != nil {
			return fmt.Errorf("%c: %w", "AKB"[i], err)
		}
	}
	return nil
}

// Select keeps the saddle form if the rows are the same as the columns.
func (s selectableSaddle) Select(sel Selection, pool *parallel.Pool) Matrix {
	if !sel.principal(s.m + s.n) {
		return entrywise(s, sel).copied(sel.Single, pool)
	}
	kept := orAll(sel.Rows, s.m+s.n)
	split, _ := slices.BinarySearch(kept, s.m)
	first, second := kept[:split], make([]int, len(kept)-split)
	for k := range second {
		second[k] = kept[split+k] - s.m
	}
	var a, k, b Matrix
	if earlier, ok := sel.Replaces.(Partitioned); ok {
		a, k, b = earlier.Blocks()
	}
	part := func(block Matrix, rows, cols []int, replaces Matrix) Matrix {
		if block == nil {
			return nil
		}
		return block.(Selector).Select(Selection{rows, cols, sel.Single, replaces}, pool)
	}
	return Saddle(part(s.a, first, first, a), part(s.k, first, second, k), part(s.b, second, second, b))
}

func (s *saddle) passes(pool *parallel.Pool) passes {
	diagonal := func(block Matrix) passes {
		if block == nil {
			return zeroPasses{}
		}
		return passesOf(block, pool)
	}
	return &saddlePasses{a: diagonal(s.a), k: passesOf(s.k, pool), b: diagonal(s.b), m: s.m}
}

type saddlePasses struct {
	a, k, b passes
	m       int
}

func (p *saddlePasses) work() (int, bool) {
	a, divisibleA := p.a.work()
	k, divisibleK := p.k.work()
	b, divisibleB := p.b.work()
	return a + k + b, divisibleA && divisibleK && divisibleB
}

func (p *saddlePasses) multiply(s share, right, left term) {
	if t := right; t.wanted() {
		top, bottom, u, v := t.dst[:p.m], t.dst[p.m:], t.x[:p.m], t.x[p.m:]
		p.a.multiply(s, term{top, u, t.factor}, term{})
		p.k.multiply(s, term{top, v, t.factor}, term{bottom, u, -t.factor})
		p.b.multiply(s, term{bottom, v, t.factor}, term{})
	}
	if t := left; t.wanted() {
		top, bottom, u, v := t.dst[:p.m], t.dst[p.m:], t.x[:p.m], t.x[p.m:]
		p.a.multiply(s, term{}, term{top, u, t.factor})
		p.k.multiply(s, term{top, v, -t.factor}, term{bottom, u, t.factor})
		p.b.multiply(s, term{}, term{bottom, v, t.factor})
	}
}

func (p *saddlePasses) measure(s share, all magnitudes) {
	block := func(top, left bool) magnitudes {
		m := all
		m.rows, m.u = p.half(all.rows, top), p.half(all.u, top)
		m.cols, m.v = p.half(all.cols, left), p.half(all.v, left)
		return m
	}
	p.a.measure(s, block(true, true))
	p.b.measure(s, block(false, false))
	coupling := block(true, false)
	coupling.once = false
	if p.k.measure(s, coupling); all.once {
		return
	}
	mirror := block(false, true).transposed()
	mirror.shift = -mirror.shift
	p.k.measure(s, mirror)
}

func (p *saddlePasses) mirrorsSizes() bool { return mirrored(p.a) && mirrored(p.b) }

func (p *saddlePasses) half(x []float64, first bool) []float64 {
	if first {
		return x[:p.m]
	}
	return x[p.m:]
}

// zeroPasses is a block of zeros of any size.
type zeroPasses struct{}

func (zeroPasses) work() (int, bool)          { return 0, true }
func (zeroPasses) mirrorsSizes() bool         { return true }
func (zeroPasses) multiply(share, term, term) {}

func (zeroPasses) measure(s share, m magnitudes) {
	if s.index == 0 {
		measureZeros(m)
	}
}
