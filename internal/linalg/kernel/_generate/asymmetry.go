package main

import (
	"github.com/mmcloughlin/avo/operand"
)

// asymmetry transposes squares of four. Wider registers would only wait for memory.
func asymmetry(f *function) {
	f.instructionSet = avx2
	right, below, s := f.arrays["right"].base, f.arrays["below"].base, f.strides()
	sums, abs := several(groupRows, f.zero), f.abs()
	halves := func(row, col int) vector {
		x := f.vector()
		f.VMOVUPD(s.at(below, row, col), x.AsX())
		f.VINSERTF128(operand.U8(1), s.at(below, row+2, col), x, x)
		return x
	}
	next := f.GP64()
	f.countDown("square", groupRows, func() {
		// The rows are too short for the processor to see a stream, so ask for the next four.
		f.LEAQ(operand.Mem{Base: right, Index: s.one, Scale: groupRows}, next)
		for i := range groupRows {
			f.PREFETCHT0(s.at(next, i, 0))
		}
		for i := 0; i < groupRows; i += 2 {
			even, odd := halves(0, i), halves(1, i)
			for k, column := range []vector{f.binary(f.VUNPCKLPD, even, odd), f.binary(f.VUNPCKHPD, even, odd)} {
				f.VSUBPD(s.at(right, i+k, 0), column, column)
				f.addTo(sums[i+k], abs(column))
			}
		}
		f.ADDQ(operand.U8(8*groupRows), right)
		f.LEAQ(operand.Mem{Base: below, Index: s.one, Scale: groupRows}, below)
	})
	f.result(0, f.fold(f.addTo, sums...))
}
