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
		a, b, c := values[0], values[len(values)/2], values[len(values)-1]
		pivot := max(min(a, b), min(max(a, b), c))
		below := moveToFront(values, pivot)
		if k < below {
			values = values[:below]
			continue
		}
		if below > 0 {
			values, k = values[below:], k-below
			continue
		}
		// The pivot is the least, so only setting its equals aside makes progress.
		through := moveToFront(values, math.Nextafter(pivot, math.Inf(1)))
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
		step := 0 // Adding it takes no branch, which would be mispredicted half of the time.
		if v < limit {
			step = 1
		}
		count += step
	}
	return count
}

// TypicalSize returns the Median of the values that are positive and finite. It
// overwrites them.
func TypicalSize(values []float64) float64 {
	return Median(slices.DeleteFunc(values, func(v float64) bool { return !(v > 0 && v <= math.MaxFloat64) }))
}
