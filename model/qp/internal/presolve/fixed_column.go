package presolve

// fixedColumn is a column that was replaced by a number.
type fixedColumn struct {
	column
	value float64
}

// fix moves column j, at the given value, into the bounds of its rows and the costs of
// its partners in Q. It declines if that overflows.
func (r *reducer) fix(j int, value float64) {
	curvatures := rowOf(r.result.original.Q, j)
	if value != 0 && !safe(value*max(r.columns.entries[j].largest(r.rows.gone), curvatures.largest(r.columns.gone))) {
		return
	}
	r.steps = append(r.steps, &fixedColumn{r.snapshot(j), value})
	r.removeColumn(j)
	if value == 0 {
		return
	}
	for i, entry := range r.column(j) {
		r.shift(i, entry*value)
	}
	for k, entry := range curvatures.without(r.columns.gone) {
		r.cost[k] += entry * value
	}
}

func (s *fixedColumn) undo(p *point) {
	p.x[s.index] = p.weight * s.value
	p.z[s.index] = s.reducedCost(p)
}
