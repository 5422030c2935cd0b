package kernel

import "math"

// A tile of a matrix product is held in registers. Six rows of eight fill twelve of
// the sixteen of AVX2, and 24 of NEON's 32; AVX-512 takes four tiles side by side.
const (
	TileRows = 6
	TileCols = 8
)

// packStripGo copies a row for each weight, multiplied by it and filled up with zeros
// to TileCols. They begin stride apart in src, and width apart in dst.
func packStripGo(weights, dst, src []float64, stride, width int) {
	for k, weight := range weights {
		to := dst[k*width:][:TileCols]
		for j, x := range src[k*stride : k*stride+len(src)] {
			to[j] = weight * x
		}
		clear(to[len(src):])
	}
}

// subtractTilesGo subtracts A'B from rows of the length of c. A is one packed strip of
// width TileRows and B a run of strips of width TileCols, each of depth rows.
func subtractTilesGo(c, a, b []float64, stride, rows, depth int) {
	for j := 0; j < len(c); j += 2 {
		strip := b[j/TileCols*TileCols*depth+j%TileCols:]
		for i := 0; i < rows; i += 3 {
			var s00, s01, s10, s11, s20, s21 float64
			for k := range depth {
				x, y := (*[3]float64)(a[k*TileRows+i:]), (*[2]float64)(strip[k*TileCols:])
				s00, s01 = s00+x[0]*y[0], s01+x[0]*y[1]
				s10, s11 = s10+x[1]*y[0], s11+x[1]*y[1]
				s20, s21 = s20+x[2]*y[0], s21+x[2]*y[1]
			}
			sums := [3][2]float64{{s00, s01}, {s10, s11}, {s20, s21}}
			for r := range min(3, rows-i) {
				row := c[(i+r)*stride : (i+r)*stride+len(c)]
				for s := range min(2, len(c)-j) {
					row[j+s] -= sums[r][s]
				}
			}
		}
	}
}

// subtractRowsGo sets dst to scale times what the weighted rows of a leave of it.
func subtractRowsGo(dst, weights, a []float64, stride int, scale float64) {
	for k, weight := range weights {
		for j, x := range a[k*stride:][:len(dst)] {
			dst[j] -= weight * x
		}
	}
	for j := range dst {
		dst[j] *= scale
	}
}

func addAbsProductGo(dst []float64, a float64, x, y []float64) {
	for i := range dst {
		dst[i] += math.Abs(a * x[i] * y[i])
	}
}
