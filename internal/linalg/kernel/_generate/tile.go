package main

import (
	"fmt"

	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

const (
	// tileCols is the kernel package's constant; its tests hold the two together.
	tileCols = 24

	// tileVectors is how many registers of a tile's row fit beside the other rows under AVX2.
	tileVectors = 3
)

// strides addresses the rows of a group that lie a fixed distance apart.
type strides struct{ one, three reg.Register }

func (f *function) strides() strides {
	s := strides{f.Load(f.Param("stride"), f.GP64()), f.GP64()}
	f.SHLQ(operand.U8(3), s.one)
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
	f.countDown("square", groupRows, func() {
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

// subtractTile holds the tile in registers while the rows of U pass by.
func subtractTile(f *function) {
	c, s := f.arrays["c"].base, f.strides()
	for first := 0; first < tileCols; first += tileVectors * f.lanes {
		col := func(k int) int { return first + k%tileVectors*f.lanes }
		l, u := f.GP64(), f.GP64()
		f.MOVQ(f.arrays["l"].base, l)
		f.MOVQ(f.arrays["u"].base, u)
		tile, row := several(groupRows*tileVectors, f.vector), several(tileVectors, f.vector)
		for k, x := range tile {
			f.VMOVUPD(s.at(c, k/tileVectors, col(k)), x)
		}
		f.countDown(fmt.Sprint("from", first), 1, func() {
			for k, x := range row {
				f.VMOVUPD(s.at(u, 0, col(k)), x)
			}
			for i := range groupRows {
				factor := f.broadcast(s.at(l, i, 0))
				for k, x := range row {
					f.VFNMADD231PD(factor, x, tile[i*tileVectors+k])
				}
			}
			f.ADDQ(operand.U8(8), l)
			f.ADDQ(s.one, u)
		})
		for k, x := range tile {
			f.VMOVUPD(x, s.at(c, k/tileVectors, col(k)))
		}
	}
}
