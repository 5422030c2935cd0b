package block

import (
	"fmt"
	"unsafe"

	"github.com/extragrad/extragrad/internal/linalg/memory"
)

type item interface{ int | int32 | float64 }

// Make returns n zeros. Unlike make, which ends the process, it returns an error
// if the system is known to refuse the memory.
func Make[T item](n int) ([]T, error) {
	const large = 4 << 20 // bytes; below this, asking the system costs more than it saves
	size := n * int(unsafe.Sizeof(T(0)))
	if size < large {
		return make([]T, n), nil
	}
	if !memory.Available(size) {
		return nil, fmt.Errorf("not enough memory: the matrix needs a further %d MiB", size>>20)
	}
	s := make([]T, n)
	memory.PreferHugePages(Bytes(s))
	return s, nil
}

// Bytes returns the memory of s.
func Bytes[T item](s []T) []byte {
	return unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(s))), len(s)*int(unsafe.Sizeof(T(0))))
}

// Grow returns s with room for n more items, on the way to the total that a
// header claims. Capacity stays within a constant factor of the data seen, so a
// false claim costs little, and a true one ends in a slice of just that size.
func Grow[T item](s []T, n, total int) ([]T, error) {
	const factor, least = 4, 1 << 12
	need := len(s) + n
	if need <= cap(s) {
		return s, nil
	}
	capacity := max(total, need)
	for capacity/factor >= max(need, least) {
		capacity /= factor
	}
	grown, err := Make[T](capacity)
	if err != nil {
		return nil, err
	}
	return grown[:copy(grown, s)], nil
}

// List collects an unknown number of items without moving them as it grows.
type List[T item] struct {
	full   [][]T
	last   []T
	length int
	err    error
}

// Add appends x. If memory runs out, Err and Slice say so.
func (l *List[T]) Add(x T) {
	const shortest, longest = 64, 1 << 20
	if len(l.last) == cap(l.last) {
		if l.err != nil {
			return
		}
		var chunk []T
		if chunk, l.err = Make[T](min(max(l.length, shortest), longest)); l.err != nil {
			return
		}
		l.full, l.last = append(l.full, l.last), chunk[:0]
	}
	l.last = append(l.last, x)
	l.length++
}

// Len returns the number of items.
func (l *List[T]) Len() int { return l.length }

// Err returns the error that made Add drop an item, if any.
func (l *List[T]) Err() error { return l.err }

// Slice returns the items and empties the list.
func (l *List[T]) Slice() ([]T, error) {
	if l.err != nil {
		return nil, l.err
	}
	s, err := Make[T](l.length)
	if err != nil {
		return nil, err
	}
	s = s[:0]
	for _, chunk := range append(l.full, l.last) {
		s = append(s, chunk...)
	}
	*l = List[T]{}
	return s, nil
}
