package main

import (
	"fmt"

	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

func (f *function) integer(name string) reg.Register { return f.Load(f.Param(name), f.GP64()) }

// bytes loads a parameter that counts float64s.
func (f *function) bytes(name string) reg.Register {
	n := f.integer(name)
	f.SHLQ(operand.U8(3), n)
	return n
}

func (f *function) copyOf(from reg.Register) reg.GPVirtual {
	to := f.GP64()
	f.MOVQ(from, to)
	return to
}

// strides addresses the rows of a group that lie a fixed distance apart.
type strides struct{ one, three reg.Register }

func (f *function) strides() strides {
	s := strides{f.bytes("stride"), f.GP64()}
	f.LEAQ(operand.Mem{Base: s.one, Index: s.one, Scale: 2}, s.three)
	return s
}

func (s strides) at(base reg.Register, row, col int) operand.Mem {
	return [groupRows]operand.Mem{
		{Base: base},
		{Base: base, Index: s.one, Scale: 1},
		{Base: base, Index: s.one, Scale: 2},
		{Base: base, Index: s.three, Scale: 1},
	}[row].Offset(8 * col)
}

// countDown repeats body for each step elements of the first parameter, which is not empty.
func (f *function) countDown(label string, step int, body func()) {
	left := f.Load(f.ParamIndex(0).Len(), f.GP64())
	f.alignedLabel(label)
	body()
	f.SUBQ(operand.U8(step), left)
	f.JGT(operand.LabelRef(label))
}

// maskAfter returns the mask of what is left of count elements after some whole registers.
func (f *function) maskAfter(count reg.Register, registers int) reg.Register {
	left := f.GP64()
	f.LEAQ(operand.Mem{Base: count, Disp: -registers * f.lanes}, left)
	f.maskFirst(left)
	return f.mask
}

// acrossRow emits a pass over the first parameter in pieces of widest registers. The
// rest is one piece of as few as will do, whose last register has a mask. A whole piece
// must move its pointers on.
func (f *function) acrossRow(widest int, piece func(name string, masks []reg.Register)) {
	left := f.Load(f.ParamIndex(0).Len(), f.GP64())
	f.Label("whole")
	f.CMPQ(left, operand.U8(widest*f.lanes))
	f.JLT(operand.LabelRef(fmt.Sprint("rest", widest)))
	piece("whole", make([]reg.Register, widest))
	f.SUBQ(operand.U8(widest*f.lanes), left)
	f.JMP(operand.LabelRef("whole"))
	for n := widest; n > 0; n-- {
		name := fmt.Sprint("rest", n)
		f.Label(name)
		f.CMPQ(left, operand.U8((n-1)*f.lanes))
		f.JLE(operand.LabelRef(fmt.Sprint("rest", n-1)))
		piece(name, append(make([]reg.Register, n-1), f.maskAfter(left, n-1)))
		f.JMP(operand.LabelRef("rest0"))
	}
	f.Label("rest0")
}

// repeat emits a loop that takes step from a counter for as long as it has that much.
func (f *function) repeat(name string, counter reg.Register, step int, body func()) {
	f.CMPQ(counter, operand.U8(step))
	f.JLT(operand.LabelRef(name + "_end"))
	f.Label(name)
	body()
	f.SUBQ(operand.U8(step), counter)
	f.CMPQ(counter, operand.U8(step))
	f.JGE(operand.LabelRef(name))
	f.Label(name + "_end")
}
