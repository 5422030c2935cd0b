//go:build mpi

package mpi

type task int

const (
	taskStop task = iota
	taskOpen
	taskEntry
	taskMul
	taskMulT
	taskMulBoth
	taskAbsSums
	taskAbsMax
)

// An order tells the ranks what to do next.
type order struct {
	task     task
	matrix   int // counted in the order of opening
	threads  int
	row, col int     // for taskEntry
	shift    float64 // for taskAbsSums
}

const orderLength = 6

func (o order) encode() [orderLength]float64 {
	return [...]float64{float64(o.task), float64(o.matrix), float64(o.threads), float64(o.row), float64(o.col), o.shift}
}

func decode(w [orderLength]float64) order {
	return order{task(w[0]), int(w[1]), int(w[2]), int(w[3]), int(w[4]), w[5]}
}
