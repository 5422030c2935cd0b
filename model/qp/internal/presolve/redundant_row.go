package presolve

// removeRedundantSides opens each bound of row i that the bounds of its columns imply,
// and removes a row that has none left. Its dual is zero, so nothing needs undoing.
func (r *reducer) removeRedundantSides(i int) {
	a, sides := r.activity(i), r.rows.interval(i)
	reach, needed := a.interval(), sides
	if reach.lower+r.margin(i, a.least.terms) >= sides.lower {
		needed.lower = -inf
	}
	if reach.upper <= sides.upper+r.margin(i, a.most.terms) {
		needed.upper = inf
	}
	if needed == (interval{-inf, inf}) {
		r.removeRow(i)
	} else if needed != sides && !r.equation(i) {
		r.setSides(i, needed)
	}
}
