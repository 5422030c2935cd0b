package prox

import (
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/lapack/gonum"
	"gonum.org/v1/gonum/mat"

	"github.com/extragrad/extragrad/internal/linalg/kernel"
	"github.com/extragrad/extragrad/internal/linalg/linear"
)

// maxDenseEntries is a gigabyte of float64. A larger matrix would take hours to
// factorise, and is most likely a sparse one that does not fit in memory dense.
const maxDenseEntries = 1 << 27

// denseCopy returns a dense copy of a caller's matrix, whose entries are finite.
func denseCopy(m mat.Matrix) (*mat.Dense, error) {
	if linear.IsNil(m) {
		return nil, errors.New("the matrix is nil")
	}
	rows, cols := m.Dims()
	if rows <= 0 || cols <= 0 {
		return nil, errors.New("the matrix is empty")
	}
	if rows > maxDenseEntries/cols {
		return nil, fmt.Errorf("the matrix is %d x %d, too large to factorise: the limit is %d entries", rows, cols, maxDenseEntries)
	}
	dense := mat.DenseCopyOf(m)
	for i := range rows {
		if err := checkFinite(fmt.Sprintf("matrix[%d]", i), dense.RawRowView(i)); err != nil {
			return nil, err
		}
	}
	return dense, nil
}

// withWorkspace calls a LAPACK routine twice: to ask for the size of its
// workspace, and to run.
func withWorkspace(routine func(work []float64, size int)) {
	query := []float64{0}
	routine(query, -1)
	work := make([]float64, max(1, int(query[0])))
	routine(work, len(work))
}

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

// rowSpace returns an orthonormal basis of the span of the rows of a, and for each
// of its vectors the row that brought it in. So rows[k] is a combination of
// basis[:k+1]. The scale of a row has no say in whether it counts as dependent.
func rowSpace(a *mat.Dense) (basis [][]float64, rows []int) {
	unit := mat.DenseCopyOf(a)
	m, n := unit.Dims()
	for i := range m {
		normalize(unit.RawRowView(i))
	}
	qr := mat.DenseCopyOf(unit.T())
	raw, tau := qr.RawMatrix(), make([]float64, min(m, n))
	rows = make([]int, m)
	for i := range rows {
		rows[i] = -1 // free to be pivoted
	}
	withWorkspace(func(work []float64, size int) {
		gonum.Implementation{}.Dgeqp3(n, m, raw.Data, raw.Stride, rows, tau, work, size)
	})
	rank, noise := 0, rounding(m+n)
	for rank < len(tau) && math.Abs(qr.At(rank, rank)) > noise {
		rank++
	}
	withWorkspace(func(work []float64, size int) {
		gonum.Implementation{}.Dorgqr(n, rank, rank, raw.Data, raw.Stride, tau[:rank], work, size)
	})
	for k := range rank {
		basis = append(basis, mat.Col(nil, k, qr))
	}
	return basis, rows[:rank]
}

// coefficients sets dst[k] = <basis[k], v>.
func coefficients(dst []float64, basis [][]float64, v []float64) {
	for k, b := range basis {
		dst[k] = floats.Dot(b, v)
	}
}

// addCombination adds the sum of c[k] basis[k] to dst.
func addCombination(dst []float64, basis [][]float64, c []float64) {
	for k, b := range basis {
		floats.AddScaled(dst, c[k], b)
	}
}
