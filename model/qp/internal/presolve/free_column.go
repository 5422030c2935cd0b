package presolve

// mostEliminated is the length of the longest column that is worth a test: a longer
// one makes fill in any equation but a doubleton.
const mostEliminated = 4

// substituteFreeColumns eliminates the linear columns whose bounds the rows imply,
// where that adds no entries: column singletons above all.
func (r *reducer) substituteFreeColumns() {
	for j := range r.each(&r.columns) {
		count := int(r.columns.count[j])
		if count == 0 || count > mostEliminated || !r.linear(j) {
			continue
		}
		best, pivot := -1, 0.0
		for i, entry := range r.column(j) {
			length := int(r.rows.count[i])
			if (r.equation(i) || count == 1) && (length-1)*(count-1) <= length+count-1 && (best < 0 || r.rows.count[i] < r.rows.count[best]) {
				best, pivot = i, entry
			}
		}
		if best >= 0 && r.impliedFree(j) && r.makeEquation(best, j, pivot) && r.stable(best, j, pivot) && r.cheap(best, j) {
			r.substitute(best, j, pivot)
		}
	}
}

// impliedFree reports whether each bound of column j is absent or follows from a row.
func (r *reducer) impliedFree(j int) bool {
	bounds := r.columns.interval(j)
	below, above := !finite(bounds.lower), !finite(bounds.upper)
	for i, entry := range r.column(j) {
		if below && above {
			break
		}
		a, term := r.activity(i), bounds.times(entry)
		implied := r.rows.interval(i).minus(a.others(term))
		low := implied.lower+r.margin(i, a.most.terms) >= term.lower
		high := implied.upper <= term.upper+r.margin(i, a.least.terms)
		if entry < 0 {
			low, high = high, low
		}
		below, above = below || low, above || high
	}
	return below && above
}

// makeEquation holds the row of a free column singleton at the bound on which its dual,
// cost/entry, presses. It reports whether row i is an equation.
func (r *reducer) makeEquation(i, j int, entry float64) bool {
	if r.equation(i) {
		return true
	}
	side := r.rows.interval(i).pressed(r.cost[j] / entry)
	if r.cost[j] == 0 || !finite(side) {
		return false
	}
	// The column's own bounds go, so that its reduced cost settles the dual's sign.
	r.setBounds(j, interval{-inf, inf})
	r.setSides(i, interval{side, side})
	return true
}
