package prox

import (
	"math"

	"github.com/extragrad/extragrad/internal/linalg/kernel"
)

// maxCancelled is how many times larger than its result the part that a projection
// removes may be before the result is refined. Its error grows in proportion.
const maxCancelled = 4

// chunk is how many coordinates go through several vector passes together, so that
// they stay in the first-level cache. A sum taken in chunks also rounds far less.
const chunk = 512

// rounding bounds, generously, the relative error of a sum of n terms. A point
// that misses a set by less counts as inside, so a projection leaves its own
// output alone.
func rounding(n int) float64 {
	return (8 + 4*math.Sqrt(float64(n))) * kernel.Epsilon
}
