package kernel

import (
	"os"
	"testing"
	"unsafe"

	"golang.org/x/sys/unix"
)

// fenced returns a page of zeros that is followed by one that cannot be read.
func fenced[T any](t *testing.T) []T {
	size := os.Getpagesize()
	pages, err := unix.Mmap(-1, 0, 2*size, unix.PROT_READ|unix.PROT_WRITE, unix.MAP_ANON|unix.MAP_PRIVATE)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = unix.Munmap(pages) })
	if err := unix.Mprotect(pages[size:], unix.PROT_NONE); err != nil {
		t.Fatal(err)
	}
	return unsafe.Slice((*T)(unsafe.Pointer(&pages[0])), size/int(unsafe.Sizeof(*new(T))))
}

// A guard value shows a stray write. A stray read whose result is dropped shows
// only as a fault, at the end of a mapped file for instance.
func TestLoopsStopAtTheEndOfMemory(t *testing.T) {
	doubles, singles, indices := fenced[float64](t), fenced[float32](t), fenced[int32](t)
	onEveryPath(t, func(*testing.T) {
		for n := 1; n < longest; n++ {
			x := doubles[len(doubles)-n:]
			for _, loop := range loops {
				loop(&operands{dst: x, x: x, y: x, z: x, w: x, doubles: x, singles: singles[len(singles)-n:]})
			}
			last, packed := Block[float64]{x, 1, n, n}, make([]float64, longest+TileCols)
			PackRight(packed, last)
			SubtractTiles(last, packed, packed, 1)
			SubtractRows(x, last, x, 1)
			row := Sparse{[]int{0, n}, indices[len(indices)-n:], x, n}
			AddMulSparse(x, 1, row, x, 0, 1)
			AddMulTSparse(x, 1, row, []float64{1}, 0, 1)
		}
	})
}
