package presolve

import (
	"math"
	"math/bits"
)

// findDuplicates calls merge(i, k, ratio) for lines with line k = ratio * line i, where
// i is the first of its kind that is left. It finds them by a hash of their entries
// over the first, rounded to float32.
func (r *reducer) findDuplicates(l *lines, gone []bool, eligible func(int) bool, merge func(i, k int, ratio float64)) {
	const multiplier = 0x9e3779b97f4a7c15 // the golden ratio, which spreads the high bits
	type slot struct {
		hash uint32
		line int32 // from 1
	}
	width := bits.Len(uint(2 * len(l.gone)))
	table := make([]slot, 1<<width)
	for k := range r.each(l) {
		if l.count[k] == 0 || !eligible(k) {
			continue
		}
		r.allowance -= len(l.entries[k].index)
		var hash uint64
		var scale float64
		for j, value := range l.entries[k].without(gone) {
			if scale == 0 {
				scale = 1 / value
			}
			hash = (bits.RotateLeft64(hash, 23) ^ uint64(j)<<32 ^ uint64(math.Float32bits(float32(value*scale)))) * multiplier
		}
		at, tag := hash>>(64-width), uint32(hash>>8)
		for table[at].line != 0 && table[at].hash != tag {
			at = (at + 1) & (1<<width - 1)
			r.allowance--
		}
		i := int(table[at].line) - 1
		if i >= 0 && !l.gone[i] && l.count[i] == l.count[k] {
			if ratio, ok := proportion(l.entries[i], l.entries[k], gone); ok {
				merge(i, k, ratio)
			}
		}
		if i < 0 || l.gone[i] {
			table[at] = slot{tag, int32(k + 1)}
		}
	}
}

// proportion returns the ratio of v to u, which have equally many entries left, and
// whether it is the same in all of them.
func proportion(u, v vector, gone []bool) (ratio float64, ok bool) {
	q := 0
	for j, value := range u.without(gone) {
		for gone[v.index[q]] {
			q++
		}
		if ratio == 0 {
			ratio = v.values[q] / value
		}
		if int(v.index[q]) != j || !(math.Abs(v.values[q]-ratio*value) <= rounding*math.Abs(v.values[q])) {
			return 0, false
		}
		q++
	}
	return ratio, safe(ratio) && safe(1/ratio)
}
