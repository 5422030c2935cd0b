package presolve

import (
	"context"
	"iter"
	"math"
	"slices"

	"github.com/extragrad/extragrad/internal/linalg/linear"
)

var inf = math.Inf(1)

func finite(v float64) bool { return math.Abs(v) <= math.MaxFloat64 }

// lines are the rows, or the columns, under their original indices.
type lines struct {
	entries      []vector
	count        []int32 // of the entries that are not gone
	lower, upper []float64
	gone         []bool

	queue, spare []int32 // to be examined
	queued       []bool
}

func newLines(a *linear.Sparse, lower, upper []float64) lines {
	n := len(lower)
	l := lines{
		entries: make([]vector, n), count: make([]int32, n), lower: slices.Clone(lower), upper: slices.Clone(upper),
		gone: make([]bool, n), queue: make([]int32, 0, n), queued: make([]bool, n),
	}
	for i := range n {
		l.entries[i] = rowOf(a, i)
		l.count[i] = int32(len(l.entries[i].index))
		l.enqueue(i)
	}
	return l
}

func (l *lines) enqueue(i int) {
	if !l.queued[i] {
		l.queued[i], l.queue = true, append(l.queue, int32(i))
	}
}

func (l *lines) interval(i int) interval { return interval{l.lower[i], l.upper[i]} }

func (l *lines) left() []int {
	indices := make([]int, 0, len(l.gone))
	for i, gone := range l.gone {
		if !gone {
			indices = append(indices, i)
		}
	}
	return indices
}

// reducer is a program under reduction. Q never changes, since a column that has an
// entry there can only be fixed.
type reducer struct {
	ctx   context.Context
	depth Depth

	rows, columns lines
	size          int // how many of both are left
	cost          []float64
	tolerances    []float64
	shifts        []float64 // the magnitudes of the terms that went into a row's bounds
	activities    []activity
	watched       []bool // whether some step reads a column's reduced cost

	arena  arena
	steps  []step
	result *Reduction

	allowance, nextLook int // in entries read
}

func newReducer(ctx context.Context, p Program, tolerances []float64, depth Depth) *reducer {
	m, n := p.A.Dims()
	allowance := leastWork + workPerEntry*(p.A.Entries()+m+n)
	return &reducer{
		ctx: ctx, depth: depth,
		rows: newLines(p.A, p.RowLower, p.RowUpper), columns: newLines(p.A.Transpose(), p.Lower, p.Upper), size: m + n,
		cost: slices.Clone(p.Cost), tolerances: tolerances, shifts: make([]float64, m), activities: make([]activity, m),
		watched: make([]bool, n), result: &Reduction{original: p, point: newPoint(p)},
		allowance: allowance, nextLook: allowance - leastWork,
	}
}

// active reports whether presolve may go on.
func (r *reducer) active() bool {
	if r.allowance < r.nextLook {
		if r.nextLook = r.allowance - leastWork; r.ctx.Err() != nil {
			r.allowance = 0
		}
	}
	return r.allowance > 0
}

// each yields the rows or columns that are left, while presolve may go on.
func (r *reducer) each(l *lines) iter.Seq[int] {
	return func(yield func(int) bool) {
		for i := range l.gone {
			if !l.gone[i] && (!r.active() || !yield(i)) {
				return
			}
		}
	}
}

// drain examines what is in a queue now.
func (r *reducer) drain(l *lines, examine func(int)) {
	l.queue, l.spare = l.spare[:0], l.queue
	for _, i := range l.spare {
		if l.queued[i] = false; !l.gone[i] && r.active() {
			examine(int(i))
		}
	}
}

// row yields the entries of row i that are left.
func (r *reducer) row(i int) iter.Seq2[int, float64] {
	r.allowance -= len(r.rows.entries[i].index)
	return r.rows.entries[i].without(r.columns.gone)
}

// column yields the entries of column j that are left.
func (r *reducer) column(j int) iter.Seq2[int, float64] {
	r.allowance -= len(r.columns.entries[j].index)
	return r.columns.entries[j].without(r.rows.gone)
}

func (r *reducer) linear(j int) bool { return len(rowOf(r.result.original.Q, j).index) == 0 }

func (r *reducer) equation(i int) bool { return r.rows.lower[i] == r.rows.upper[i] }

// touchRow notes that the entries of row i, or the bounds of their columns, changed.
func (r *reducer) touchRow(i int) {
	r.activities[i].known = false
	r.rows.enqueue(i)
}

func (r *reducer) removeRow(i int) {
	r.rows.gone[i] = true
	r.size--
	for j := range r.row(i) {
		r.columns.count[j]--
		r.columns.enqueue(j)
	}
}

func (r *reducer) removeColumn(j int) {
	r.columns.gone[j] = true
	r.size--
	for i := range r.column(j) {
		r.rows.count[i]--
		r.touchRow(i)
	}
}

func (r *reducer) setBounds(j int, to interval) {
	r.columns.lower[j], r.columns.upper[j] = to.lower, to.upper
	r.columns.enqueue(j)
	for i := range r.column(j) {
		r.touchRow(i)
	}
}

func (r *reducer) setSides(i int, to interval) {
	r.rows.lower[i], r.rows.upper[i] = to.lower, to.upper
	r.rows.enqueue(i)
	for j := range r.row(i) {
		r.columns.enqueue(j)
	}
}

// shift moves a constant term of row i into its bounds.
func (r *reducer) shift(i int, term float64) {
	r.rows.lower[i] -= term
	r.rows.upper[i] -= term
	r.shifts[i] += math.Abs(term)
}

// contradiction ends presolve with a combination of rows that cannot be met.
func (r *reducer) contradiction(rows vector) {
	if r.depth == Light {
		return
	}
	p := r.result.point.blank(nil, make([]float64, len(r.rows.gone)), 0)
	for k, i := range rows.index {
		p.raiseDual(int(i), r.rows.entries[i], rows.values[k])
	}
	p.undo(r.steps)
	r.result.Farkas, r.allowance = p.y, 0
}

// improvingRay ends presolve with a move of columns that nothing blocks.
func (r *reducer) improvingRay(move vector) {
	if r.depth == Light {
		return
	}
	p := r.result.point.blank(make([]float64, len(r.cost)), nil, 0)
	for k, j := range move.index {
		p.x[j] = move.values[k]
	}
	p.undo(r.steps)
	r.result.Ray, r.allowance = p.x, 0
}

func single(i int, value float64) vector { return vector{[]int32{int32(i)}, []float64{value}} }

func pair(i int, a float64, j int, b float64) vector {
	return vector{[]int32{int32(i), int32(j)}, []float64{a, b}}
}
