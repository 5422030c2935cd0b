package presolve

import "math"

// dominance is the share of its terms by which a reduced cost must be clear of zero.
const dominance = 1e-9

// fixDominatedColumns bounds the duals by the column singletons, and fixes each linear
// column whose reduced cost then has one sign. A singleton that gives a bound has a
// reduced cost of zero there, so it stays, and any answer to what is left obeys it.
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

// dualBounds returns an interval for each dual, and whether any singleton narrowed one.
func (r *reducer) dualBounds() (duals []interval, bounded bool) {
	duals = make([]interval, len(r.rows.gone))
	for i := range duals {
		duals[i] = multipliers(r.rows.interval(i))
	}
	for j := range r.each(&r.columns) {
		if r.columns.count[j] != 1 || !r.linear(j) {
			continue
		}
		i, entry := r.columns.entries[j].first(r.rows.gone)
		implied := interval{r.cost[j], r.cost[j]}.minus(multipliers(r.columns.interval(j))).over(entry)
		narrowed := interval{max(duals[i].lower, implied.lower), min(duals[i].upper, implied.upper)}
		if narrowed.proper() && narrowed != duals[i] {
			duals[i], bounded = narrowed, true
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
