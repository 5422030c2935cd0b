package presolve

import "math"

// activity is the range of a row over the bounds of its columns.
type activity struct {
	least, most extreme
	known       bool
}

// extreme is a sum of which some terms may be infinite.
type extreme struct {
	sum, terms float64 // of the finite ones, and of their magnitudes
	infinite   int32
}

func (e *extreme) add(term float64) {
	if finite(term) {
		e.sum += term
		e.terms += math.Abs(term)
	} else {
		e.infinite++
	}
}

// without returns the sum less one of its terms, or open if that is infinite.
func (e *extreme) without(term, open float64) float64 {
	switch {
	case e.infinite == 0:
		return e.sum - term
	case e.infinite == 1 && !finite(term):
		return e.sum
	}
	return open
}

func (r *reducer) activity(i int) *activity {
	a := &r.activities[i]
	if !a.known {
		*a = activity{known: true}
		for j, entry := range r.row(i) {
			a.add(r.columns.interval(j).times(entry))
		}
	}
	return a
}

func (a *activity) add(term interval) {
	a.least.add(term.lower)
	a.most.add(term.upper)
}

func (a *activity) interval() interval {
	return interval{a.least.without(0, -inf), a.most.without(0, inf)}
}

// others returns the range of the row without one of its terms.
func (a *activity) others(term interval) interval {
	return interval{a.least.without(term.lower, -inf), a.most.without(term.upper, inf)}
}

// doubt bounds the rounding error in comparing a sum with a bound of row i.
func (r *reducer) doubt(i int, terms float64) float64 { return rounding * (terms + r.shifts[i]) }

// largeSumLeeway times its tolerance is what a row with large terms may be missed by.
const largeSumLeeway = 100

// margin is what may be added to the greater side of such a comparison. A tie gets
// the benefit of the doubt, unless the terms are so large that the doubt matters.
func (r *reducer) margin(i int, terms float64) float64 {
	doubt := r.doubt(i, terms)
	if doubt > largeSumLeeway*r.tolerances[i] {
		return -doubt
	}
	return doubt
}
