package presolve

import (
	"iter"
	"math"

	"github.com/extragrad/extragrad/internal/linalg/linear"
)

// vector is a row or a column, by increasing index. It is never changed, so a step
// keeps it without a copy. It may have entries in columns or rows that are gone: the
// way back has zeros there until it has restored them.
type vector struct {
	index  []int32
	values []float64
}

func rowOf(a *linear.Sparse, i int) vector {
	index, values := a.Row(i)
	return vector{index, values}
}

// without yields the entries that are not gone.
func (v vector) without(gone []bool) iter.Seq2[int, float64] {
	return func(yield func(int, float64) bool) {
		for k, i := range v.index {
			if !gone[i] && !yield(int(i), v.values[k]) {
				return
			}
		}
	}
}

// first returns the first entry that is not gone.
func (v vector) first(gone []bool) (index int, value float64) {
	for i, value := range v.without(gone) {
		return i, value
	}
	return -1, 0
}

// largest returns the largest magnitude among the entries that are not gone.
func (v vector) largest(gone []bool) (size float64) {
	for _, value := range v.without(gone) {
		size = max(size, math.Abs(value))
	}
	return size
}

// remainder returns b - v'x, as zero if that is all rounding.
func (v vector) remainder(b float64, x []float64) float64 {
	terms := math.Abs(b)
	for k, i := range v.index {
		term := v.values[k] * x[i]
		b -= term
		terms += math.Abs(term)
	}
	if math.Abs(b) <= rounding*terms {
		return 0
	}
	return b
}

const (
	// rounding is the share of its terms by which a short sum may be wrong.
	rounding = 4e-15

	// cancellation is the share of an entry or a cost below which what an elimination
	// leaves of it is taken for the errors of earlier ones.
	cancellation = 1e-12
)

// difference returns a - b, as zero if they cancel.
func difference(a, b float64) float64 {
	if d := a - b; math.Abs(d) > cancellation*math.Abs(a) {
		return d
	}
	return 0
}

// arena hands out room for vectors in few allocations.
type arena struct{ free vector }

const arenaBlock = 1 << 10

// eliminate returns u - v*entry/pivot without what is gone. The product comes first,
// so that an entry is the same whether it is computed by row or by column.
func (a *arena) eliminate(u, v vector, entry, pivot float64, gone []bool) vector {
	if most := len(u.index) + len(v.index); len(a.free.index) < most {
		a.free = vector{make([]int32, most+arenaBlock), make([]float64, most+arenaBlock)}
	}
	n := 0
	for p, q := 0, 0; p < len(u.index) || q < len(v.index); {
		var i int32
		var value float64
		switch {
		case q == len(v.index) || p < len(u.index) && u.index[p] < v.index[q]:
			i, value = u.index[p], u.values[p]
			p++
		case p == len(u.index) || v.index[q] < u.index[p]:
			i, value = v.index[q], -v.values[q]*entry/pivot
			q++
		default:
			i, value = u.index[p], difference(u.values[p], v.values[q]*entry/pivot)
			p, q = p+1, q+1
		}
		if value != 0 && !gone[i] {
			a.free.index[n], a.free.values[n] = i, value
			n++
		}
	}
	result := vector{a.free.index[:n], a.free.values[:n]}
	a.free = vector{a.free.index[n:], a.free.values[n:]}
	return result
}

// safe reports whether a number can be summed and multiplied with no fear of overflow.
func safe(v float64) bool { return math.Abs(v) < 1e100 }
