package strategy

import "github.com/extragrad/extragrad/internal/linalg/linear"

// The layers decide by a model of cost and never by the clock, so that a run
// repeats exactly. The unit is one entry of a dense product, about 0.1 ns.
const (
	coordinateCost = 150  // the vector work of an iteration, per coordinate
	iterationCost  = 5000 // the rest of an iteration
	lookupCost     = 80   // one call of At
)

// dense reports whether the entries of m are nearly all stored.
func dense(m linear.Matrix) bool {
	if saddle, ok := m.(linear.Partitioned); ok {
		_, m, _ = saddle.Blocks()
	}
	rows, cols := m.Dims()
	return 2*float64(m.Entries()) >= float64(rows)*float64(cols)
}

func (a affine) productCost() float64 {
	if dense(a.m) {
		return float64(a.m.Entries())
	}
	return linear.SparseWork * float64(a.m.Entries())
}

// stepCost is that of an iteration, which passes over the matrix twice.
func (a affine) stepCost() float64 {
	return 2*a.productCost() + vectorCost(len(a.q))
}

// vectorCost is that of an iteration apart from F.
func vectorCost(n int) float64 { return coordinateCost*float64(n) + iterationCost }

// solveCost is that of solving a dense system of order n.
func solveCost(order int) float64 {
	n := float64(order)
	return n * n * n / 3
}
