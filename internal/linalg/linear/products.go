package linear

import (
	"slices"

	"github.com/extragrad/extragrad/internal/linalg/kernel"
	"github.com/extragrad/extragrad/internal/linalg/parallel"
)

// Work is counted in dense entries, of which a core reads about ten a nanosecond.
const (
	// shardWork is the least work that pays for handing a shard to another core.
	shardWork = 50_000

	// mergeWork is the work of clearing and merging one element of a shard's output.
	mergeWork = 4
)

// share is one of several near equal parts of a pass over a matrix.
type share struct {
	index, of int

	// bySums lets a product with a constant vector be taken from a summary.
	bySums bool
}

// term asks for factor times a product with x to be added to dst. The zero term
// asks for nothing.
type term struct {
	dst, x []float64
	factor float64
}

func (t term) wanted() bool { return t.factor != 0 }

func (t term) times(factor float64) term { return term{t.dst, t.x, t.factor * factor} }

// magnitudes asks for the results of AbsSums to be added to rows and cols, or,
// if largest is set, for rows and cols to be raised to those of AbsMax.
type magnitudes struct {
	rows, cols, v, u []float64
	shift            float64
	largest          bool

	// once says that rows is cols and v is u, for passes that are mirrored.
	once bool
}

func (m magnitudes) transposed() magnitudes {
	m.rows, m.cols, m.v, m.u = m.cols, m.rows, m.u, m.v
	return m
}

// merge combines another share's results into dst.
func merge(dst, part []float64, largest bool) {
	if !largest {
		kernel.Combine2(dst, 1, dst, 1, part)
		return
	}
	for i := range dst {
		dst[i] = max(dst[i], part[i])
	}
}

// passes is a matrix A as its products see it. Because a pass accumulates, and
// may be done in shares, views and blocks compose without a dispatch of their own.
type passes interface {
	// multiply adds a share of Ax for right and of A'x for left.
	multiply(s share, right, left term)

	// measure adds a share of the magnitudes.
	measure(s share, m magnitudes)

	// work returns the cost of a pass, and whether it can be done in shares.
	work() (amount int, divisible bool)
}

// mirrored reports whether |A| is symmetric and its passes can measure it once,
// for rows and columns together.
func mirrored(p passes) bool {
	m, ok := p.(interface{ mirrorsSizes() bool })
	return ok && m.mirrorsSizes()
}

// native is a Matrix of this package.
type native interface {
	Matrix
	passes(pool *parallel.Pool) passes
}

func passesOf(m Matrix, pool *parallel.Pool) passes {
	if n, ok := m.(native); ok {
		return n.passes(pool)
	}
	return newForeign(m, pool)
}

// products runs passes on a pool. The first shard writes to the caller's outputs
// and each other shard to its own, which are then merged in order.
type products struct {
	passes passes
	pool   *parallel.Pool
	spare  []outputs // For the shards after the first.

	// The pass under way.
	out       outputs
	v, u      []float64
	measuring bool
	largest   bool
	once      bool
	bySums    bool
	shift     float64
}

// outputs has an element for each row and each column. One that is not wanted is empty.
type outputs struct{ rows, cols []float64 }

func bind(m Matrix, pool *parallel.Pool) Products {
	p := &products{passes: passesOf(m, pool), pool: pool}
	if work, divisible := p.passes.work(); divisible {
		rows, cols := m.Dims()
		p.spare = make([]outputs, pool.Shards(work, max(shardWork, mergeWork*(rows+cols)))-1)
		for i := range p.spare {
			p.spare[i] = outputs{aligned[float64](rows), aligned[float64](cols)}
		}
	}
	return p
}

func (p *products) Mul(dst, v []float64) { p.MulBoth(dst, nil, v, nil) }

func (p *products) MulT(dst, u []float64) { p.MulBoth(nil, dst, nil, u) }

func (p *products) MulBoth(av, atu, v, u []float64) {
	p.measuring, p.largest = false, false
	p.run(outputs{av, atu}, v, u)
}

func (p *products) AbsSums(rows, cols, v, u []float64, shift float64) {
	p.largest, p.shift = false, shift
	p.measure(rows, cols, v, u)
	// A sparse pass corrects a sum over zeros, and may round to just below 0.
	kernel.PositivePart(rows, rows, 0)
	kernel.PositivePart(cols, cols, 0)
}

func (p *products) AbsMax(rows, cols, v, u []float64) {
	p.largest, p.shift = true, 0
	p.measure(rows, cols, v, u)
}

func (p *products) measure(rows, cols, v, u []float64) {
	p.measuring, p.once = true, p.shift == 0 && mirrored(p.passes) && slices.Equal(v, u)
	if !p.once {
		p.run(outputs{rows, cols}, v, u)
		return
	}
	p.run(outputs{rows: rows}, v, v)
	copy(cols, rows)
}

func (p *products) run(out outputs, v, u []float64) {
	p.out, p.v, p.u = out, v, u
	if len(p.spare) == 0 {
		p.RunShard(0)
		return
	}
	p.pool.Run(1+len(p.spare), p)
	for _, part := range p.spare {
		merge(out.rows, part.rows, p.largest)
		merge(out.cols, part.cols, p.largest)
	}
}

// RunShard does one share of the pass under way.
func (p *products) RunShard(shard int) {
	rows, cols := p.out.rows, p.out.cols
	if shard > 0 {
		rows, cols = p.spare[shard-1].rows[:len(rows)], p.spare[shard-1].cols[:len(cols)]
	}
	clear(rows)
	clear(cols)
	s := share{shard, 1 + len(p.spare), p.bySums}
	if p.measuring {
		if p.once {
			cols = rows
		}
		p.passes.measure(s, magnitudes{rows, cols, p.v, p.u, p.shift, p.largest, p.once})
		return
	}
	p.passes.multiply(s, termFor(rows, p.v), termFor(cols, p.u))
}

func termFor(dst, x []float64) term {
	if len(dst) == 0 {
		return term{}
	}
	return term{dst, x, 1}
}
