package control

import (
	"math"

	"github.com/extragrad/extragrad/internal/linalg/kernel"
)

// noticeable is the share of a length from which rounding in its terms matters.
const noticeable = 0.01

// Rise returns |x - y|, less what may be rounding.
func Rise(x, y []float64) float64 { return beyondRounding(kernel.Distance(x, y), x, y, -1) }

// Residual returns |fx + xi|, less what may be rounding.
func Residual(fx, xi []float64) float64 { return beyondRounding(kernel.NormOfSum(fx, xi), fx, xi, 1) }

// beyondRounding is given length = |x + sign y|. Each coordinate is forgiven its own
// rounding, so that one huge entry neither hides nor drowns out the others.
func beyondRounding(length float64, x, y []float64, sign float64) float64 {
	if !(length > 0 && noticeable*length < noise*kernel.Norm(x)) {
		return length
	}
	sum := 0.0
	for i, v := range x {
		if excess := (math.Abs(v+sign*y[i]) - noise*math.Abs(v)) / length; excess > 0 {
			sum += excess * excess
		}
	}
	return length * math.Sqrt(sum)
}
