package main

import (
	"math"

	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// predicate is the immediate of VCMPPD.
type predicate = operand.U8

const (
	equal     predicate = 0x00
	unordered predicate = 0x03
	atMost    predicate = 0x12
	above     predicate = 0x1e
)

func (f *function) vector() vector {
	if f.instructionSet == avx512 {
		return f.ZMM()
	}
	return f.YMM()
}

func (f *function) zero() vector {
	x := f.vector()
	f.VXORPD(x, x, x)
	return x
}

func (f *function) broadcast(from operand.Op) vector {
	x := f.vector()
	f.VBROADCASTSD(from, x)
	return x
}

func (f *function) constant(bits uint64) vector {
	word, x := f.GP64(), f.XMM()
	f.MOVQ(operand.U64(bits), word)
	f.VMOVQ(word, x)
	return f.broadcast(x)
}

func (f *function) one() vector { return f.constant(math.Float64bits(1)) }

// abs returns the function |x|, whose constant is loaded here, outside the loop.
func (f *function) abs() func(x vector) vector {
	unsigned := f.constant(math.MaxInt64)
	return func(x vector) vector { return f.binary(f.VANDPD, x, unsigned) }
}

func (f *function) binary(instruction func(...operand.Op), x, y vector) vector {
	z := f.vector()
	instruction(y, x, z)
	return z
}

func (f *function) add(x, y vector) vector { return f.binary(f.VADDPD, x, y) }
func (f *function) sub(x, y vector) vector { return f.binary(f.VSUBPD, x, y) }
func (f *function) mul(x, y vector) vector { return f.binary(f.VMULPD, x, y) }

// addTo, addProduct, raise and raiseFinite update an accumulator in place.

func (f *function) addTo(sum, x vector)           { f.VADDPD(x, sum, sum) }
func (f *function) addProduct(sum, x, y vector)   { f.VFMADD231PD(y, x, sum) }
func (f *function) raiseFinite(largest, x vector) { f.VMAXPD(largest, x, largest) }

// raise keeps a NaN from either side, where VMAXPD keeps only the accumulator's.
func (f *function) raise(largest, x vector) {
	f.raiseFinite(largest, x)
	f.replace(largest, f.compare(x, unordered, x), x)
}

func (f *function) compare(x vector, p predicate, y vector) reg.Register {
	var where reg.Register = f.YMM()
	if f.instructionSet == avx512 {
		where = f.K()
	}
	f.VCMPPD(p, y, x, where)
	return where
}

// replace sets x to y in the given lanes.
func (f *function) replace(x vector, where reg.Register, y vector) {
	if f.instructionSet == avx512 {
		f.VMOVAPD(y, where, x)
	} else {
		f.VBLENDVPD(where, y, x, x)
	}
}

// only returns x in the given lanes and zero in the others.
func (f *function) only(where reg.Register, x vector) vector {
	y := f.vector()
	if f.instructionSet == avx512 {
		f.VMOVAPD_Z(x, where, y)
	} else {
		f.VANDPD(where, x, y)
	}
	return y
}

// padded returns x, with filler in the lanes past the end of the slices.
func (f *function) padded(x, filler vector) vector {
	if f.mask == nil {
		return x
	}
	y := f.copy(filler)
	f.replace(y, f.mask, x)
	return y
}

func (f *function) copy(x vector) vector {
	y := f.vector()
	f.VMOVAPD(x, y)
	return y
}

// fold merges all lanes of the parts, and leaves the outcome in the first.
func (f *function) fold(merge func(into, x vector), parts ...vector) vector {
	x := parts[0]
	for _, part := range parts[1:] {
		merge(x, part)
	}
	swapped := f.vector()
	if f.instructionSet == avx512 {
		f.VSHUFF64X2(operand.U8(0x4e), x, x, swapped)
		merge(x, swapped)
		f.VSHUFF64X2(operand.U8(0xb1), x, x, swapped)
	} else {
		f.VPERM2F128(operand.U8(1), x, x, swapped)
	}
	merge(x, swapped)
	f.VPERMILPD(operand.U8(0x55), x, swapped)
	merge(x, swapped)
	return x
}

// several returns n registers, each made by create.
func several(n int, create func() vector) []vector {
	registers := make([]vector, n)
	for i := range registers {
		registers[i] = create()
	}
	return registers
}
