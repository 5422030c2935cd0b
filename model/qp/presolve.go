package qp

import (
	"math"
	"slices"

	"github.com/extragrad/extragrad/internal/linalg/kernel"
	"github.com/extragrad/extragrad/internal/linalg/linear"
)

// reduction is a program without its fixed and empty columns, and without its
// free, empty and singleton rows. Indices are those of the program as given.
type reduction struct {
	*verifier

	tight      bounds      // of the columns, with the singleton rows folded in
	singletons []singleton // in the order of folding

	keptRows, keptColumns []int
	settled               []float64 // the values of the columns that went, and zero for the rest

	conflict  conflict
	unbounded int // a column in no row that improves without end, or -1
}

// singleton is a row that became one or both bounds of a column.
type singleton struct {
	row, column  int
	entry        float64
	lower, upper float64 // infinite where the row did not tighten the bound
}

// conflict is the row that presolve found hardest to satisfy.
type conflict struct {
	row        int
	multiplier float64 // 1 if its lower bound is out of reach, and -1 if its upper
	violation  float64 // relative; zero if there is no conflict
	singletons int     // how many had been folded by then
}

// maxPasses keeps presolve linear in the matrix. A longer chain of rows, each of
// which frees the one before it, is left to the iteration.
const maxPasses = 20

func presolve(v *verifier) *reduction {
	r := &reduction{verifier: v, tight: v.columns.clone(), settled: make([]float64, v.n), unbounded: -1}
	r.keptRows = linear.Indices(v.m)
	for range maxPasses {
		folded := len(r.singletons)
		r.keptRows = slices.DeleteFunc(r.keptRows, r.dropRow)
		if len(r.singletons) == folded {
			break
		}
	}
	r.dropColumns()
	return r
}

func (r *reduction) fixed(column int) bool { return r.tight.lower[column] == r.tight.upper[column] }

// dropRow reports whether row i can go, having folded it into a bound if need be.
func (r *reduction) dropRow(i int) bool {
	if !kernel.Finite(r.rows.lower[i]) && !kernel.Finite(r.rows.upper[i]) {
		return true
	}
	s, shift := singleton{row: i}, 0.0
	columns, entries := r.a.Row(i)
	for k, column := range columns {
		switch {
		case r.fixed(int(column)):
			shift += entries[k] * r.tight.lower[column]
		case s.entry != 0:
			return false
		default:
			s.column, s.entry = int(column), entries[k]
		}
	}
	if s.entry == 0 {
		r.noteConflict(i, shift, shift)
		return true
	}
	return r.fold(s, shift)
}

// fold turns a row into bounds, given the part of it that is fixed. It declines
// if they overflow.
func (r *reduction) fold(s singleton, shift float64) bool {
	lower, upper := &r.tight.lower[s.column], &r.tight.upper[s.column]
	from, to := ordered((r.rows.lower[s.row]-shift)/s.entry, (r.rows.upper[s.row]-shift)/s.entry)
	if !(from <= math.MaxFloat64 && to >= -math.MaxFloat64) {
		return false
	}
	least, most := ordered(shift+s.entry**lower, shift+s.entry**upper)
	r.noteConflict(s.row, least, most)

	from, to = r.tight.nearest(s.column, from), r.tight.nearest(s.column, to)
	s.lower, s.upper = math.Inf(-1), math.Inf(1)
	if from > *lower {
		s.lower, *lower = from, from
	}
	if to < *upper {
		s.upper, *upper = to, to
	}
	r.singletons = append(r.singletons, s)
	return true
}

func ordered(a, b float64) (float64, float64) { return min(a, b), max(a, b) }

// noteConflict compares the bounds of row i with the activities it can reach.
func (r *reduction) noteConflict(i int, least, most float64) {
	multiplier, violation := 1.0, r.rows.lower[i]-most
	if least > r.rows.upper[i] {
		multiplier, violation = -1, least-r.rows.upper[i]
	}
	violation /= scale(r.rows.pressed(i, multiplier), r.units.rows[i])
	if violation > r.conflict.violation {
		r.conflict = conflict{i, multiplier, violation, len(r.singletons)}
	}
}

// dropColumns settles the fixed columns, and the linear ones that are in no row.
func (r *reduction) dropColumns() {
	coupled := make([]bool, r.n)
	for _, i := range r.keptRows {
		columns, _ := r.a.Row(i)
		for _, column := range columns {
			coupled[column] = true
		}
	}
	for k, c := range r.c {
		_, curvatures := r.q.Row(k)
		curved := len(curvatures) > 0
		switch best := r.tight.pressed(k, c); {
		case !r.fixed(k) && (coupled[k] || curved):
			r.keptColumns = append(r.keptColumns, k)
		case c == 0:
			r.settled[k] = r.tight.nearest(k, 0)
		case kernel.Finite(best):
			r.settled[k] = best
		default:
			r.settled[k], r.unbounded = r.tight.nearest(k, 0), k
		}
	}
}
