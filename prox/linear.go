package prox

import (
	"errors"
	"fmt"
	"math"
	"sync"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/extragrad/extragrad/internal/problem/structure"
)

// Linear is T(x) = Mx for a monotone M, one with <Mx, x> >= 0 for all x. It need
// not be symmetric or invertible. M is reduced once, as a dense matrix, in O(n^3)
// time; after that a resolvent takes O(n^2), whatever the step.
func Linear(m mat.Matrix) Prox {
	dense, err := denseCopy(m)
	reduce := sync.OnceValues(func() (*reduction, error) { return newReduction(dense) })
	return named("linear", func(n int) (Prox, error) {
		if err != nil {
			return nil, err
		}
		if rows, cols := dense.Dims(); rows != n || cols != n {
			return nil, fmt.Errorf("the matrix is %d x %d, but there are %d coordinates", rows, cols, n)
		}
		r, err := reduce()
		if err != nil {
			return nil, err
		}
		return r.Prepare(n)
	})
}

// A reduction is M = QHQ', with H upper Hessenberg and the columns of Q an
// orthonormal basis of the range of M. The null space of a monotone M is
// orthogonal to its range. It is left out because a long step would magnify the
// rounding errors that stand for its zero eigenvalues.
type reduction struct {
	n     int
	basis [][]float64 // the columns of Q
	h     *mat.Dense  // nil if M is zero
	size  float64     // a norm of M

	symmetric bool // Only then is Mx a gradient.
}

func newReduction(m *mat.Dense) (*reduction, error) {
	if !monotone(m) {
		return nil, errors.New("the matrix M is not monotone: M + M' has a negative eigenvalue")
	}
	n, _ := m.Dims()
	r := &reduction{n: n, size: mat.Norm(m, 2)}
	var skew mat.Dense
	skew.Sub(m, m.T())
	r.symmetric = mat.Norm(&skew, 2) <= monotoneSlack*r.size
	span, _ := rowSpace(m)
	if len(span) == 0 {
		return r, nil
	}
	var q *mat.Dense
	if len(span) == n {
		r.h, q = hessenberg(m)
	} else {
		r.h, q = hessenbergOn(span, m)
	}
	for k := range span {
		r.basis = append(r.basis, mat.Col(nil, k, q))
	}
	return r, nil
}

// monotoneSlack is how far, relative to its own row and column, an entry of M may
// be from that of a monotone matrix. It covers the rounding in a product like AA'.
const monotoneSlack = 1e-13

// monotone reports whether M + M' is positive semidefinite, to rounding.
func monotone(m *mat.Dense) bool {
	n, _ := m.Dims()
	sum := mat.NewSymDense(n, nil)
	for i := range n {
		scale := 0.0
		for j := range n {
			sum.SetSym(i, j, m.At(i, j)/2+m.At(j, i)/2)
			scale += math.Abs(m.At(i, j))/2 + math.Abs(m.At(j, i))/2
		}
		if scale == 0 {
			scale = 1 // Any positive pivot lets a zero row pass.
		}
		sum.SetSym(i, i, m.At(i, i)+monotoneSlack*scale)
	}
	return new(mat.Cholesky).Factorize(sum)
}

func (r *reduction) Prepare(n int) (structure.Prox, error) {
	rank := len(r.basis)
	return &linearMap{r, newHessenbergSolver(r.h, rank), make([]float64, rank), make([]float64, rank)}, checkSize(r.n, n)
}

type linearMap struct {
	*reduction
	solver hessenbergSolver
	y, z   []float64 // v and its resolvent in the basis
}

func (l *linearMap) Resolve(dst, v []float64, step float64) {
	coefficients(l.y, l.basis, v)
	l.solver.solve(l.z, l.y, step)
	if len(l.basis) == l.n && step*l.size > 1 {
		clear(dst)
	} else {
		// Adding only the change keeps the null space, and after a tiny step all of v.
		copy(dst, v)
		floats.Sub(l.z, l.y)
	}
	addCombination(dst, l.basis, l.z)
}

// Value is x'Mx/2.
func (l *linearMap) Value(x []float64) float64 {
	return l.quadratic(x, func(h *mat.Tridiag, z, y *mat.VecDense) error {
		h.MulVecTo(z, false, y)
		return nil
	})
}

// conjugateValue is the same for the inverse of M on its range.
func (l *linearMap) conjugateValue(y []float64) float64 {
	return l.quadratic(y, func(h *mat.Tridiag, z, y *mat.VecDense) error { return h.SolveVecTo(z, false, y) })
}

// quadratic returns <y, z>/2, where y is x in the basis and apply sets z from y. It
// is NaN unless M is symmetric, which makes H tridiagonal.
func (l *linearMap) quadratic(x []float64, apply func(h *mat.Tridiag, z, y *mat.VecDense) error) float64 {
	rank := len(l.basis)
	if rank == 0 {
		return 0
	}
	h := mat.NewTridiag(rank, nil, nil, nil)
	for i := range rank {
		for j := max(i-1, 0); j < min(i+2, rank); j++ {
			h.SetBand(i, j, l.h.At(i, j))
		}
	}
	coefficients(l.y, l.basis, x)
	if !l.symmetric || apply(h, mat.NewVecDense(rank, l.z), mat.NewVecDense(rank, l.y)) != nil {
		return math.NaN()
	}
	return floats.Dot(l.y, l.z) / 2
}
