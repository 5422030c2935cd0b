package kernel

// The assembly prefetches the element in column upcoming[k] while it works on entry k.

func dotSparseGo(dst, v []float64, alpha float64, start []int, index, upcoming []int32, values []float64) {
	_ = upcoming
	for i := range dst {
		row := values[start[i]:start[i+1]]
		var sum float64
		for k, j := range index[start[i]:][:len(row)] {
			sum += row[k] * v[j]
		}
		dst[i] += alpha * sum
	}
}

func addSparseGo(u, dst []float64, alpha float64, start []int, index, upcoming []int32, values []float64) {
	_ = upcoming
	for i, weight := range u {
		if weight == 0 {
			continue
		}
		row := values[start[i]:start[i+1]]
		weight *= alpha
		for k, j := range index[start[i]:][:len(row)] {
			dst[j] += weight * row[k]
		}
	}
}
