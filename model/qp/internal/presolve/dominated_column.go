package presolve

import (
	"math"
	"slices"
)

// dominance is the share of its terms by which a reduced cost must be clear of zero.
const dominance = 1e-9

// fixDominatedColumns bounds the duals by the columns that lack a bound, and fixes each
// linear column whose reduced cost then has one sign. That of a column which gave a bound
// can be zero, so it stays, and any answer to what is left obeys the bounds.
func (r *reducer) fixDominatedColumns() {
	duals, bounded := r.dualBounds()
	if !bounded {
		return
	}
	for j := range r.each(&r.columns) {
		if !r.linear(j) {
			continue
		}
		reduced, terms := interval{r.cost[j], r.cost[j]}, math.Abs(r.cost[j])
		for i, entry := range r.column(j) {
			term := duals[i].times(entry)
			if reduced = reduced.minus(term); reduced == (interval{-inf, inf}) {
				break
			}
			for _, end := range [...]float64{term.lower, term.upper} {
				if finite(end) {
					terms += math.Abs(end)
				}
			}
		}
		if least := reduced.nearest(0); math.Abs(least) > dominance*terms {
			if bound := r.columns.interval(j).pressed(least); finite(bound) {
				r.fix(j, bound)
			}
		}
	}
}

// dualBounds returns an interval for each dual, and whether any column narrowed one.
// It reads c - A'y >= 0, for a column with no upper bound, as a row in y.
func (r *reducer) dualBounds() (duals []interval, bounded bool) {
	duals = make([]interval, len(r.rows.gone))
	for i := range duals {
		duals[i] = multipliers(r.rows.interval(i))
	}
	signs := slices.Clone(duals)
	for j := range r.each(&r.columns) {
		sides := interval{r.cost[j], r.cost[j]}.minus(multipliers(r.columns.interval(j)))
		if sides == (interval{-inf, inf}) || !r.linear(j) {
			continue
		}
		var a activity
		for i, entry := range r.column(j) {
			a.add(signs[i].times(entry))
		}
		if min(a.least.infinite, a.most.infinite) > 1 {
			continue
		}
		for i, entry := range r.column(j) {
			implied := sides.minus(a.others(signs[i].times(entry))).over(entry)
			if implied.lower <= duals[i].lower && implied.upper >= duals[i].upper {
				continue
			}
			if narrowed := (interval{max(duals[i].lower, implied.lower), min(duals[i].upper, implied.upper)}); narrowed.proper() {
				duals[i], bounded = narrowed, true
			}
		}
	}
	return duals, bounded
}

// multipliers returns the values that the multiplier of an interval can take.
func multipliers(bounds interval) (m interval) {
	if finite(bounds.lower) {
		m.upper = inf
	}
	if finite(bounds.upper) {
		m.lower = -inf
	}
	return m
}
