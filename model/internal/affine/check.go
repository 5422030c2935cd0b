package affine

import (
	"context"
	"fmt"
	"slices"

	"github.com/extragrad/extragrad"
	"github.com/extragrad/extragrad/internal/linalg/kernel"
	"github.com/extragrad/extragrad/internal/problem/control"
	"github.com/extragrad/extragrad/prox"
)

// Check measures anyone's x without solving. An x outside the domain of T is
// measured by the point of the domain nearest to it, and by its distance from that
// point relative to its size, whichever is worse. The Status is left zero.
func Check(p extragrad.Problem, x []float64) (extragrad.Result, error) {
	if err := usable(x, p.F.Dim()); err != nil {
		return extragrad.Result{}, err
	}
	result, err := extragrad.Solve(context.Background(), p, extragrad.Settings{
		Start:    x,
		Progress: func(extragrad.Progress) bool { return false },
	})
	if err != nil {
		return extragrad.Result{}, err
	}
	t, err := prox.Prepare(p.T, len(x))
	if err != nil {
		return extragrad.Result{}, err
	}
	inside := result.X
	t.Resolve(inside, x, control.TinyStep)
	if outside := kernel.Distance(inside, x); outside > 0 {
		if p.Measure != nil {
			outside /= max(kernel.Norm(x), kernel.Norm(inside))
		}
		if outside > result.Accuracy {
			result.Accuracy, result.Message = outside, "the point breaks the constraints"
		}
	}
	result.Status, result.X = 0, slices.Clone(x)
	return result, nil
}

// usable returns an error unless x has n coordinates, all finite.
func usable(x []float64, n int) error {
	if len(x) != n {
		return fmt.Errorf("the point has %d coordinates, and the problem %d", len(x), n)
	}
	if i := kernel.FirstNotFinite(x); i >= 0 {
		return fmt.Errorf("coordinate %d of the point is %g", i, x[i])
	}
	return nil
}
