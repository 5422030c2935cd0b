package prox

import (
	"fmt"
	"math"
	"sort"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/lapack"
	"gonum.org/v1/gonum/lapack/gonum"

	"github.com/extragrad/extragrad/internal/linalg/kernel"
	"github.com/extragrad/extragrad/internal/problem/structure"
)

// SecondOrderCone is the constraint x[0] >= |x[1:]|, in the Euclidean norm.
func SecondOrderCone() Prox {
	return recipe(func(int) (Prox, error) { return secondOrderCone{}, nil })
}

type secondOrderCone struct{ cone }

func (secondOrderCone) Resolve(dst, v []float64, _ float64) {
	if len(v) == 0 {
		return
	}
	height, radius := v[0], kernel.Norm(v[1:])
	switch {
	case radius <= height*(1+rounding(len(v))):
		copy(dst, v)
	case radius <= -height:
		clear(dst)
	default:
		dst[0] = height/2 + radius/2
		floats.ScaleTo(dst[1:], dst[0]/radius, v[1:])
	}
}

// SemidefiniteCone is the constraint that x, read as the k*k entries of a square
// matrix, is symmetric and positive semidefinite. A projection takes O(k^3) time.
func SemidefiniteCone() Prox { return named("semidefinite cone", newSemidefiniteCone) }

func newSemidefiniteCone(n int) (Prox, error) {
	k := int(math.Round(math.Sqrt(float64(n))))
	if k*k != n {
		return nil, fmt.Errorf("%d coordinates are not the entries of a square matrix", n)
	}
	return &semidefiniteCone{
		k:       k,
		vectors: make([]float64, n),
		values:  make([]float64, k),
		// The least workspace keeps LAPACK off its blocked code, which allocates.
		work: make([]float64, max(1, 3*k-1)),
	}, nil
}

type semidefiniteCone struct {
	cone
	k                     int
	vectors, values, work []float64
}

func (c *semidefiniteCone) Prepare(n int) (structure.Prox, error) {
	return prepare(SemidefiniteCone(), n)
}

func (c *semidefiniteCone) Resolve(dst, v []float64, _ float64) {
	k := c.k
	if k == 0 {
		return
	}
	for i := range k {
		for j := range k {
			dst[i*k+j] = v[i*k+j]/2 + v[j*k+i]/2
		}
	}
	if !kernel.Finite(kernel.Norm(dst)) || !c.decompose(dst) {
		kernel.Fill(dst, math.NaN())
		return
	}
	if c.values[0] < -rounding(len(v))*c.values[k-1] {
		c.positivePart(dst)
	}
}

// decompose finds the eigenvalues of a, in increasing order, and its eigenvectors.
func (c *semidefiniteCone) decompose(a []float64) (ok bool) {
	copy(c.vectors, a)
	return gonum.Implementation{}.Dsyev(lapack.EVCompute, blas.Upper, c.k, c.vectors, c.k, c.values, c.work, len(c.work))
}

// positivePart sets dst = LL', where the columns of L are the eigenvectors of the
// positive eigenvalues, scaled by their square roots.
func (c *semidefiniteCone) positivePart(dst []float64) {
	k, first := c.k, sort.SearchFloat64s(c.values, 0)
	roots := c.values[first:]
	for j, value := range roots {
		roots[j] = math.Sqrt(value)
	}
	row := func(i int) []float64 { return c.vectors[i*k+first : (i+1)*k] }
	for i := range k {
		floats.Mul(row(i), roots)
		for j := range i + 1 {
			entry := floats.Dot(row(i), row(j))
			dst[i*k+j], dst[j*k+i] = entry, entry
		}
	}
}
