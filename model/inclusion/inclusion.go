// Package inclusion solves 0 in Mx + q + T(x): linear equations, lassos, and
// affine variational inequalities over any set or penalty in package prox.
//
// The tolerance bounds the residual relative to the data, row by row. So
// multiplying M, q and T by a constant changes nothing, and one huge entry does
// not loosen the test for the other rows.
package inclusion

import (
	"context"
	"fmt"

	"gonum.org/v1/gonum/mat"

	"github.com/extragrad/extragrad"
	"github.com/extragrad/extragrad/internal/problem/structure"
	"github.com/extragrad/extragrad/model/internal/affine"
	"github.com/extragrad/extragrad/operator"
	"github.com/extragrad/extragrad/prox"
)

// Problem is 0 in Matrix x + Offset + T(x).
type Problem struct {
	// Matrix is square.
	Matrix mat.Matrix

	// Offset is nil for zero.
	Offset []float64

	// Prox is the resolvent of T, or nil for T = 0.
	Prox prox.Prox
}

// Solution is the answer to a Problem. Its Accuracy is the relative residual.
type Solution struct {
	extragrad.Result
}

// Solve solves the problem.
func (p Problem) Solve(ctx context.Context, settings extragrad.Settings) (Solution, error) {
	p.Prox = structure.WithContext(ctx, p.Prox)
	return p.answer(func(reduced extragrad.Problem) (extragrad.Result, error) {
		return extragrad.Solve(ctx, reduced, settings)
	})
}

// Check measures x without solving. The Status is left zero.
func (p Problem) Check(x []float64) (Solution, error) {
	return p.answer(func(reduced extragrad.Problem) (extragrad.Result, error) {
		return affine.Check(reduced, x)
	})
}

func (p Problem) answer(by func(extragrad.Problem) (extragrad.Result, error)) (Solution, error) {
	reduced, err := affine.Problem(operator.Affine(p.Matrix, p.Offset), p.Prox)
	if err != nil {
		return Solution{}, fmt.Errorf("inclusion: %w", err)
	}
	result, err := by(reduced)
	return Solution{result}, err
}
