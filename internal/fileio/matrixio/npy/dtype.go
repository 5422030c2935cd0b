package npy

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/extragrad/extragrad/internal/fileio/matrixio/block"
)

// dtype is the type of an array's items.
type dtype struct {
	kind      byte // NumPy's letter: f, i, u, b, ...
	size      int  // in bytes
	bigEndian bool
}

// check returns an error unless the items are real numbers.
func (d dtype) check() error {
	switch d.kind {
	case 'f':
		if d.size == 2 || d.size == 4 || d.size == 8 {
			return nil
		}
	case 'i', 'u', 'b':
		if d.size == 1 || d.size == 2 || d.size == 4 || d.size == 8 {
			return nil
		}
	case 'c':
		return errors.New("the array is complex; only real matrices are supported")
	case 'O':
		return errors.New("the array holds pickled Python objects; save it with astype(float), or with scipy.sparse.save_npz if it is sparse")
	case 'V':
		return errors.New("the array holds records; save a plain array of numbers")
	}
	return fmt.Errorf("items of type %c%d are not supported; save the array with astype(float)", d.kind, d.size)
}

// raw returns the place to read len(dst) items to: the end of dst's own memory,
// from where widen can convert them without overtaking itself.
func (d dtype) raw(dst []float64) []byte {
	return block.Bytes(dst)[(8-d.size)*len(dst):]
}

// widen converts the items in raw(dst) to float64.
func (d dtype) widen(dst []float64) {
	raw := d.raw(dst)
	if d.bigEndian {
		for item := range slices.Chunk(raw, d.size) {
			slices.Reverse(item)
		}
	}
	switch {
	case d.kind == 'f' && d.size == 8 && binary.NativeEndian.Uint16([]byte{1, 0}) == 1:
	case d.kind == 'f' && d.size == 4:
		for k := range dst {
			dst[k] = float64(math.Float32frombits(binary.LittleEndian.Uint32(raw[4*k:])))
		}
	default:
		for k := range dst {
			dst[k] = d.value(raw[k*d.size:])
		}
	}
}

// value converts the little-endian item that starts raw.
func (d dtype) value(raw []byte) float64 {
	var bits uint64
	switch d.size {
	case 1:
		bits = uint64(raw[0])
	case 2:
		bits = uint64(binary.LittleEndian.Uint16(raw))
	case 4:
		bits = uint64(binary.LittleEndian.Uint32(raw))
	default:
		bits = binary.LittleEndian.Uint64(raw)
	}
	switch {
	case d.kind == 'i':
		unused := 64 - 8*d.size
		return float64(int64(bits<<unused) >> unused)
	case d.kind != 'f':
		return float64(bits)
	case d.size == 2:
		return half(bits)
	}
	return math.Float64frombits(bits)
}

// half converts an IEEE 754 binary16.
func half(bits uint64) float64 {
	exponent, fraction := int(bits>>10&31), float64(bits&1023)
	var x float64
	switch {
	case exponent == 0:
		x = math.Ldexp(fraction, -24)
	case exponent < 31:
		x = math.Ldexp(1024+fraction, exponent-25)
	case fraction == 0:
		x = math.Inf(1)
	default:
		return math.NaN()
	}
	if bits>>15 == 1 {
		return -x
	}
	return x
}
