package kernel

import "math"

// Epsilon is the distance from 1 to the next float64.
const Epsilon = 0x1p-52

// Finite reports whether x is neither NaN nor infinite.
func Finite(x float64) bool { return math.Abs(x) <= math.MaxFloat64 }

// FirstNotFinite returns the index of the first NaN or infinity in x, or -1.
func FirstNotFinite[T Float](x []T) int {
	if wide, ok := any(x).([]float64); ok && Finite(Sum(wide)) {
		return -1
	}
	for i, v := range x {
		if !Finite(float64(v)) {
			return i
		}
	}
	return -1
}
