package kernel

import "math"

// The plain Go twins define what each loop computes. All slices have one length.

func scaleGo(dst []float64, a float64, x []float64) {
	for i := range dst {
		dst[i] = a * x[i]
	}
}

func combine2Go(dst []float64, a float64, x []float64, b float64, y []float64) {
	for i := range dst {
		dst[i] = a*x[i] + b*y[i]
	}
}

func combine3Go(dst []float64, a float64, x []float64, b float64, y []float64, c float64, z []float64) {
	for i := range dst {
		dst[i] = a*x[i] + b*y[i] + c*z[i]
	}
}

func combine4Go(dst []float64, a float64, x []float64, b float64, y []float64, c float64, z []float64, d float64, w []float64) {
	for i := range dst {
		dst[i] = a*x[i] + b*y[i] + c*z[i] + d*w[i]
	}
}

func scaledDifferenceGo(dst []float64, a float64, x, y []float64) {
	for i := range dst {
		dst[i] = a * (x[i] - y[i])
	}
}

func addConstantGo(dst, x []float64, c float64) {
	for i := range dst {
		dst[i] = x[i] + c
	}
}

func multiplyGo(dst, x, y []float64) {
	for i := range dst {
		dst[i] = x[i] * y[i]
	}
}

func subtractProductGo(dst, x []float64, a float64, w, y []float64) {
	for i := range dst {
		dst[i] = x[i] - a*w[i]*y[i]
	}
}

func clampGo(dst, x, lower, upper []float64) {
	for i := range dst {
		dst[i] = min(max(x[i], lower[i]), upper[i])
	}
}

func positivePartGo(dst, x []float64, t float64) {
	for i := range dst {
		dst[i] = max(x[i]-t, 0)
	}
}

func narrowGo(dst []float32, a float64, x []float64) (largest float64) {
	for i := range dst {
		dst[i] = float32(a * x[i])
		if size := math.Abs(x[i]); size > largest {
			largest = size
		}
	}
	return largest
}

func dotGo(x, y []float64) (sum float64) {
	for i := range x {
		sum += x[i] * y[i]
	}
	return sum
}

func totalGo(x []float64) (sum float64) {
	for _, v := range x {
		sum += v
	}
	return sum
}

func sumSquaresGo(x []float64, b float64, y []float64) (sum float64) {
	for i := range x {
		v := x[i] + b*y[i]
		sum += v * v
	}
	return sum
}

func sumAboveGo(x []float64, t float64) (sum, count float64) {
	for _, v := range x {
		if v > t {
			sum += v
			count++
		}
	}
	return sum, count
}

func sumAboveWeightedGo(x, w []float64, t float64) (sum, weight float64) {
	for i, v := range x {
		if v > t*w[i] {
			sum += v
			weight += w[i]
		}
	}
	return sum, weight
}

func countZerosGo(x []float64) (count float64) {
	for _, v := range x {
		if v == 0 {
			count++
		}
	}
	return count
}

func maxAbsGo(x []float64) (largest float64) {
	for _, v := range x {
		largest = max(largest, math.Abs(v))
	}
	return largest
}

func maxScaledGo(x []float64, a, floor float64) (largest float64) {
	largest = floor
	for _, v := range x {
		largest = max(largest, a*v)
	}
	return largest
}
