package main

import (
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

const (
	// These are the kernel package's TileRows and TileCols; its tests hold them together.
	stripRows = 6
	stripCols = 8

	// depthUnroll keeps the loop's own instructions from crowding out the multiplications.
	depthUnroll = 4
)

func packStrip(f *function) {
	weights, dst, src := f.arrays["weights"].base, f.arrays["dst"].base, f.arrays["src"].base
	stride, width, count := f.bytes("stride"), f.bytes("width"), f.Load(f.Param("src").Len(), f.GP64())
	var masks []reg.Register
	for v := range stripCols / f.lanes {
		masks = append(masks, f.maskAfter(count, v))
	}
	f.countDown("row", 1, func() {
		weight := f.broadcast(operand.Mem{Base: weights})
		f.PREFETCHT0(operand.Mem{Base: src, Disp: 2 * 8 * stripCols})
		for v, mask := range masks {
			x := f.loadFrom(operand.Mem{Base: src, Disp: 8 * v * f.lanes}, mask)
			f.VMOVUPD(f.mul(weight, x), operand.Mem{Base: dst, Disp: 8 * v * f.lanes})
		}
		f.ADDQ(operand.U8(8), weights)
		f.ADDQ(stride, src)
		f.ADDQ(width, dst)
	})
}

// subtractTiles sums the products in registers while the tile of C is on its way from memory.
func subtractTiles(f *function) {
	c, b, rows, strips := f.arrays["c"].base, f.arrays["b"].base, f.strides(), strides{f.integer("depth"), f.GP64()}
	f.SHLQ(operand.U8(6), strips.one) // A row of a strip has 64 bytes.
	f.LEAQ(operand.Mem{Base: strips.one, Index: strips.one, Scale: 2}, strips.three)
	widest := map[instructionSet]int{avx512: 4, avx2: 2}[f.instructionSet]
	f.acrossRow(widest, func(name string, masks []reg.Register) {
		n, lower := len(masks), f.GP64()
		f.LEAQ(rows.at(c, 3, 0), lower)
		inC := func(i, col int) operand.Mem { return rows.at([]reg.Register{c, lower}[i/3], i%3, col) }
		for i := range stripRows {
			for col := 0; col < n*f.lanes; col += stripCols {
				f.PREFETCHT0(inC(i, col))
			}
			f.PREFETCHT0(inC(i, n*f.lanes-1))
		}
		sums := f.tileProducts(name, n, f.copyOf(b), strips, masks[n-1] == nil)
		height := f.integer("rows")
		for i := range stripRows {
			if i > 0 {
				f.CMPQ(height, operand.U8(i))
				f.JLE(operand.LabelRef(name + "_stored"))
			}
			for v, mask := range masks {
				to := inC(i, v*f.lanes)
				f.storeTo(to, mask, f.sub(f.loadFrom(to, mask), sums[i*n+v]))
			}
		}
		f.Label(name + "_stored")
		if masks[n-1] == nil {
			f.ADDQ(operand.U32(8*n*f.lanes), c)
			f.LEAQ(operand.Mem{Base: b, Index: strips.one, Scale: uint8(n * f.lanes / stripCols)}, b)
		}
	})
}

// tileProducts returns A'B row by row, for n registers' worth of the columns of B.
func (f *function) tileProducts(name string, n int, b reg.Register, strips strides, unroll bool) []vector {
	a, depth, sums := f.copyOf(f.arrays["a"].base), f.integer("depth"), several(stripRows*n, f.zero)
	steps := func(count int) func() {
		return func() {
			for k := range count {
				row := make([]vector, n)
				for v := range row {
					row[v] = f.loadFrom(strips.at(b, v*f.lanes/stripCols, k*stripCols+v*f.lanes%stripCols), nil)
				}
				for i := range stripRows {
					factor := f.broadcast(operand.Mem{Base: a, Disp: 8 * (k*stripRows + i)})
					for v, x := range row {
						f.addProduct(sums[i*n+v], x, factor)
					}
				}
			}
			f.ADDQ(operand.U32(8*count*stripRows), a)
			f.ADDQ(operand.U32(8*count*stripCols), b)
		}
	}
	if unroll {
		f.repeat(name+"_unrolled", depth, depthUnroll, steps(depthUnroll))
	}
	f.repeat(name+"_step", depth, 1, steps(1))
	return sums
}

func subtractRows(f *function) {
	dst, a, stride := f.arrays["dst"].base, f.arrays["a"].base, f.bytes("stride")
	f.acrossRow(chains, func(name string, masks []reg.Register) {
		at := func(base reg.Register, v int) operand.Mem { return operand.Mem{Base: base, Disp: 8 * v * f.lanes} }
		sums := make([]vector, len(masks))
		for v, mask := range masks {
			sums[v] = f.loadFrom(at(dst, v), mask)
		}
		row, weights := f.copyOf(a), f.copyOf(f.arrays["weights"].base)
		f.repeat(name+"_row", f.Load(f.Param("weights").Len(), f.GP64()), 1, func() {
			weight := f.broadcast(operand.Mem{Base: weights})
			for v, mask := range masks {
				f.VFNMADD231PD(weight, f.loadFrom(at(row, v), mask), sums[v])
			}
			f.ADDQ(operand.U8(8), weights)
			f.ADDQ(stride, row)
		})
		for v, mask := range masks {
			f.storeTo(at(dst, v), mask, f.mul(f.scalars["scale"], sums[v]))
		}
		f.ADDQ(operand.U32(8*chains*f.lanes), dst)
		f.ADDQ(operand.U32(8*chains*f.lanes), a)
	})
}

func addAbsProduct(f *function) {
	abs := f.abs()
	f.each(1, func(int) {
		f.set("dst", f.add(f.at("dst"), abs(f.mul(f.mul(f.scalars["a"], f.at("x")), f.at("y")))))
	})
}
