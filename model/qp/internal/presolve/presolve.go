// Package presolve makes a linear or convex quadratic program smaller, and carries
// points, duals and certificates of the smaller one back.
//
// The reductions are those of Andersen and Andersen, "Presolving in linear
// programming" (1995), and Gondzio, "Presolve analysis of linear programs prior to
// applying an interior point method" (1997). The way back needs no basis: it goes by
// the signs of the multipliers, so it serves interior and inexact points too. Nothing
// here is trusted, as the caller verifies every answer on the program as given.
package presolve

import (
	"context"

	"github.com/extragrad/extragrad/internal/linalg/linear"
)

// Program is the minimisation of Cost'x + x'Qx/2 subject to RowLower <= Ax <= RowUpper
// and Lower <= x <= Upper. No interval is empty.
type Program struct {
	A, Q               *linear.Sparse
	Cost               []float64
	RowLower, RowUpper []float64
	Lower, Upper       []float64
}

// Reduction is a smaller Program with the way back. It serves one goroutine.
type Reduction struct {
	// Program may have no rows or no columns.
	Program

	// Farkas and Ray are nil unless presolve came upon a likely certificate for the
	// original program, which ends it.
	Farkas, Ray []float64

	original      Program
	rows, columns []int    // the original indices of those that are left
	watched       []column // those of them whose reduced costs some step reads
	steps         []step
	point         point
}

// Depth says how far to reduce.
type Depth int

const (
	// Full applies every reduction.
	Full Depth = iota

	// Light only removes rows and columns, so that no entry takes on a rounding
	// error. It goes on past what looks like a certificate.
	Light

	// None leaves the program as it is.
	None
)

const (
	// A pass that removes less than leastGain of the rows and columns is the last.
	leastGain = 0.03

	// workPerEntry keeps presolve linear in the matrix, where a dense row would be
	// read or copied again for each of its columns. It costs as much as about 50
	// first-order iterations.
	workPerEntry, leastWork = 40, 100_000
)

// passes are the reductions that look at the whole matrix, in their order.
var passes = [...]func(*reducer){
	(*reducer).substituteDoubletons,
	(*reducer).mergeDuplicateRows,
	(*reducer).mergeDuplicateColumns,
	(*reducer).fixDominatedColumns,
	(*reducer).substituteFreeColumns,
	(*reducer).removeSlacks,
	(*reducer).tightenBounds,
}

// Reduce presolves p, which it leaves unchanged. A row may be missed by its tolerance
// before that counts as a contradiction. If the context ends, the result is valid but
// less reduced.
func Reduce(ctx context.Context, p Program, tolerances []float64, depth Depth) *Reduction {
	r := newReducer(ctx, p, tolerances, depth)
	if depth != None {
		r.reduce()
	}
	return r.finish()
}

func (r *reducer) reduce() {
	r.settle()
	for r.depth == Full && r.active() {
		before := r.size
		for _, pass := range passes {
			pass(r)
			r.settle()
		}
		if float64(before-r.size) <= leastGain*float64(before) {
			return
		}
	}
}

// settle applies the reductions that look at one row or column, wherever something
// has changed, until nothing does.
func (r *reducer) settle() {
	for r.active() && len(r.rows.queue)+len(r.columns.queue) > 0 {
		r.drain(&r.rows, r.examineRow)
		r.drain(&r.columns, r.examineColumn)
	}
}

func (r *reducer) examineRow(i int) {
	switch {
	case r.rows.count[i] == 1:
		r.foldSingletonRow(i)
	case !r.removeForcingRow(i):
		r.removeRedundantSides(i)
	}
}

func (r *reducer) examineColumn(j int) {
	if r.columns.lower[j] == r.columns.upper[j] {
		r.fix(j, r.columns.lower[j])
	} else if r.linear(j) {
		r.fixUnlockedColumn(j)
	}
}

// finish gathers what is left.
func (r *reducer) finish() *Reduction {
	s := r.result
	s.steps, s.rows, s.columns = r.steps, r.rows.left(), r.columns.left()
	s.Cost = gather(r.cost, s.columns)
	s.RowLower, s.RowUpper = gather(r.rows.lower, s.rows), gather(r.rows.upper, s.rows)
	s.Lower, s.Upper = gather(r.columns.lower, s.columns), gather(r.columns.upper, s.columns)
	for _, j := range s.columns {
		if r.watched[j] {
			s.watched = append(s.watched, r.snapshot(j))
		}
	}
	s.A, s.Q = s.original.A, s.original.Q
	if r.size == len(r.rows.gone)+len(r.columns.gone) {
		return s
	}
	place, entries := make([]int32, len(r.cost)), 0
	for k, j := range s.columns {
		place[j] = int32(k)
		entries += int(r.columns.count[j])
	}
	s.A = r.matrix(s.rows, place, entries, func(i int) vector { return r.rows.entries[i] })
	s.Q = r.matrix(s.columns, place, s.Q.Entries(), func(j int) vector { return rowOf(s.original.Q, j) })
	return s
}

// matrix returns the given rows in the columns that are left, which go to their places.
func (r *reducer) matrix(rows []int, place []int32, entries int, row func(i int) vector) *linear.Sparse {
	start, index, values := make([]int, len(rows)+1), make([]int32, 0, entries), make([]float64, 0, entries)
	for k, i := range rows {
		v := row(i)
		for e, j := range v.index {
			if !r.columns.gone[j] {
				index, values = append(index, place[j]), append(values, v.values[e])
			}
		}
		start[k+1] = len(index)
	}
	return linear.Compressed(linear.Pattern{Rows: len(rows), Cols: len(r.result.columns), Start: start, Index: index}, values)
}

func gather(v []float64, indices []int) []float64 {
	part := make([]float64, len(indices))
	for k, i := range indices {
		part[k] = v[i]
	}
	return part
}
