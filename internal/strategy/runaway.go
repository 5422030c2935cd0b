package strategy

import (
	"fmt"

	"github.com/extragrad/extragrad/internal/linalg/kernel"
	"github.com/extragrad/extragrad/method"
)

const (
	// runawayGrowth is how far x may grow without progress. Much farther, rounding
	// in F could hide the residual, and pass off a problem without a solution as solved.
	runawayGrowth = 1e10

	// runawayProgress is the fall of the residual that excuses any growth so far.
	runawayProgress = 0.9
)

// runaway notices iterates that leave for infinity.
type runaway struct {
	lipschitz       float64 // at the start
	residual, limit float64
}

func newRunaway(start *sample, lipschitz float64) runaway {
	r := runaway{lipschitz: lipschitz}
	r.mark(kernel.Norm(start.x), start.residual)
	return r
}

func (r *runaway) mark(length, residual float64) {
	r.residual, r.limit = residual, runawayGrowth*(length+residual/r.lipschitz)
}

func (r *runaway) check(x []float64, residual float64) error {
	length := kernel.Norm(x)
	if length > r.limit {
		return fmt.Errorf("%w: x ran off while the residual did not fall, so there may be no solution", method.ErrDiverged)
	}
	if residual < runawayProgress*r.residual {
		r.mark(length, residual)
	}
	return nil
}
