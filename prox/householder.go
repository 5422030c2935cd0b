package prox

import (
	"context"
	"math"
	"slices"

	"github.com/extragrad/extragrad/internal/linalg/kernel"
	"github.com/extragrad/extragrad/internal/linalg/linear"
)

// The orthogonal reductions are written out here, after Golub and Van Loan's "Matrix
// Computations", because LAPACK's cannot be interrupted.

type block = kernel.Block[float64]

// normalize scales v to length one, unless it is zero, and returns the old length.
func normalize(v []float64) float64 {
	length := kernel.Norm(v)
	if length > 0 {
		for i := range v {
			v[i] /= length
		}
	}
	return length
}

// reflection is I - factor vv'.
type reflection struct {
	v      []float64
	factor float64
}

// reflectionOf takes x over, and returns what maps it to a multiple of the first axis.
func reflectionOf(x []float64) reflection {
	if kernel.MaxAbs(x[1:]) == 0 {
		return reflection{v: x}
	}
	first, image := x[0], -math.Copysign(kernel.Norm(x), x[0])
	for i := range x {
		x[i] /= first - image
	}
	x[0] = 1
	return reflection{x, (image - first) / image}
}

// applyRight reflects the last columns of each row of a.
func (r reflection) applyRight(a block) {
	for i := 0; i < a.Rows && r.factor != 0; i++ {
		row := a.Row(i)[a.Cols-len(r.v):]
		kernel.Combine2(row, 1, row, -r.factor*kernel.Dot(r.v, row), r.v)
	}
}

// applyLeft reflects the last rows of each column of a.
func (r reflection) applyLeft(a block, scratch []float64) {
	a, scratch = a.Slice(a.Rows-len(r.v), a.Rows), scratch[:a.Cols]
	clear(scratch)
	kernel.AddMulT(scratch, r.factor, a, r.v)
	for i, weight := range r.v {
		kernel.Combine2(a.Row(i), 1, a.Row(i), -weight, scratch)
	}
}

// rowSpace returns an orthonormal basis of the span of the rows of a, and for each
// of its vectors the row that brought it in. So rows[k] is a combination of the first
// k+1. The scale of a row has no say in whether it counts as dependent.
func rowSpace(ctx context.Context, a block) (basis block, rows []int, err error) {
	m, n := a.Rows, a.Cols
	rest, rows := newBlock(m, n), linear.Indices(m)
	for i := range m {
		copy(rest.Row(i), a.Row(i))
		normalize(rest.Row(i))
	}
	var reflections []reflection
	for k, longest := 0, longestRow(rest, 0, reflection{}); k < min(m, n); k++ {
		if err := ctx.Err(); err != nil {
			return basis, nil, err
		}
		x := slices.Clone(rest.Row(longest)[k:])
		if kernel.Norm(x) <= rounding(m+n) {
			break
		}
		copy(rest.Row(longest), rest.Row(k))
		rows[k], rows[longest] = rows[longest], rows[k]
		reflections = append(reflections, reflectionOf(x))
		longest = longestRow(rest, k+1, reflections[k])
	}
	basis = newBlock(len(reflections), n)
	for k, r := range slices.Backward(reflections) {
		if err := ctx.Err(); err != nil {
			return basis, nil, err
		}
		basis.Row(k)[k] = 1
		r.applyRight(basis.Slice(k, basis.Rows))
	}
	return basis, rows[:basis.Rows], nil
}

// longestRow reflects the rows from k on, and returns the one that is longest from column k on.
func longestRow(a block, k int, r reflection) (longest int) {
	most := -1.0
	for i := k; i < a.Rows; i++ {
		r.applyRight(a.Slice(i, i+1))
		if length := kernel.Norm(a.Row(i)[k:]); length > most {
			longest, most = i, length
		}
	}
	return longest
}

// hessenberg returns H = BMB', and turns the orthonormal rows of B within their span
// so that H is upper Hessenberg. Its entries below the subdiagonal are to be read as zero.
func hessenberg(ctx context.Context, m, basis block) (h block, err error) {
	rank, scratch := basis.Rows, make([]float64, m.Cols)
	h = newBlock(rank, rank)
	for i := range rank {
		if err := ctx.Err(); err != nil {
			return h, err
		}
		if rank == m.Cols { // The axes are a basis that costs neither time nor digits.
			copy(h.Row(i), m.Row(i))
			clear(basis.Row(i))
			basis.Row(i)[i] = 1
			continue
		}
		clear(scratch)
		kernel.AddMulT(scratch, 1, m, basis.Row(i))
		kernel.AddMul(h.Row(i), 1, basis, scratch)
	}
	column := make([]float64, rank)
	for k := range rank - 2 {
		if err := ctx.Err(); err != nil {
			return h, err
		}
		for i := range column {
			column[i] = h.Row(i)[k]
		}
		r := reflectionOf(column[k+1:])
		r.applyLeft(h.Part(0, k, rank, rank-k), scratch)
		r.applyRight(h)
		r.applyLeft(basis, scratch)
	}
	return h, nil
}
