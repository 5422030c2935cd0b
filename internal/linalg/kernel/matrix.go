package kernel

// Float is a type in which a matrix may be stored. Arithmetic is always in float64.
type Float interface{ float32 | float64 }

// Block is a dense matrix stored by rows.
type Block[T Float] struct {
	Data               []T
	Rows, Cols, Stride int
}

// Row returns row i.
func (a Block[T]) Row(i int) []T { return a.Data[i*a.Stride:][:a.Cols] }

// Slice returns the rows from start up to end.
func (a Block[T]) Slice(start, end int) Block[T] {
	if start == end {
		return Block[T]{Cols: a.Cols, Stride: a.Stride}
	}
	return Block[T]{a.Data[start*a.Stride:], end - start, a.Cols, a.Stride}
}

// Part returns rows by cols entries from row i and column j on.
func (a Block[T]) Part(i, j, rows, cols int) Block[T] {
	return Block[T]{a.Data[min(i*a.Stride+j, len(a.Data)):], rows, cols, a.Stride}
}

// empty reports whether a has no entries. It panics if Data is too short, which
// the assembly would not notice.
func (a Block[T]) empty() bool {
	if a.Rows == 0 || a.Cols == 0 {
		return true
	}
	_ = a.Row(a.Rows - 1)
	return false
}

// MulRows sets dst[i] to the inner product of v with the row at a[i*stride].
func MulRows(dst, a []float64, stride int, v []float64) {
	clear(dst)
	AddMul(dst, 1, Block[float64]{a, len(dst), len(v), stride}, v)
}

// MulRowsT sets dst to the sum of u[i] times the row at a[i*stride].
func MulRowsT(dst, a []float64, stride int, u []float64) {
	clear(dst)
	AddMulT(dst, 1, Block[float64]{a, len(u), len(dst), stride}, u)
}

// AddMul adds alpha Av to dst.
func AddMul[T Float](dst []float64, alpha float64, a Block[T], v []float64) {
	if a.empty() {
		return
	}
	dst, v = dst[:a.Rows], v[:a.Cols]
	if mostlyZero[T](v) {
		addColumns(dst, alpha, a, v)
		return
	}
	// From the last row to the first: MulT goes the other way, so where the two
	// alternate each begins with the rows that the other left in cache.
	g := group{next: -groupRows * a.Stride}
	for i := (a.Rows - 1) / groupRows * groupRows; i >= 0; i -= groupRows {
		n := g.take(i, a.Rows, a.Stride)
		dotRows(v, a.Data, &g)
		g.addDots(dst[i:i+n], alpha)
	}
}

// AddMulT adds alpha A'u to dst. It does not read the rows where u is zero.
func AddMulT[T Float](dst []float64, alpha float64, a Block[T], u []float64) {
	if a.empty() {
		return
	}
	dst = dst[:a.Cols]
	g := group{next: groupRows * a.Stride}
	n := 0
	for i, weight := range u[:a.Rows] {
		g.start[n], g.weight[n] = i*a.Stride, alpha*weight
		if weight != 0 {
			n++
		}
		if n == groupRows {
			addRows(dst, a.Data, &g)
			n = 0
		}
	}
	if n > 0 {
		for k := n; k < groupRows; k++ {
			g.start[k], g.weight[k] = g.start[0], 0
		}
		addRows(dst, a.Data, &g)
	}
}

// AddMulBoth adds alpha Av to av and beta A'u to atu, in one pass over A.
// The two outputs may be the same slice.
func AddMulBoth[T Float](av, atu []float64, alpha, beta float64, a Block[T], v, u []float64) {
	if a.empty() {
		return
	}
	atu, v = atu[:a.Cols], v[:a.Cols]
	if mostlyZero[T](v) {
		addColumns(av[:a.Rows], alpha, a, v)
		AddMulT(atu, beta, a, u)
		return
	}
	g := group{next: groupRows * a.Stride}
	for i := 0; i < a.Rows; i += groupRows {
		n := g.take(i, a.Rows, a.Stride)
		g.weigh(beta, u[i:i+n])
		dotAddRows(atu, v, a.Data, &g)
		g.addDots(av[i:i+n], alpha)
	}
}

// take points g at the rows from first on, and returns how many of them lie
// before end. It fills a short group by repeating the last row.
func (g *group) take(first, end, stride int) int {
	for k := range g.start {
		g.start[k] = min(first+k, end-1) * stride
	}
	return min(groupRows, end-first)
}

// weigh sets the weights to alpha u, and those of repeated rows to zero.
func (g *group) weigh(alpha float64, u []float64) {
	g.weight = [groupRows]float64{}
	for k, weight := range u {
		g.weight[k] = alpha * weight
	}
}

func (g *group) addDots(dst []float64, alpha float64) {
	for k := range dst {
		dst[k] += alpha * g.dot[k]
	}
}

// AbsSumRow adds |row[j] - shift| u to cols[j], and returns the sum of |row[j] - shift| v[j].
func AbsSumRow[T Float](cols, v []float64, row []T, u, shift float64) float64 {
	n := len(cols)
	return absSumRow(cols, v[:n], row[:n], u, shift)
}

// AbsMaxRow raises cols[j] to |row[j]| u, and returns the largest |row[j]| v[j], or 0.
// The data must be finite.
func AbsMaxRow[T Float](cols, v []float64, row []T, u float64) float64 {
	n := len(cols)
	return absMaxRow(cols, v[:n], row[:n], u)
}
