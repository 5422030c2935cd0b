package prox

import (
	"context"
	"fmt"
	"math"

	"github.com/extragrad/extragrad/internal/linalg/factor"
	"github.com/extragrad/extragrad/internal/linalg/kernel"
	"github.com/extragrad/extragrad/internal/linalg/linear"
)

// doNonZero visits the nonzeros until the context ends.
func doNonZero(ctx context.Context, m *linear.Sparse, visit func(i, j int, value float64)) {
	rows, _ := m.Dims()
	for i := 0; i < rows && (i%chunk != 0 || ctx.Err() == nil); i++ {
		cols, values := m.Row(i)
		for k, j := range cols {
			visit(i, int(j), values[k])
		}
	}
}

// sparseSystem is a square sparse matrix with an order of elimination, which all
// instances of a Prox share.
type sparseSystem struct {
	matrix  *linear.Sparse
	options factor.Options
}

func newSparseSystem(ctx context.Context, m *linear.Sparse, kind factor.Kind) (*sparseSystem, error) {
	s := &sparseSystem{matrix: m, options: factor.Options{Kind: kind}}
	f, err := s.analyse(ctx)
	if err != nil {
		return nil, err
	}
	s.options.Order = f.Order()
	return s, nil
}

func (s *sparseSystem) analyse(ctx context.Context) (factor.Factorization, error) {
	pattern, _ := s.matrix.Pattern()
	f, err := factor.Analyse(ctx, pattern, s.options)
	if err != nil {
		return nil, fmt.Errorf("the matrix cannot be factorised: %w", err)
	}
	return f, nil
}

// sparseSolver solves with the matrix plus a multiple of the identity, for one goroutine.
type sparseSolver struct {
	ctx      context.Context
	system   *sparseSystem
	products linear.Products
	factors  factor.Factorization
	refiner  factor.Refiner
	multiple float64 // that was factorised, or NaN
}

func (s *sparseSystem) solver(ctx context.Context, refinements int) *sparseSolver {
	v := &sparseSolver{ctx: ctx, system: s, products: s.matrix.Bind(nil), multiple: math.NaN()}
	v.refiner = factor.Refiner{
		Steps: refinements,
		Mul: func(dst, x []float64) {
			v.products.Mul(dst, x)
			kernel.Combine2(dst, 1, dst, v.multiple, x)
		},
		Precondition: func(x []float64) {
			if ctx.Err() != nil {
				kernel.Fill(x, math.NaN())
			} else {
				v.factors.Solve(x)
			}
		},
	}
	return v
}

// factorise takes a shift that stands for the multiple, and keeps the factors from being singular.
func (v *sparseSolver) factorise(multiple float64, shift []float64) (err error) {
	if v.multiple = math.NaN(); v.factors == nil {
		if v.factors, err = v.system.analyse(v.ctx); err != nil {
			return err
		}
	}
	_, values := v.system.matrix.Pattern()
	if _, err := v.factors.Factorize(v.ctx, values, shift); err != nil {
		return fmt.Errorf("the matrix cannot be factorised: %w", err)
	}
	v.multiple = multiple
	return nil
}

// solveTolerance is the relative residual at which refinement stops.
const solveTolerance = 32 * kernel.Epsilon

// solve gives NaN if there are no factors, or the context has ended.
func (v *sparseSolver) solve(x, b []float64) {
	if math.IsNaN(v.multiple) {
		kernel.Fill(x, math.NaN())
		return
	}
	v.refiner.Solve(x, b, solveTolerance)
}
