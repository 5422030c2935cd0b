package presolve

import "math"

// tightenedBounds are bounds that a row implied for a column.
type tightenedBounds struct {
	row, column int
	entries     vector
	entry       float64
	bounds      interval // infinite where the column kept its own
}

// A column's interval is tightened for its own sake only if that leaves less than
// leastShrinkage of it. An implied bound is active together with its row, and such
// degeneracy slows an interior-point method more than a loose bound does.
const leastShrinkage = 1e-3

// tightenBounds replaces very loose bounds by those that the rows imply.
func (r *reducer) tightenBounds() {
	for j := range r.each(&r.columns) {
		bounds := r.columns.interval(j)
		if !finite(bounds.upper - bounds.lower) {
			continue
		}
		for i, entry := range r.column(j) {
			a := r.activity(i)
			implied := r.rows.interval(i).minus(a.others(bounds.times(entry)))
			// The sums held the loose bound, so they may have lost digits.
			doubt := r.doubt(i, a.least.terms+a.most.terms)
			implied = implied.plus(interval{-doubt, doubt}).over(entry)
			tight := implied.within(bounds)
			if width := tight.upper - tight.lower; width < leastShrinkage*(bounds.upper-bounds.lower) && width*math.Abs(entry) > 4*doubt {
				r.tighten(i, j, entry, implied)
				break
			}
		}
	}
}

// tighten narrows the bounds of column j to those that row i implies.
func (r *reducer) tighten(i, j int, entry float64, implied interval) {
	old := r.columns.interval(j)
	tight := implied.within(old)
	if tight == old {
		return
	}
	s := &tightenedBounds{i, j, r.rows.entries[i], entry, tight}
	if tight.lower == old.lower {
		s.bounds.lower = -inf
	}
	if tight.upper == old.upper {
		s.bounds.upper = inf
	}
	r.steps, r.watched[j] = append(r.steps, s), true
	r.setBounds(j, tight)
}

// undo hands the multiplier of such a bound to the row. Far from the bound, a reduced cost
// is only an error, and would be multiplied by the row's slack.
func (s *tightenedBounds) undo(p *point) {
	x, z := p.x[s.column], p.z[s.column]
	if bound := s.bounds.pressed(z); z != 0 && finite(bound) && p.weight*math.Abs(x-bound) <= 1+math.Abs(x) {
		p.raiseDual(s.row, s.entries, z/s.entry)
	}
}
