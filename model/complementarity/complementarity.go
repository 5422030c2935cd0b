// Package complementarity solves mixed complementarity problems: find x between
// its bounds such that, in each coordinate,
//
//	F_i(x) >= 0 at the lower bound,  F_i(x) <= 0 at the upper,  F_i(x) = 0 between.
//
// The solver is built for a monotone F. On another it often succeeds, and
// otherwise ends with a status that says it did not.
package complementarity

import (
	"context"
	"errors"
	"fmt"

	"gonum.org/v1/gonum/mat"

	"github.com/extragrad/extragrad"
	"github.com/extragrad/extragrad/internal/linalg/linear"
	"github.com/extragrad/extragrad/model/internal/affine"
	"github.com/extragrad/extragrad/operator"
	"github.com/extragrad/extragrad/prox"
)

// Linear is the problem with F(x) = Matrix x + Offset. Its tolerance bounds the
// residual relative to the data, row by row.
type Linear struct {
	// Matrix is square, dense or sparse.
	Matrix mat.Matrix

	// Offset is nil for zero.
	Offset []float64

	// Lower and Upper hold a bound for each coordinate, or one for all, and may
	// be infinite. Nil means 0 for Lower and +Inf for Upper.
	Lower, Upper []float64
}

// Nonlinear is the problem with any F. Its tolerance bounds the residual itself.
// The default method calls F only between the bounds, unless it finds that F is
// not monotone.
type Nonlinear struct {
	F operator.Operator

	// Lower and Upper are as in Linear.
	Lower, Upper []float64
}

// Solution is the answer to either problem.
type Solution struct {
	extragrad.Result

	// Slack is F(X).
	Slack []float64
}

// Solve solves the problem.
func (p Linear) Solve(ctx context.Context, settings extragrad.Settings) (Solution, error) {
	return solve(ctx, p, settings)
}

// Check measures x without solving. The Status is left zero.
func (p Linear) Check(x []float64) (Solution, error) { return check(p, x) }

// Solve solves the problem.
func (p Nonlinear) Solve(ctx context.Context, settings extragrad.Settings) (Solution, error) {
	return solve(ctx, p, settings)
}

// Check measures x without solving. The Status is left zero.
func (p Nonlinear) Check(x []float64) (Solution, error) { return check(p, x) }

type reducer interface {
	reduce() (extragrad.Problem, error)
}

func (p Linear) reduce() (extragrad.Problem, error) {
	return affine.Problem(operator.Affine(p.Matrix, p.Offset), bounds(p.Lower, p.Upper))
}

func (p Nonlinear) reduce() (extragrad.Problem, error) {
	if linear.IsNil(p.F) {
		return extragrad.Problem{}, errors.New("Nonlinear.F is nil")
	}
	return extragrad.Problem{F: p.F, T: bounds(p.Lower, p.Upper)}, nil
}

func bounds(lower, upper []float64) prox.Prox {
	if len(lower) == 0 {
		lower = []float64{0}
	}
	return prox.Box(lower, upper)
}

func solve(ctx context.Context, p reducer, settings extragrad.Settings) (Solution, error) {
	return answer(p, func(reduced extragrad.Problem) (extragrad.Result, error) {
		return extragrad.Solve(ctx, reduced, settings)
	})
}

func check(p reducer, x []float64) (Solution, error) {
	return answer(p, func(reduced extragrad.Problem) (extragrad.Result, error) {
		return affine.Check(reduced, x)
	})
}

func answer(p reducer, by func(extragrad.Problem) (extragrad.Result, error)) (Solution, error) {
	reduced, err := p.reduce()
	if err != nil {
		return Solution{}, fmt.Errorf("complementarity: %w", err)
	}
	result, err := by(reduced)
	if err != nil {
		return Solution{}, err
	}
	slack := make([]float64, len(result.X))
	reduced.F.Apply(slack, result.X)
	result.Evaluations++
	return Solution{Result: result, Slack: slack}, nil
}
