package qp

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/extragrad/extragrad/internal/linalg/kernel"
)

// bounds holds the intervals of all the rows, or of all the columns.
type bounds struct {
	lower, upper []float64
	kind         string // "row" or "column"
	names        []string
}

// newBounds checks n intervals, given by the fields of Program with this prefix.
func newBounds(kind, prefix string, n int, lower, upper []float64, names []string) (b bounds, err error) {
	b = bounds{kind: kind, names: names}
	if names != nil && len(names) != n {
		return b, fmt.Errorf("there are %d %s names for %d %ss", len(names), kind, n, kind)
	}
	if b.lower, err = b.ends(prefix+"Lower", lower, n, math.Inf(-1)); err != nil {
		return b, err
	}
	b.upper, err = b.ends(prefix+"Upper", upper, n, math.Inf(1))
	return b, err
}

func (b bounds) ends(field string, values []float64, n int, open float64) ([]float64, error) {
	if values == nil {
		return slices.Repeat([]float64{open}, n), nil
	}
	if len(values) != n {
		return nil, fmt.Errorf("%s has %d entries for %d %ss", field, len(values), n, b.kind)
	}
	for i, value := range values {
		if !kernel.Finite(value) && value != open {
			return nil, fmt.Errorf("%s is %g for %s", field, value, b.name(i))
		}
	}
	return values, nil
}

func (b bounds) name(i int) string {
	if b.names == nil {
		return b.kind + " " + strconv.Itoa(i+1)
	}
	return b.kind + " " + strconv.Quote(b.names[i])
}

// crossing describes the first empty interval, or is "".
func (b bounds) crossing() string {
	for i, lower := range b.lower {
		if lower > b.upper[i] {
			return fmt.Sprintf("the lower bound %g of %s is above its upper bound %g", lower, b.name(i), b.upper[i])
		}
	}
	return ""
}

// nearest returns the point of interval i that is closest to v.
func (b bounds) nearest(i int, v float64) float64 {
	return min(max(v, b.lower[i]), b.upper[i])
}

// pressed returns the bound that a nonzero multiplier presses on.
func (b bounds) pressed(i int, multiplier float64) float64 {
	if multiplier > 0 {
		return b.lower[i]
	}
	return b.upper[i]
}

// held returns a multiplier, or zero if it presses on no bound.
func (b bounds) held(i int, multiplier float64) float64 {
	if math.IsInf(b.pressed(i, multiplier), 0) {
		return 0
	}
	return multiplier
}

// blocks reports whether a bound stops an endless move in the given direction.
func (b bounds) blocks(i int, direction float64) bool {
	return direction != 0 && kernel.Finite(b.pressed(i, -direction))
}

// size returns the larger finite bound of interval i in magnitude, or zero.
func (b bounds) size(i int) (size float64) {
	for _, bound := range [...]float64{b.lower[i], b.upper[i]} {
		if kernel.Finite(bound) {
			size = max(size, math.Abs(bound))
		}
	}
	return size
}

// leastSize returns the smaller finite bound of interval i in magnitude, or zero.
func (b bounds) leastSize(i int) float64 {
	return min(math.Abs(b.lower[i]), math.Abs(b.upper[i]), b.size(i))
}
