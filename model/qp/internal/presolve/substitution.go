package presolve

import "math"

// substitution is a free linear column that was solved for in an equation.
type substitution struct {
	column
	row         int
	equation    vector
	pivot, side float64
}

// pivotThreshold is the least share that a pivot may be of the largest entry in its row
// or its column. It bounds the growth of entries, and of errors on the way back.
const pivotThreshold = 0.01

// stable reports whether column j may be solved for in row i.
func (r *reducer) stable(i, j int, pivot float64) bool {
	row, column := r.rows.entries[i], r.columns.entries[j]
	r.allowance -= len(row.index) + len(column.index)
	inRow, inColumn := row.largest(r.columns.gone), column.largest(r.rows.gone)
	return math.Abs(pivot) >= pivotThreshold*max(inRow, inColumn) && safe(inRow) && safe(inColumn) && safe(r.cost[j]) && safe(r.rows.lower[i])
}

// mostCopied is the most entries that one substitution may rewrite. More would spend
// the allowance for little.
const mostCopied = 2000

// cheap reports whether the rows and columns that a substitution changes are short.
func (r *reducer) cheap(i, j int) bool {
	copied := 0
	for h := range r.column(j) {
		copied += len(r.rows.entries[h].index)
	}
	for k := range r.row(i) {
		copied += len(r.columns.entries[k].index)
	}
	return r.columns.count[j] == 1 || copied <= mostCopied
}

// substitute eliminates column j, whose bounds must be redundant, by equation i.
func (r *reducer) substitute(i, j int, pivot float64) {
	s := &substitution{r.snapshot(j), i, r.rows.entries[i], pivot, r.rows.lower[i]}
	r.steps = append(r.steps, s)
	r.removeRow(i)
	r.removeColumn(j)
	for h, entry := range r.column(j) {
		r.shift(h, entry*s.side/pivot)
		r.shifts[h] += math.Abs(entry/pivot) * r.shifts[i]
		r.replace(&r.rows, h, r.arena.eliminate(r.rows.entries[h], s.equation, entry, pivot, r.columns.gone))
	}
	for k, entry := range r.row(i) {
		r.cost[k] = difference(r.cost[k], s.cost*entry/pivot)
		if r.columns.count[j] > 0 {
			r.replace(&r.columns, k, r.arena.eliminate(r.columns.entries[k], s.entries, entry, pivot, r.rows.gone))
		}
	}
}

func (r *reducer) replace(l *lines, i int, entries vector) {
	l.entries[i], l.count[i] = entries, int32(len(entries.index))
	r.allowance -= len(entries.index)
}

// undo solves the equation for the column, and the column's stationarity for the dual.
// The other reduced costs are the same before and after.
func (s *substitution) undo(p *point) {
	p.x[s.index] = s.equation.remainder(p.weight*s.side, p.x) / s.pivot
	p.y[s.row] = s.entries.remainder(p.weight*s.cost, p.y) / s.pivot
	p.z[s.index] = 0
}
