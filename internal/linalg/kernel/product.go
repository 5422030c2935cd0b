package kernel

import "slices"

// MaxDepth is the most rows that are packed at once. A strip of each factor then
// fits in a first-level cache of 32 KiB.
const MaxDepth = 256

var ones = slices.Repeat([]float64{1}, MaxDepth)

// LeftSize is the room for a packed strip of A in C - A'B. The last row is written
// TileCols wide, like the others.
func LeftSize(depth int) int { return depth*TileRows + TileCols - TileRows }

// RightSize is the room for a packed strip of B.
func RightSize(depth int) int { return depth * TileCols }

// PackLeft cuts diag(weights) A into strips of TileRows columns, one after another.
func PackLeft(dst []float64, a Block[float64], weights []float64) {
	pack(dst, a, weights[:a.Rows], TileRows, LeftSize(a.Rows))
}

// PackRight cuts B into strips of TileCols columns, one after another.
func PackRight(dst []float64, b Block[float64]) {
	pack(dst, b, ones[:b.Rows], TileCols, RightSize(b.Rows))
}

func pack(dst []float64, a Block[float64], weights []float64, width, size int) {
	if a.empty() {
		return
	}
	for j := 0; j < a.Cols; j += width {
		packStrip(weights, dst[:size], a.Data[j:min(j+width, a.Cols)], a.Stride, width)
		dst = dst[size:]
	}
}

// SubtractTiles subtracts A'B from C, which has at most TileRows rows. A is one strip
// from PackLeft and B is strips from PackRight, and they have depth rows, at least one.
func SubtractTiles(c Block[float64], a, b []float64, depth int) {
	if !c.empty() {
		strips := (c.Cols + TileCols - 1) / TileCols
		subtractTiles(c.Row(0), a[:depth*TileRows], b[:strips*RightSize(depth)], c.Stride, c.Rows, depth)
	}
}

// SubtractRows sets dst to scale (dst - A'weights), for an A of a few rows.
func SubtractRows(dst []float64, a Block[float64], weights []float64, scale float64) {
	if a.empty() {
		weights = nil
	} else {
		weights = weights[:a.Rows]
	}
	subtractRows(dst[:a.Cols], weights, a.Data, a.Stride, scale)
}

// AddAbsProduct adds |a x[i] y[i]| to dst[i].
func AddAbsProduct(dst []float64, a float64, x, y []float64) {
	n := len(dst)
	addAbsProduct(dst, a, x[:n], y[:n])
}

// transposeRows is how many rows are read side by side: their lines stay in cache
// until all of each is used.
const transposeRows = 64

// Transpose sets dst to A'.
func Transpose(dst, a Block[float64]) {
	for top := 0; top < a.Rows; top += transposeRows {
		rows, j := min(transposeRows, a.Rows-top), 0
		for ; j+groupRows <= a.Cols; j += groupRows {
			r0, r1, r2, r3 := dst.Row(j)[top:][:rows], dst.Row(j + 1)[top:][:rows], dst.Row(j + 2)[top:][:rows], dst.Row(j + 3)[top:][:rows]
			at := top*a.Stride + j
			for i := range r0 {
				x := a.Data[at : at+groupRows : at+groupRows]
				r0[i], r1[i], r2[i], r3[i] = x[0], x[1], x[2], x[3]
				at += a.Stride
			}
		}
		for ; j < a.Cols; j++ {
			row := dst.Row(j)[top:][:rows]
			for i := range row {
				row[i] = a.Data[(top+i)*a.Stride+j]
			}
		}
	}
}
