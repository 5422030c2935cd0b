// Package stats finds typical values that a few huge ones cannot move.
package stats

import (
	"math"
	"slices"
)

// Median returns the lower median of values, which it reorders, or zero if there
// are none.
func Median(values []float64) float64 {
	if len(values) == 0 {
		return 0
	}
	return Smallest(values, (len(values)-1)/2)
}

// Smallest returns what values[k] would be if they were sorted, in linear time for
// all but contrived orders. It reorders them.
func Smallest(values []float64, k int) float64 {
	const short, mostRounds = 12, 64
	for round := 0; len(values) > short && round < mostRounds; round++ {
		ends := []float64{values[0], values[len(values)/2], values[len(values)-1]}
		slices.Sort(ends)
		pivot := ends[1]
		below := moveToFront(values, pivot)
		if k < below {
			values = values[:below]
			continue
		}
		through := below + moveToFront(values[below:], math.Nextafter(pivot, math.Inf(1)))
		if k < through {
			return pivot
		}
		values, k = values[through:], k-through
	}
	slices.Sort(values)
	return values[k]
}

// moveToFront puts the values below limit first, and counts them.
func moveToFront(values []float64, limit float64) (count int) {
	for i, v := range values {
		values[i], values[count] = values[count], v
		if v < limit {
			count++
		}
	}
	return count
}

// TypicalSize returns the Median of the values that are positive and finite. It
// overwrites them.
func TypicalSize(values []float64) float64 {
	return Median(slices.DeleteFunc(values, func(v float64) bool { return !(v > 0 && v <= math.MaxFloat64) }))
}
