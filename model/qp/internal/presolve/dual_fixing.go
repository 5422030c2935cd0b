package presolve

import "math"

// largeBound is the size from which a column with no cost is not moved to a bound,
// where it would drown the other terms of its rows.
const largeBound = 1e7

// fixUnlockedColumn moves a linear column to a bound if neither its cost nor any row
// objects to that.
func (r *reducer) fixUnlockedColumn(j int) {
	cost, bounds := r.cost[j], r.columns.interval(j)
	down, up := cost >= 0, cost <= 0
	for i, entry := range r.columns.entries[j].without(r.rows.gone) {
		r.allowance--
		below, above := finite(r.rows.lower[i]), finite(r.rows.upper[i])
		if entry < 0 {
			below, above = above, below
		}
		if down, up = down && !below, up && !above; !down && !up {
			return
		}
	}
	direction := 1.0
	if down {
		direction = -1
	}
	switch bound := bounds.pressed(-direction); {
	case down && up:
		r.fix(j, bounds.nearest(0))
	case cost == 0 && !finite(bound):
		r.removeAbsorbingColumn(j, direction)
	case !finite(bound):
		r.improvingRay(single(j, direction))
	case cost != 0 || math.Abs(bound) < largeBound:
		r.fix(j, bound)
	}
}

// absorbingColumn has no cost, and meets all its rows if it moves far enough one way.
type absorbingColumn struct {
	column           int
	start, direction float64
	rows             []absorbedRow
}

type absorbedRow struct {
	entries     vector
	entry, side float64
}

func (r *reducer) removeAbsorbingColumn(j int, direction float64) {
	s := &absorbingColumn{column: j, start: r.columns.interval(j).nearest(0), direction: direction}
	for i, entry := range r.column(j) {
		if side := r.rows.interval(i).pressed(direction * entry); finite(side) {
			s.rows = append(s.rows, absorbedRow{r.rows.entries[i], entry, side})
		}
		r.removeRow(i)
	}
	r.steps = append(r.steps, s)
	r.removeColumn(j)
}

func (s *absorbingColumn) undo(p *point) {
	x := p.weight * s.start
	for _, row := range s.rows {
		if needed := row.entries.remainder(p.weight*row.side, p.x) / row.entry; s.direction*needed > s.direction*x {
			x = needed
		}
	}
	p.x[s.column], p.z[s.column] = x, 0
}
