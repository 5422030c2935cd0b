package interior

import (
	"github.com/extragrad/extragrad/internal/linalg/kernel"
	"github.com/extragrad/extragrad/internal/linalg/ldl"
	"github.com/extragrad/extragrad/internal/linalg/linear"
)

// system solves equations with [[0, A], [A', Q]] + diag(diagonal). Redundant rows
// and free columns make that singular, so a regularised matrix is factorised and
// used as a preconditioner.
type system struct {
	m        int // the rows of A
	matrix   linear.Products
	factor   *ldl.Factor
	diagonal []float64

	shift, weights, residual []float64
	moves, images            [refinements][]float64
}

const (
	// refinements is the most steps of refinement in a solve.
	refinements = 6

	// leastNovelty is the share of an image that must be new for its move to be
	// more than rounding.
	leastNovelty = 1e-8
)

func newSystem(m int, matrix *linear.Sparse, factor *ldl.Factor) *system {
	n, _ := matrix.Dims()
	s := &system{m: m, matrix: matrix.Bind(nil), factor: factor}
	allocate(n, &s.diagonal, &s.shift, &s.weights, &s.residual)
	for k := range s.moves {
		allocate(n, &s.moves[k], &s.images[k])
	}
	return s
}

func allocate(n int, vectors ...*[]float64) {
	for _, v := range vectors {
		*v = make([]float64, n)
	}
}

// factorize prepares for solves. balance is the size of the duals over that of
// the columns, which gives the diagonal its unit.
func (s *system) factorize(balance, regularity float64) {
	for k, d := range s.diagonal {
		unit, weight := balance, 1/balance
		if k < s.m {
			unit, weight = -1/balance, 1
		}
		s.shift[k], s.weights[k] = d+regularity*unit, weight/(1+d/unit)
	}
	s.factor.Factorize(s.shift)
}

// solve sets x to the solution for b, and refines it by generalised conjugate
// residuals towards a relative tolerance.
func (s *system) solve(x, b []float64, tolerance float64) {
	copy(x, b)
	s.factor.Solve(x)
	r := s.residual
	kernel.Multiply(r, s.weights, b)
	goal := tolerance * kernel.Norm(r)
	s.apply(s.images[0], x)
	kernel.Combine2(r, 1, r, -1, s.images[0])
	for k := 0; k < refinements && kernel.Norm(r) > goal && s.extend(k); k++ {
		length := kernel.Dot(s.images[k], r)
		kernel.Combine2(x, 1, x, length, s.moves[k])
		kernel.Combine2(r, 1, r, -length, s.images[k])
	}
}

// extend makes the k-th move, whose image is orthonormal to those before it, and
// reports whether it is of use.
func (s *system) extend(k int) bool {
	move, image := s.moves[k], s.images[k]
	for i, r := range s.residual {
		move[i] = r / s.weights[i]
	}
	s.factor.Solve(move)
	s.apply(image, move)
	whole := kernel.Norm(image)
	for j, other := range s.images[:k] {
		overlap := kernel.Dot(other, image)
		kernel.Combine2(image, 1, image, -overlap, other)
		kernel.Combine2(move, 1, move, -overlap, s.moves[j])
	}
	size := kernel.Norm(image)
	kernel.Scale(image, 1/size, image)
	kernel.Scale(move, 1/size, move)
	return size > leastNovelty*whole
}

// apply multiplies by the matrix, with its equations weighted to a common size.
func (s *system) apply(dst, x []float64) {
	s.matrix.Mul(dst, x)
	for k := range dst {
		dst[k] = s.weights[k] * (dst[k] + s.diagonal[k]*x[k])
	}
}
