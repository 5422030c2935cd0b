package crossover

import (
	"context"
	"math"
	"slices"

	"github.com/extragrad/extragrad/internal/linalg/kernel"
	"github.com/extragrad/extragrad/internal/linalg/linear"
	"github.com/extragrad/extragrad/internal/linalg/parallel"
)

const (
	// A solve takes about usualPivots for each row, and is given up after mostPivots.
	usualPivots, mostPivots = 1, 6

	// entryCost is that of updating one entry, in the unit of factor.Cost.
	entryCost = 2.0

	// leastPivot is the share of its row or column below which an entry counts as zero.
	leastPivot = 1e-9

	// leastGuess is the share of their mean to which guesses are raised, so that the
	// path does not begin at a degenerate vertex.
	leastGuess = 0.1

	// At finished the perturbation is no more than rounding.
	finished = 1e-12
)

// tableau solves the pair of linear programs
//
//	r = Gv + g >= 0,  s = -(G'u + h) >= 0,  u, v >= 0,  u'r = v's = 0
//
// by the parametric self-dual simplex method (Vanderbei, "Linear Programming", chapter 7).
// It changes g and h so that a first basis is optimal, and keeps the basis optimal while
// the change shrinks to nothing. The cells are
//
//	[ G    g  dg ]
//	[ h'   .  .  ]
//	[ dh'  .  .  ]
type tableau struct {
	cells block
	n     int

	// basic and nonbasic say which variable each row and each column stands for: i for r_i,
	// whose complement is u_i, and n + j for v_j.
	basic, nonbasic []int

	pool   *parallel.Pool
	shards int
	pivots int

	// The pivot under way, and its column as it was.
	row, col int
	column   []float64
}

func expectedPivoting(n int) float64 { return usualPivots * entryCost * math.Pow(float64(n), 3) }

func (t *tableau) work() float64 { return entryCost * float64(t.pivots) * float64(t.n*t.n) }

// newTableau copies [G g; h' .].
func newTableau(from block, pool *parallel.Pool) *tableau {
	n := from.Rows - 1
	all := linear.Indices(2 * n)
	t := &tableau{
		cells: linear.NewBlock(n+2, n+2), n: n, basic: all[:n], nonbasic: all[n:],
		pool: pool, shards: pool.Shards(n*n, shardEntries), column: make([]float64, n+2),
	}
	for i := range from.Rows {
		copy(t.cells.Row(i), from.Row(i))
	}
	return t
}

// solve starts from guesses of (u, r) and (v, s), and reports whether it found the solution.
func (t *tableau) solve(ctx context.Context, guesses [2][]guess) bool {
	t.crash(ctx, guesses)
	t.perturb(guesses)
	n := t.n
	for t.pivots < mostPivots*n && ctx.Err() == nil {
		row, rowAt := t.firstToTurn(t.primal)
		col, colAt := t.firstToTurn(t.dual)
		switch {
		case max(rowAt, colAt) <= finished:
			return true
		case rowAt > colAt:
			col = t.ratioTest(t.dual, rowAt, t.cells.Row(row)[:n], 1)
		default:
			row = t.ratioTest(t.primal, colAt, t.columnAt(col)[:n], -1)
		}
		if row < 0 || col < 0 { // A strategy that was taken for sure is not played.
			return false
		}
		t.pivot(row, col)
	}
	return false
}

// primal returns the variable of row i and its perturbation, and dual those of the
// complement of column j. An optimal basis has none negative.
func (t *tableau) primal(i int) (value, change float64) {
	row := t.cells.Row(i)
	return row[t.n], row[t.n+1]
}

func (t *tableau) dual(j int) (value, change float64) {
	return -t.cells.Row(t.n)[j], -t.cells.Row(t.n + 1)[j]
}

// crash makes the basis that of the guesses, as far as they pair up.
func (t *tableau) crash(ctx context.Context, guesses [2][]guess) {
	for i, g := range guesses[0] {
		if g.share == 0 || ctx.Err() != nil {
			continue
		}
		row, best, size := t.cells.Row(i)[:t.n], -1, 0.0
		for j, entry := range row {
			if t.nonbasic[j] >= t.n && guesses[1][j].share > 0 && math.Abs(entry) > size {
				best, size = j, math.Abs(entry)
			}
		}
		if size > math.Sqrt(leastPivot)*kernel.MaxAbs(row) {
			t.pivot(i, best)
		}
	}
}

// perturb makes the guesses the solution at a perturbation of 1.
func (t *tableau) perturb(guesses [2][]guess) {
	var least guess
	for _, g := range slices.Concat(guesses[:]...) {
		least.share += leastGuess * g.share / float64(t.n)
		least.slack += leastGuess * math.Abs(g.slack) / float64(t.n)
	}
	target := func(variable int, basic bool) float64 {
		g := guesses[variable/t.n][variable%t.n]
		if basic == (variable >= t.n) { // v_j, or the complement of r_i
			return g.share + least.share
		}
		return math.Abs(g.slack) + least.slack
	}
	for k := range t.n {
		t.cells.Row(k)[t.n+1] = target(t.basic[k], true) - t.cells.Row(k)[t.n]
		t.cells.Row(t.n + 1)[k] = -target(t.nonbasic[k], false) - t.cells.Row(t.n)[k]
	}
}

// firstToTurn returns the variable that is first to turn negative as the perturbation
// shrinks, and at what perturbation.
func (t *tableau) firstToTurn(variable func(int) (value, change float64)) (first int, at float64) {
	for k := range t.n {
		if value, change := variable(k); change > 0 && -value > at*change {
			first, at = k, -value/change
		}
	}
	return first, at
}

// ratioTest returns the variable that a step at the given perturbation first takes to zero,
// or -1. They fall at the rates sign times entries.
func (t *tableau) ratioTest(variable func(int) (value, change float64), at float64, entries []float64, sign float64) int {
	first, step, least := -1, math.Inf(1), leastPivot*kernel.MaxAbs(entries)
	for k, entry := range entries {
		if rate := sign * entry; rate > least {
			if value, change := variable(k); value+at*change < step*rate {
				first, step = k, (value+at*change)/rate
			}
		}
	}
	return first
}

func (t *tableau) columnAt(j int) []float64 {
	for i := range t.column {
		t.column[i] = t.cells.Data[i*t.cells.Stride+j]
	}
	return t.column
}

// pivot exchanges the variables of a row and a column.
func (t *tableau) pivot(row, col int) {
	top, column := t.cells.Row(row), t.columnAt(col)
	kernel.Scale(top, -1/column[row], top)
	top[col] = 1 / column[row]
	t.row, t.col = row, col
	t.pool.Run(t.shards, t)
	t.basic[row], t.nonbasic[col] = t.nonbasic[col], t.basic[row]
	t.pivots++
}

// RunShard brings a share of the other rows up to date with the pivot.
func (t *tableau) RunShard(shard int) {
	top := t.cells.Row(t.row)
	start, end := parallel.Span(t.cells.Rows, shard, t.shards)
	for i := start; i < end; i++ {
		if cells := t.cells.Row(i); i != t.row {
			kernel.Combine2(cells, 1, cells, t.column[i], top)
			cells[t.col] = t.column[i] * top[t.col]
		}
	}
}

// solution returns u and v.
func (t *tableau) solution() [2][]float64 {
	u, v := make([]float64, t.n), make([]float64, t.n)
	for k := range t.n {
		if i := t.nonbasic[k]; i < t.n {
			u[i], _ = t.dual(k)
		}
		if j := t.basic[k] - t.n; j >= 0 {
			v[j], _ = t.primal(k)
		}
	}
	return [2][]float64{u, v}
}
