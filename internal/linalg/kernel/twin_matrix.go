package kernel

import "math"

// groupRows is how many rows a product reads side by side. Four share each load
// of the vectors and still fit the sixteen registers of AVX2.
const groupRows = 4

// group is the rows that one call of a matrix loop works on.
type group struct {
	start   [groupRows]int     // Where each row begins in the matrix's data.
	weight  [groupRows]float64 // In: its factor in a combination of the rows.
	dot     [groupRows]float64 // Out: its inner product with a vector.
	largest [groupRows]float64 // Out: its largest magnitude.
	next    int                // How far on the next group probably begins, for a prefetch.
}

func rowsOf[T Float](a []T, g *group, n int) (r0, r1, r2, r3 []T) {
	return a[g.start[0]:][:n], a[g.start[1]:][:n], a[g.start[2]:][:n], a[g.start[3]:][:n]
}

// dotRowsGo sets rows.dot to the inner products of the rows with v.
func dotRowsGo[T Float](v []float64, a []T, rows *group) {
	r0, r1, r2, r3 := rowsOf(a, rows, len(v))
	var s0, s1, s2, s3 float64
	for j, x := range v {
		s0 += float64(r0[j]) * x
		s1 += float64(r1[j]) * x
		s2 += float64(r2[j]) * x
		s3 += float64(r3[j]) * x
	}
	rows.dot = [groupRows]float64{s0, s1, s2, s3}
}

// addRowsGo adds the weighted rows to dst.
func addRowsGo[T Float](dst []float64, a []T, rows *group) {
	r0, r1, r2, r3 := rowsOf(a, rows, len(dst))
	w0, w1, w2, w3 := rows.weight[0], rows.weight[1], rows.weight[2], rows.weight[3]
	for j := range dst {
		dst[j] += w0*float64(r0[j]) + w1*float64(r1[j]) + w2*float64(r2[j]) + w3*float64(r3[j])
	}
}

// dotAddRowsGo does both; the second reads the rows from cache.
func dotAddRowsGo[T Float](dst, v []float64, a []T, rows *group) {
	dotRowsGo(v, a, rows)
	addRowsGo(dst, a, rows)
}

// summariseRowsGo adds the rows to sums and raises largest to their magnitudes. It sets
// rows.dot to their own sums, and rows.largest.
func summariseRowsGo(sums, largest, a []float64, rows *group) {
	for k, start := range rows.start {
		var sum, most float64
		for j, x := range a[start:][:len(sums)] {
			sum, most = sum+x, max(most, math.Abs(x))
			sums[j], largest[j] = sums[j]+x, max(largest[j], math.Abs(x))
		}
		rows.dot[k], rows.largest[k] = sum, most
	}
}

func absSumRowGo[T Float](cols, v []float64, a []T, u, shift float64) (sum float64) {
	for j := range cols {
		size := math.Abs(float64(a[j]) - shift)
		sum += size * v[j]
		cols[j] += size * u
	}
	return sum
}

func absMaxRowGo[T Float](cols, v []float64, a []T, u float64) (largest float64) {
	for j := range cols {
		size := math.Abs(float64(a[j]))
		largest = max(largest, size*v[j])
		cols[j] = max(cols[j], size*u)
	}
	return largest
}

// asymmetryGo returns the sum of |right[i, j] - below[j, i]| over a group of rows i.
// Their length is that of right, a multiple of groupRows.
func asymmetryGo(right, below []float64, stride int) (sum float64) {
	for i := range groupRows {
		for j, x := range right[i*stride : i*stride+len(right)] {
			sum += math.Abs(x - below[j*stride+i])
		}
	}
	return sum
}
