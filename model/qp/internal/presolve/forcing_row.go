package presolve

// forcingRow is a row that can be met only with every column at a bound.
type forcingRow struct {
	row     int
	entries vector  // exactly those that were left
	sign    float64 // 1 if the row reaches only its lower bound, and -1 if only its upper
}

// unreachable reports whether row i cannot be met, which is a contradiction.
func (r *reducer) unreachable(i int) bool {
	a := r.activity(i)
	switch reach := a.interval(); {
	case r.rows.lower[i]-reach.upper > r.tolerances[i]+r.doubt(i, a.most.terms):
		r.contradiction(single(i, 1))
	case reach.lower-r.rows.upper[i] > r.tolerances[i]+r.doubt(i, a.least.terms):
		r.contradiction(single(i, -1))
	default:
		return false
	}
	return true
}

// removeForcingRow fixes the columns of row i if it forces them all. It reports whether
// the row is dealt with.
func (r *reducer) removeForcingRow(i int) bool {
	if r.unreachable(i) {
		return true
	}
	a, s := r.activity(i), forcingRow{row: i}
	switch reach := a.interval(); {
	case r.rows.count[i] == 0:
		r.removeRow(i)
		return true
	case reach.upper <= r.rows.lower[i]+r.margin(i, a.most.terms):
		s.sign = 1
	case reach.lower+r.margin(i, a.least.terms) >= r.rows.upper[i]:
		s.sign = -1
	default:
		return false
	}
	s.entries = r.arena.eliminate(r.rows.entries[i], vector{}, 0, 1, r.columns.gone)
	r.steps = append(r.steps, &forcingRow{s.row, s.entries, s.sign})
	r.removeRow(i)
	for j, entry := range r.row(i) {
		bound := r.columns.interval(j).pressed(-s.sign * entry)
		r.watched[j] = true
		r.setBounds(j, interval{bound, bound})
	}
	return true
}

// undo gives the row the least dual at which each reduced cost presses on the bound
// that its column was forced to.
func (s *forcingRow) undo(p *point) {
	var size float64
	for k, j := range s.entries.index {
		size = max(size, s.sign*p.z[j]/s.entries.values[k])
	}
	if size > 0 {
		p.raiseDual(s.row, s.entries, s.sign*size)
	}
}
