package presolve

// slackColumn is a linear column singleton that became the width of its row.
type slackColumn struct {
	row, column   int
	entries       vector
	entry, dual   float64 // dual is the column's cost over its entry
	sides, bounds interval
}

// removeSlacks absorbs each linear column singleton that is in an equation, or has no
// cost, into the bounds of its row. The row's other columns take over its cost.
func (r *reducer) removeSlacks() {
	for j := range r.each(&r.columns) {
		if r.columns.count[j] != 1 || !r.linear(j) {
			continue
		}
		i, entry := r.columns.entries[j].first(r.rows.gone)
		if r.cost[j] != 0 && !(r.equation(i) && r.stable(i, j, entry)) {
			continue
		}
		sides, bounds := r.rows.interval(i), r.columns.interval(j)
		widened := sides.minus(bounds.times(entry))
		if !widened.proper() {
			continue
		}
		s := &slackColumn{i, j, r.rows.entries[i], entry, r.cost[j] / entry, sides, bounds}
		r.steps = append(r.steps, s)
		r.removeColumn(j)
		r.setSides(i, widened)
		if s.dual != 0 {
			for k, value := range r.row(i) {
				r.cost[k] = difference(r.cost[k], s.dual*value)
			}
		}
	}
}

// undo gives the column the least value that meets the row.
func (s *slackColumn) undo(p *point) {
	sides := p.bounds(s.sides)
	needed := interval{-inf, inf}
	if finite(sides.lower) {
		needed.lower = s.entries.remainder(sides.lower, p.x)
	}
	if sides.upper == sides.lower {
		needed.upper = needed.lower
	} else if finite(sides.upper) {
		needed.upper = s.entries.remainder(sides.upper, p.x)
	}
	p.x[s.column] = p.bounds(s.bounds).nearest(needed.over(s.entry).nearest(0))
	p.z[s.column] = -s.entry * p.y[s.row]
	p.y[s.row] += p.weight * s.dual
}

func (s *slackColumn) redo(_, y []float64) { y[s.row] -= s.dual }
