package linear

import (
	"unsafe"

	"github.com/extragrad/extragrad/internal/linalg/kernel"
	"github.com/extragrad/extragrad/internal/linalg/memory"
)

const (
	cacheLine = 64
	hugePage  = 2 << 20
)

// newDense returns a zero matrix.
func newDense(rows, cols int) *dense[float64] {
	return denseIn(aligned[float64](rows*strideFor[float64](cols)), rows, cols)
}

// NewBlock returns a zero matrix, stored as for the fastest products.
func NewBlock(rows, cols int) kernel.Block[float64] { return newDense(rows, cols).Block }

// denseIn lays a matrix out in aligned storage, which may be longer than it needs.
func denseIn[T kernel.Float](storage []T, rows, cols int) *dense[T] {
	return &dense[T]{Block: kernel.Block[T]{Data: storage, Rows: rows, Cols: cols, Stride: strideFor[T](cols)}, scale: 1}
}

// strideFor returns the stride that begins each row on a cache line.
func strideFor[T kernel.Float](cols int) int {
	return roundUp(cols, cacheLine/int(unsafe.Sizeof(T(0))))
}

// aligned returns n zeros that share no cache line with anything else. A large
// array gets huge pages, since faulting in small ones costs more than filling them.
func aligned[T kernel.Float](n int) []T {
	size := int(unsafe.Sizeof(T(0)))
	boundary := cacheLine
	if n*size >= hugePage {
		boundary = hugePage
	}
	padded := roundUp(n, boundary/size)
	data := make([]T, padded+boundary/size)
	skip := int(-uintptr(unsafe.Pointer(&data[0]))%uintptr(boundary)) / size
	if boundary == hugePage {
		memory.PreferHugePages(unsafe.Slice((*byte)(unsafe.Pointer(&data[skip])), padded*size))
	}
	return data[skip : skip+n : skip+n]
}

func roundUp(n, multiple int) int { return (n + multiple - 1) / multiple * multiple }
