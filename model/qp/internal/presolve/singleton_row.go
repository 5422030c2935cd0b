package presolve

// foldSingletonRow turns a row with one entry into bounds on its column.
func (r *reducer) foldSingletonRow(i int) {
	j, entry := r.rows.entries[i].first(r.columns.gone)
	implied := r.rows.interval(i).over(entry)
	if !r.unreachable(i) && implied.proper() {
		r.tighten(i, j, entry, implied)
		r.removeRow(i)
	}
}
