package kernel

// Symmetric is a symmetric matrix stored in the upper triangle of a Block.
type Symmetric[T Float] struct {
	Block[T]

	// Mirrored says that the lower triangle is there too, so that a column can be
	// read as a row.
	Mirrored bool
}

// AddMulSymmetric adds to dst the share of alpha Av that falls to the rows from
// start up to end. Shares that cover all rows add up to the whole.
func AddMulSymmetric[T Float](dst []float64, alpha float64, a Symmetric[T], v []float64, start, end int) {
	if a.empty() {
		return
	}
	dst, v = dst[:a.Cols], v[:a.Cols]
	switch {
	case a.Mirrored && mostRowsSkipped(v):
		AddMulT(dst, alpha, a.Slice(start, end), v[start:end])
	case mostlyZero[T](v):
		addTriangleColumns(dst, alpha, a.Block, v, start, end)
	default:
		addTriangle(dst, alpha, a.Block, v, start, end)
	}
}

// mostRowsSkipped reports whether the whole rows where v is not zero hold fewer
// entries than a triangle.
func mostRowsSkipped(v []float64) bool {
	return 2*int(countZeros(v)) > len(v)
}

// addTriangle uses each entry above the diagonal twice, for its row and its column.
func addTriangle[T Float](dst []float64, alpha float64, a Block[T], v []float64, start, end int) {
	g := group{next: groupRows * (a.Stride + 1)}
	for i := start; i < end; i += groupRows {
		n := g.take(i, end, a.Stride)
		g.weigh(alpha, v[i:i+n])
		right := i + n
		dotAddRows(dst[right:], v[right:], a.Data[right:], &g)
		addCorner(&g, a.Data[i:], v[i:right])
		g.addDots(dst[i:right], alpha)
	}
}

// addCorner adds to g.dot the product of v with the small symmetric block that
// the rows of g have in the first columns of a.
func addCorner[T Float](g *group, a []T, v []float64) {
	if len(v) < groupRows {
		for i := range v {
			for j, x := range v {
				g.dot[i] += float64(a[g.start[min(i, j)]+max(i, j)]) * x
			}
		}
		return
	}
	r0, r1, r2, r3 := rowsOf(a, g, groupRows)
	a00, a01, a02, a03 := float64(r0[0]), float64(r0[1]), float64(r0[2]), float64(r0[3])
	a11, a12, a13 := float64(r1[1]), float64(r1[2]), float64(r1[3])
	a22, a23, a33 := float64(r2[2]), float64(r2[3]), float64(r3[3])
	g.dot[0] += a00*v[0] + a01*v[1] + a02*v[2] + a03*v[3]
	g.dot[1] += a01*v[0] + a11*v[1] + a12*v[2] + a13*v[3]
	g.dot[2] += a02*v[0] + a12*v[1] + a22*v[2] + a23*v[3]
	g.dot[3] += a03*v[0] + a13*v[1] + a23*v[2] + a33*v[3]
}

// addTriangleColumns is addTriangle for a v that is mostly zero. A nonzero v[j]
// meets column j above the diagonal, and row j from the diagonal on.
func addTriangleColumns[T Float](dst []float64, alpha float64, a Block[T], v []float64, start, end int) {
	var s support
	for next := start; next < len(v); {
		next = s.fill(v, next)
		row := start
		for k, j := range s.index[:s.n] {
			stop := min(j, end)
			addGathered(dst[row:stop], alpha, a.Slice(row, stop), s.index[k:s.n], s.value[k:s.n])
			row = stop
			if j < end {
				AddMulT(dst[j:], alpha, Block[T]{a.Row(j)[j:], 1, a.Cols - j, a.Stride}, v[j:])
			}
		}
	}
}
