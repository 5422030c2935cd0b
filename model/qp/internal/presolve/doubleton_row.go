package presolve

import "math"

// substituteDoubletons eliminates one column of each equation that has two. The other
// takes over its bounds.
func (r *reducer) substituteDoubletons() {
	for i := range r.each(&r.rows) {
		if r.rows.count[i] != 2 || !r.equation(i) || r.unreachable(i) {
			continue
		}
		var j, k int // the column that goes, and the one that stays
		var pivot, entry float64
		for column, value := range r.row(i) {
			j, pivot, k, entry = column, value, j, pivot
		}
		// The shorter column makes less fill, and the larger pivot less error.
		shorter := r.columns.count[k] < r.columns.count[j]
		if r.columns.count[k] == r.columns.count[j] {
			shorter = math.Abs(entry) > math.Abs(pivot)
		}
		if shorter {
			j, pivot, k, entry = k, entry, j, pivot
		}
		if !r.substituteDoubleton(i, j, pivot, k, entry) {
			r.substituteDoubleton(i, k, entry, j, pivot)
		}
	}
}

func (r *reducer) substituteDoubleton(i, j int, pivot float64, k int, entry float64) bool {
	implied := r.rows.interval(i).minus(r.columns.interval(j).times(pivot)).over(entry)
	if !r.linear(j) || !implied.proper() || !r.stable(i, j, pivot) || !r.cheap(i, j) {
		return false
	}
	r.tighten(i, k, entry, implied)
	r.substitute(i, j, pivot)
	return true
}
