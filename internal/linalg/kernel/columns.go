package kernel

import "unsafe"

const (
	// gatherBytes is the length of row that can be streamed in the time it takes
	// to pick one entry out of it: a cache line and a half.
	gatherBytes = 96

	// gatherMinimum is the shortest vector that is worth searching for zeros.
	gatherMinimum = 64

	// gatherBatch is how many columns are picked in one pass over the rows.
	gatherBatch = 64
)

// mostlyZero reports whether Av costs less by columns than by rows.
func mostlyZero[T Float](v []float64) bool {
	if len(v) < gatherMinimum {
		return false
	}
	nonzeros := len(v) - int(countZeros(v))
	return nonzeros < len(v)/(gatherBytes/int(unsafe.Sizeof(T(0))))
}

// support is a batch of the nonzeros of a vector.
type support struct {
	index [gatherBatch]int
	value [gatherBatch]float64
	n     int
}

// fill takes the next batch from v[from:] and returns where it stopped.
func (s *support) fill(v []float64, from int) int {
	s.n = 0
	for ; from < len(v) && s.n < gatherBatch; from++ {
		if v[from] != 0 {
			s.index[s.n], s.value[s.n] = from, v[from]
			s.n++
		}
	}
	return from
}

// addColumns adds alpha Av to dst, reading only the columns where v is not zero.
func addColumns[T Float](dst []float64, alpha float64, a Block[T], v []float64) {
	var s support
	for next := 0; next < len(v); {
		next = s.fill(v, next)
		addGathered(dst, alpha, a, s.index[:s.n], s.value[:s.n])
	}
}

// addGathered adds to dst alpha times the given columns of a, weighted by value.
func addGathered[T Float](dst []float64, alpha float64, a Block[T], index []int, value []float64) {
	if len(index) == 0 {
		return
	}
	var g group
	for i := 0; i < a.Rows; i += groupRows {
		n := g.take(i, a.Rows, a.Stride)
		r0, r1, r2, r3 := rowsOf(a.Data, &g, a.Cols)
		var s0, s1, s2, s3 float64
		for k, j := range index {
			x := value[k]
			s0 += float64(r0[j]) * x
			s1 += float64(r1[j]) * x
			s2 += float64(r2[j]) * x
			s3 += float64(r3[j]) * x
		}
		g.dot = [groupRows]float64{s0, s1, s2, s3}
		g.addDots(dst[i:i+n], alpha)
	}
}
