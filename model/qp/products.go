package qp

import (
	"math"

	"github.com/extragrad/extragrad/internal/linalg/linear"
)

// products holds Mx and M'y for a matrix M, and beside each entry the sum of the
// magnitudes of its terms, which tells a cancellation from a small number.
type products struct {
	matrix                linear.Products
	right, left           []float64 // Mx and M'y
	rightTerms, leftTerms []float64
	absX, absY            []float64
	zero                  bool // M has no entries
}

func newProducts(matrix linear.Matrix) *products {
	m, n := matrix.Dims()
	if matrix.Entries() == 0 {
		zeros := make([]float64, max(m, n))
		return &products{matrix: matrix.Bind(nil), right: zeros[:m], rightTerms: zeros[:m], left: zeros[:n], leftTerms: zeros[:n], zero: true}
	}
	return &products{
		matrix: matrix.Bind(nil),
		right:  make([]float64, m), rightTerms: make([]float64, m), absY: make([]float64, m),
		left: make([]float64, n), leftTerms: make([]float64, n), absX: make([]float64, n),
	}
}

// multiply takes nil for a zero vector.
func (p *products) multiply(x, y []float64) {
	switch {
	case p.zero:
		return
	case x == nil:
		p.matrix.MulT(p.left, y)
	case y == nil:
		p.matrix.Mul(p.right, x)
	default:
		p.matrix.MulBoth(p.right, p.left, x, y)
	}
	absTo(p.absX, x)
	absTo(p.absY, y)
	p.matrix.AbsSums(p.rightTerms, p.leftTerms, p.absX, p.absY, 0)
}

func absTo(dst, v []float64) {
	clear(dst[len(v):])
	for i, value := range v {
		dst[i] = math.Abs(value)
	}
}
