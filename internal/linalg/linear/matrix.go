// Package linear holds the matrices behind affine operators: their storage,
// their products on a worker pool, and the copies that speed up a search.
//
// Outputs come first and never overlap inputs.
package linear

import (
	"gonum.org/v1/gonum/mat"

	"github.com/extragrad/extragrad/internal/linalg/parallel"
)

// Matrix is a matrix that never changes, so concurrent solves may share it.
type Matrix interface {
	mat.Matrix

	// Entries returns the number of stored entries, which is what a product costs.
	Entries() int

	// Check returns an error that names the first entry that is not finite.
	Check() error

	// Bind returns the products of the matrix, with scratch for one goroutine.
	// A nil pool runs them on the caller.
	Bind(pool *parallel.Pool) Products
}

// Products multiplies by one matrix A without allocating.
type Products interface {
	// Mul sets dst = Av.
	Mul(dst, v []float64)

	// MulT sets dst = A'u.
	MulT(dst, u []float64)

	// MulBoth sets av = Av and atu = A'u in one pass over A.
	MulBoth(av, atu, v, u []float64)

	// AbsSums sets rows[i] = sum_j |a_ij - shift| v[j] and
	// cols[j] = sum_i |a_ij - shift| u[i], for u, v >= 0.
	AbsSums(rows, cols, v, u []float64, shift float64)

	// AbsMax sets rows[i] = max_j |a_ij| v[j] and cols[j] = max_i |a_ij| u[i],
	// for u, v >= 0.
	AbsMax(rows, cols, v, u []float64)
}

// Selection describes a copy of part of a matrix.
type Selection struct {
	// Rows and Cols are increasing indices. Nil keeps them all.
	Rows, Cols []int

	// Single allows dense storage to be rounded to float32. Such a copy may
	// steer a search but never certifies an answer.
	Single bool

	// Replaces is an earlier copy of the same matrix that will not be used again, or
	// nil. A float32 copy takes over its storage, since fresh pages cost several times
	// as much as filling them.
	Replaces Matrix
}

// Selector is a Matrix whose entries are at hand to be copied.
type Selector interface {
	Matrix

	// Select returns a compact copy, itself a Selector.
	Select(s Selection, pool *parallel.Pool) Matrix
}

// Partitioned is a Matrix of the saddle form [[A, K], [-K', B]].
type Partitioned interface {
	Matrix

	// Blocks returns the three blocks. A and B are symmetric, or nil for zero.
	Blocks() (a, k, b Matrix)
}
