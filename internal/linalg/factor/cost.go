package factor

import (
	"math"
	"unsafe"

	"github.com/extragrad/extragrad/internal/linalg/memory"
	"github.com/extragrad/extragrad/internal/linalg/ordering"
)

// The work of the steps of a symmetric factorisation, in the unit of Cost. They are
// fitted to the timings of this package's benchmarks.
const (
	frontWork       = 1800 // to set up a front
	pivotWork       = 650
	panelEntryWork  = 12
	updateEntryWork = 22 // to clear it, and add it to the parent's front
	entryWork       = 40 // to fetch an entry of the matrix

	frontSolveWork, pivotSolveWork, indexSolveWork, entrySolveWork = 260, 110, 20, 8

	// Column by column, without fronts.
	columnWork, columnEntryWork, scatteredWork = 80, 35, 9
	columnSolveWork, columnEntrySolveWork      = 65, 20

	// solvesPerFactorization weighs the two parts of a Cost where methods are compared.
	solvesPerFactorization = 4
)

// triangles is how many of them are computed and stored.
func (k Kind) triangles() float64 {
	if k.symmetric() {
		return 1
	}
	return 2
}

// frontCost is for a front with that many pivots, and that many rows below them.
func frontCost(width, below int, kind Kind) Cost {
	w, u := float64(width), float64(below)
	entries, multiplications := w*(w/2+u), w*(w*w/6+w*u/2+u*u/2)
	work := pivotWork*w + panelEntryWork*entries + updateEntryWork*u*u/2 + ordering.MultiplicationWork*multiplications
	return Cost{
		Factorize: frontWork + kind.triangles()*work,
		Solve:     frontSolveWork + pivotSolveWork*w + indexSolveWork*u + entrySolveWork*entries,
		Bytes:     int64(8 * w * (kind.triangles()*(w+u) + 1)),
	}
}

// leafCost is for one of the leaves, with that many entries below its diagonal.
func leafCost(below int32) Cost {
	u := float64(below)
	return Cost{
		Factorize: columnWork + columnEntryWork*u + scatteredWork*u*(u+1)/2,
		Solve:     columnSolveWork + columnEntrySolveWork*u,
		Bytes:     20 * int64(1+below),
	}
}

func (c *Cost) add(other Cost) {
	c.Factorize, c.Solve, c.Bytes = c.Factorize+other.Factorize, c.Solve+other.Solve, c.Bytes+other.Bytes
}

func (c Cost) total() float64 { return c.Factorize + solvesPerFactorization*c.Solve }

// admit fails if a cost is beyond the limits.
func (o *Options) admit(c Cost) error {
	if o.MaxWork > 0 && c.Factorize > o.MaxWork {
		return ErrTooCostly
	}
	if o.MaxBytes > 0 && c.Bytes > o.MaxBytes {
		return ErrTooLarge
	}
	return requireMemory(c.Bytes)
}

// anyContainer has room for that many bytes, so a small problem reads no file.
const anyContainer = 64 << 20

func requireMemory(bytes int64) error {
	if bytes > anyContainer && bytes > memory.ContainerLimit()/4*3 { // The problem needs room too.
		return ErrTooLarge
	}
	if bytes < 0 || bytes > math.MaxInt/2 || memory.Require(int(bytes)) != nil {
		return ErrTooLarge
	}
	return nil
}

// hugeEntries fill a few huge pages.
const hugeEntries = 1 << 19

// allocate returns n zeros. Faulting in small pages would take as long as factorising a plane grid.
func allocate(n int) []float64 {
	data := make([]float64, n)
	if n >= hugeEntries {
		memory.PreferHugePages(unsafe.Slice((*byte)(unsafe.Pointer(&data[0])), 8*n))
	}
	return data
}
