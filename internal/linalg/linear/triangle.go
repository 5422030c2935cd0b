package linear

import (
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/extragrad/extragrad/internal/linalg/kernel"
	"github.com/extragrad/extragrad/internal/linalg/parallel"
)

// triangle is a symmetric matrix read from the upper triangle of a dense one.
type triangle[T kernel.Float] struct {
	upper    *dense[T]
	mirrored bool // The lower triangle holds the same entries, and they are finite.
}

func (t *triangle[T]) Dims() (rows, cols int)            { return t.upper.Dims() }
func (t *triangle[T]) At(i, j int) float64               { return t.upper.At(min(i, j), max(i, j)) }
func (t *triangle[T]) T() mat.Matrix                     { return t }
func (t *triangle[T]) Entries() int                      { return t.upper.Rows * (t.upper.Rows + 1) / 2 }
func (t *triangle[T]) Bind(pool *parallel.Pool) Products { return bind(t, pool) }
func (t *triangle[T]) passes(*parallel.Pool) passes      { return t }
func (t *triangle[T]) work() (int, bool)                 { return t.Entries(), true }
func (t *triangle[T]) asSymmetric() (Matrix, bool)       { return t, true }
func (t *triangle[T]) mirrorsSizes() bool                { return true }

func (t *triangle[T]) Check() error {
	if t.mirrored {
		return nil
	}
	return t.upper.check(true)
}

// triangleSpan returns the rows of an upper triangle of order n that hold a
// share of its entries.
func triangleSpan(n int, s share) (start, end int) {
	if s.of == 1 {
		return 0, n
	}
	edge := func(index int) int {
		return n - int(float64(n)*math.Sqrt(float64(s.of-index)/float64(s.of)))
	}
	return edge(s.index), edge(s.index + 1)
}

func (t *triangle[T]) multiply(s share, right, left term) {
	right, left = t.upper.summary.multiply(s, right, left)
	start, end := triangleSpan(t.upper.Rows, s)
	a := kernel.Symmetric[T]{Block: t.upper.Block, Mirrored: t.mirrored}
	if right.wanted() {
		kernel.AddMulSymmetric(right.dst, t.upper.scale*right.factor, a, right.x, start, end)
	}
	if left.wanted() {
		kernel.AddMulSymmetric(left.dst, t.upper.scale*left.factor, a, left.x, start, end)
	}
}

func (t *triangle[T]) measure(s share, m magnitudes) {
	if t.upper.summary.measure(s, m) {
		return
	}
	start, end := triangleSpan(t.upper.Rows, s)
	for i := start; i < end; i++ {
		if !m.once {
			t.upper.measureRow(m, i, i)
		} else if diagonal := math.Abs(t.At(i, i)) * m.v[i]; m.largest {
			m.rows[i] = max(m.rows[i], diagonal)
		} else {
			m.rows[i] += diagonal
		}
		t.upper.measureRow(m.transposed(), i, i+1)
	}
}
