package main

import (
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// groupRows is built into the way that storeDots folds the sums.
const groupRows = 4

// prefetchBytes is how far ahead of a row its memory is asked for. On Zen 5 this
// gains a tenth in main memory; 512 bytes, or the next group's rows, gained nothing.
const prefetchBytes = 2048

const cacheLine = 64

// field addresses element k of an array in a group.
func field(g reg.Register, name string, k int) operand.Mem {
	return operand.Mem{Symbol: operand.Symbol{Name: "group_" + name}, Base: g, Disp: 8 * k}
}

// groupOf returns the address of the parameter rows, and where its rows begin in a.
func groupOf(f *function) (g reg.Register, rows [groupRows]array) {
	g, a := f.Load(f.Param("rows"), f.GP64()), f.arrays["a"]
	for k := range rows {
		rows[k] = array{f.GP64(), a.size}
		f.MOVQ(field(g, "start", k), rows[k].base)
		f.LEAQ(operand.Mem{Base: a.base, Index: rows[k].base, Scale: uint8(a.size)}, rows[k].base)
	}
	return g, rows
}

// rowProducts reads the rows of a group once, for their inner products with v,
// for their weighted sum into dst, or for both.
func rowProducts(f *function, dots, combine bool) {
	g, rows := groupOf(f)
	var sums, weights [groupRows]vector
	for k := range rows {
		if dots {
			sums[k] = f.zero()
		}
		if combine {
			weights[k] = f.broadcast(field(g, "weight", k))
		}
	}
	turns, prefetch := prefetcher(f, rows, field(g, "next", 0), dots && combine && rows[0].size == 8)
	f.each(turns, func(turn int) {
		prefetch(turn)
		var v, dst vector
		if dots {
			v = f.at("v")
		}
		if combine {
			dst = f.at("dst")
		}
		for k, row := range rows {
			entries := f.load(row)
			if dots {
				f.addProduct(sums[k], entries, v)
			}
			if combine {
				f.addProduct(dst, entries, weights[k])
			}
		}
		if combine {
			f.set("dst", dst)
		}
	})
	if dots {
		storeDots(f, sums, field(g, "dot", 0))
	}
}

func summariseRows(f *function) {
	g, rows := groupOf(f)
	sums, largest, abs := several(groupRows, f.zero), several(groupRows, f.zero), f.abs()
	turns, prefetch := prefetcher(f, rows, field(g, "next", 0), false)
	f.each(turns, func(turn int) {
		prefetch(turn)
		columnSums, columnLargest := f.at("sums"), f.at("largest")
		for k, row := range rows {
			entries := f.load(row)
			f.addTo(sums[k], entries)
			f.addTo(columnSums, entries)
			sizes := abs(entries)
			f.raiseFinite(largest[k], sizes)
			f.raiseFinite(columnLargest, sizes)
		}
		f.set("sums", columnSums)
		f.set("largest", columnLargest)
	})
	storeDots(f, [groupRows]vector(sums), field(g, "dot", 0))
	for k, x := range largest {
		f.VMOVSD(f.fold(f.raiseFinite, x).AsX(), field(g, "largest", k))
	}
}

// prefetcher returns how many registers a loop should take in one pass, and what emits
// the prefetches of each. They run ahead along the rows, and from their end go on with
// the next group, which lies next elements on.
//
// With AVX2 a pass is a cache line: a prefetch for each register would take as many
// slots as the loads themselves. The exception is the pass for both products in float64,
// which on Zen 3 reads main memory a tenth faster with one for every register.
func prefetcher(f *function, rows [groupRows]array, next operand.Mem, everyRegister bool) (turns int, emit func(turn int)) {
	if turns = 1; f.instructionSet == avx2 && !everyRegister {
		turns = cacheLine / (f.lanes * rows[0].size)
	}
	end, ahead := f.Load(f.ParamIndex(0).Len(), f.GP64()), f.GP64()
	f.ANDQ(operand.I8(-turns*f.lanes), end)
	f.MOVQ(operand.U32(prefetchBytes/rows[0].size), ahead)
	f.CMPQ(ahead, end)
	f.CMOVQGT(end, ahead)
	return turns, func(turn int) {
		if f.mask != nil || turn > 0 {
			return
		}
		f.CMPQ(ahead, end)
		f.CMOVQEQ(next, ahead)
		for _, row := range rows {
			f.PREFETCHT0(element(row.base, ahead, uint8(row.size)))
		}
		f.ADDQ(operand.U8(turns*f.lanes), ahead)
	}
}

// storeDots folds four sums side by side.
func storeDots(f *function, sums [groupRows]vector, to operand.Mem) {
	spare := f.YMM()
	if f.instructionSet == avx512 {
		for _, sum := range sums {
			f.VEXTRACTF64X4(operand.U8(1), sum, spare)
			f.VADDPD(spare, sum.AsY(), sum.AsY())
		}
	}
	first, second := sums[0].AsY(), sums[2].AsY()
	f.VHADDPD(sums[1].AsY(), first, first)
	f.VHADDPD(sums[3].AsY(), second, second)
	f.VPERM2F128(operand.U8(0x21), second, first, spare)
	f.VBLENDPD(operand.U8(0xc), second, first, first)
	f.VADDPD(spare, first, first)
	f.VMOVUPD(first, to)
}

func absSumRow(f *function) {
	sums, abs, shift := several(chains/2, f.zero), f.abs(), f.scalars["shift"]
	f.each(len(sums), func(turn int) {
		size, cols := abs(f.sub(f.at("a"), shift)), f.at("cols")
		f.addProduct(sums[turn], size, f.at("v"))
		f.addProduct(cols, size, f.scalars["u"])
		f.set("cols", cols)
	})
	f.result(0, f.fold(f.addTo, sums...))
}

func absMaxRow(f *function) {
	largest, abs := several(chains/2, f.zero), f.abs()
	f.each(len(largest), func(turn int) {
		size, cols := abs(f.at("a")), f.at("cols")
		f.raiseFinite(largest[turn], f.mul(size, f.at("v")))
		f.raiseFinite(cols, f.mul(size, f.scalars["u"]))
		f.set("cols", cols)
	})
	f.result(0, f.fold(f.raiseFinite, largest...))
}
