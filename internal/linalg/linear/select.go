package linear

import (
	"math"
	"slices"

	"github.com/extragrad/extragrad/internal/linalg/kernel"
	"github.com/extragrad/extragrad/internal/linalg/parallel"
)

// singleRange bounds the binary exponent of the largest entry of a float32 copy
// that needs no scale. Entries 2^-90 times smaller still keep all their digits.
const singleRange = 32

// headroom times its size is set aside for a float32 copy, so that a larger one can
// replace it. Pages that are never touched cost nothing.
const headroom = 2

// source describes a dense copy to be made.
type source struct {
	rows, cols int
	upper      bool // Only the upper triangle is wanted.

	most  int       // The room that the largest selection would take in float32.
	spare []float32 // Storage that may be overwritten.

	// row returns row i from column first on, in buffer or in place.
	row func(buffer []float64, i, first int) []float64
}

func (d *dense[T]) Select(s Selection, pool *parallel.Pool) Matrix {
	return d.selection(s).copied(s.Single, pool)
}

func (d *dense[T]) selection(s Selection) source {
	rows, cols := orAll(s.Rows, d.Rows), orAll(s.Cols, d.Cols)
	row := func(buffer []float64, i, first int) []float64 {
		from := d.Row(rows[i])
		if wide, ok := any(from).([]float64); ok && len(cols) == d.Cols {
			return wide[first:]
		}
		gather(buffer, d.scale, from, cols[first:])
		return buffer
	}
	most := d.Rows * strideFor[float32](d.Cols)
	return source{rows: len(rows), cols: len(cols), most: most, spare: singleStorage(s.Replaces), row: row}
}

// singleStorage returns the storage of m, if it is a float32 copy.
func singleStorage(m Matrix) []float32 {
	switch m := m.(type) {
	case *dense[float32]:
		return m.Data
	case *triangle[float32]:
		return m.upper.Data
	}
	return nil
}

// GatherRow sets dst[k] to the entry of m in row i and column cols[k].
func GatherRow(dst []float64, m Matrix, i int, cols []int) {
	v := viewOf(m)
	if d, ok := v.of.(*dense[float64]); ok && !v.transposed {
		gather(dst, v.sign, d.Row(i), cols)
		return
	}
	for k, j := range cols {
		dst[k] = m.At(i, j)
	}
}

func gather[T kernel.Float](dst []float64, scale float64, from []T, indices []int) {
	dst = dst[:len(indices)]
	for k, j := range indices {
		dst[k] = scale * float64(from[j])
	}
}

func (t *triangle[T]) Select(s Selection, pool *parallel.Pool) Matrix {
	from := t.upper.selection(s)
	from.upper = s.principal(t.upper.Rows)
	if !from.upper && !t.mirrored {
		from = entrywise(t, s)
	}
	return from.copied(s.Single, pool)
}

// entrywise describes a selection from any matrix, through At.
func entrywise(m entries, s Selection) source {
	r, c := m.Dims()
	rows, cols := orAll(s.Rows, r), orAll(s.Cols, c)
	row := func(buffer []float64, i, first int) []float64 {
		for k, j := range cols[first:] {
			buffer[k] = m.At(rows[i], j)
		}
		return buffer
	}
	return source{rows: len(rows), cols: len(cols), row: row}
}

// entries is the part of mat.Matrix that a copy needs.
type entries interface {
	Dims() (rows, cols int)
	At(i, j int) float64
}

// principal reports whether s takes the same rows as columns of a matrix of order n.
func (s Selection) principal(n int) bool {
	return slices.Equal(orAll(s.Rows, n), orAll(s.Cols, n))
}

func orAll(indices []int, n int) []int {
	if indices != nil {
		return indices
	}
	return Indices(n)
}

// Indices returns 0, 1, ..., n-1.
func Indices(n int) []int {
	all := make([]int, n)
	for i := range all {
		all[i] = i
	}
	return all
}

// copied makes the copy, in float32 if single is set.
func (from source) copied(single bool, pool *parallel.Pool) Matrix {
	if single {
		return shaped(from.narrowed(pool), from.upper)
	}
	d := newDense(from.rows, from.cols)
	from.eachRow(pool, func(i, first int, row []float64) { copy(d.Row(i)[first:], row) })
	return shaped(d, from.upper)
}

// narrowed makes a float32 copy. The rare matrix that needs a scale is copied
// twice, which saves all others a pass to find their largest entry.
func (from source) narrowed(pool *parallel.Pool) *dense[float32] {
	storage := from.spare
	if size := from.rows * strideFor[float32](from.cols); size > len(storage) {
		storage = aligned[float32](max(size, min(headroom*size, from.most)))
	}
	d := denseIn(storage, from.rows, from.cols)
	sizes := make([]float64, from.rows)
	fill := func(i, first int, row []float64) {
		sizes[i] = kernel.Narrow(d.Row(i)[first:], 1/d.scale, row)
	}
	from.eachRow(pool, fill)
	if _, exponent := math.Frexp(kernel.Max(sizes)); max(exponent, -exponent) > singleRange {
		const invertible = 1000 // Both 2^1000 and 2^-1000 are normal numbers.
		d.scale = math.Ldexp(1, min(max(exponent, -invertible), invertible))
		from.eachRow(pool, fill)
	}
	return d
}

func (from source) eachRow(pool *parallel.Pool, visit func(i, first int, row []float64)) {
	shards := pool.Shards(from.rows*from.cols, shardWork)
	pool.Run(shards, parallel.TaskFunc(func(shard int) {
		start, end := parallel.Span(from.rows, shard, shards)
		if from.upper {
			start, end = triangleSpan(from.rows, share{index: shard, of: shards})
		}
		buffer := make([]float64, from.cols)
		for i := start; i < end; i++ {
			first := 0
			if from.upper {
				first = i
			}
			visit(i, first, from.row(buffer[first:], i, first))
		}
	}))
}

func shaped[T kernel.Float](d *dense[T], upper bool) Matrix {
	if upper {
		return &triangle[T]{upper: d}
	}
	return d
}
