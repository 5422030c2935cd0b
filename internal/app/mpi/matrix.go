//go:build mpi

package mpi

import (
	"gonum.org/v1/gonum/mat"

	"github.com/extragrad/extragrad/internal/linalg/linear"
	"github.com/extragrad/extragrad/internal/linalg/parallel"
)

// matrix is one rank's view of a spread matrix. Only rank 0 calls the methods of
// linear.Matrix. It is no Selector, since a copy need not fit on one rank.
type matrix struct {
	job                 *Job
	id                  int
	rows, cols, entries int
	parts               partition

	// own is this rank's rows, or nil if it has none.
	own           linear.Matrix
	first, height int

	// What a serving rank keeps between orders.
	bound   map[*parallel.Pool]*products
	scratch vectors
}

var _ linear.Matrix = (*matrix)(nil)

func (m *matrix) Dims() (rows, cols int) { return m.rows, m.cols }
func (m *matrix) T() mat.Matrix          { return linear.Transposed(m) }
func (m *matrix) Entries() int           { return m.entries }

// Check has nothing to do, since the readers refuse an entry that is not finite.
func (m *matrix) Check() error { return nil }

// At costs a round of messages.
func (m *matrix) At(i, j int) (x float64) {
	if i < 0 || i >= m.rows || j < 0 || j >= m.cols {
		panic(mat.ErrIndexOutOfRange)
	}
	o := order{task: taskEntry, matrix: m.id, row: i, col: j}
	m.job.command(o, func() { x = m.entry(o) })
	return x
}

func (m *matrix) entry(o order) float64 {
	x := []float64{0}
	if i := o.row - m.first; 0 <= i && i < m.height {
		x[0] = m.own.At(i, o.col)
	}
	m.job.reduce(x, false)
	return x[0]
}

// Bind returns products for which every rank uses as many threads as pool has.
func (m *matrix) Bind(pool *parallel.Pool) linear.Products { return m.bind(pool) }

func (m *matrix) bind(pool *parallel.Pool) *products {
	p := &products{matrix: m, threads: pool.Threads()}
	if m.own != nil {
		p.local = m.own.Bind(pool)
	}
	return p
}

// serve does this rank's part of a pass that rank 0 has ordered.
func (m *matrix) serve(o order, pool *parallel.Pool) {
	if m.bound == nil {
		m.bound = map[*parallel.Pool]*products{}
		m.scratch = vectors{
			rows: make([]float64, m.height), u: make([]float64, m.height),
			cols: make([]float64, m.cols), v: make([]float64, m.cols),
		}
	}
	if m.bound[pool] == nil {
		m.bound[pool] = m.bind(pool)
	}
	m.bound[pool].pass(o, m.scratch)
}
