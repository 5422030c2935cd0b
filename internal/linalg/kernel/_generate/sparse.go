package main

import (
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// The sparse loops are scalar, since gathers are no faster. What they have over
// their twins is the prefetch, and no bounds checks.

func element(base, index reg.Register, size uint8) operand.Mem {
	return operand.Mem{Base: base, Index: index, Scale: size}
}

// eachRow emits a loop over the first parameter, which is not empty. The body may jump to "next".
func (f *function) eachRow(body func(i reg.Register)) {
	n, i := f.Load(f.ParamIndex(0).Len(), f.GP64()), f.GP64()
	f.XORQ(i, i)
	f.Label("row")
	body(i)
	f.Label("next")
	f.INCQ(i)
	f.CMPQ(i, n)
	f.JLT(operand.LabelRef("row"))
}

// eachEntry gives body each value of row i, and the element of dense in its column.
func (f *function) eachEntry(i reg.Register, dense string, body func(value, x operand.Mem)) {
	start, x := element(f.arrays["start"].base, i, 8), f.arrays[dense].base
	k, end, j := f.GP64(), f.GP64(), f.GP64()
	f.MOVQ(start, k)
	f.MOVQ(start.Offset(8), end)
	f.CMPQ(k, end)
	f.JGE(operand.LabelRef("next"))
	f.Label("entry")
	f.MOVLQSX(element(f.arrays["upcoming"].base, k, 4), j)
	f.PREFETCHT0(element(x, j, 8))
	f.MOVLQSX(element(f.arrays["index"].base, k, 4), j)
	body(element(f.arrays["values"].base, k, 8), element(x, j, 8))
	f.INCQ(k)
	f.CMPQ(k, end)
	f.JLT(operand.LabelRef("entry"))
}

func dotSparse(f *function) {
	sum, term := f.XMM(), f.XMM()
	f.eachRow(func(i reg.Register) {
		f.VXORPD(sum, sum, sum)
		f.eachEntry(i, "v", func(value, x operand.Mem) {
			f.VMOVSD(x, term)
			f.VMULSD(value, term, term)
			f.VADDSD(term, sum, sum)
		})
		dst := element(f.arrays["dst"].base, i, 8)
		f.VFMADD213SD(dst, f.scalars["alpha"].AsX(), sum)
		f.VMOVSD(sum, dst)
	})
}

func addSparse(f *function) {
	weight, sum, bits := f.XMM(), f.XMM(), f.GP64()
	f.eachRow(func(i reg.Register) {
		u := element(f.arrays["u"].base, i, 8)
		f.MOVQ(u, bits)
		f.ADDQ(bits, bits) // Drops the sign.
		f.JZ(operand.LabelRef("next"))
		f.VMULSD(u, f.scalars["alpha"].AsX(), weight)
		f.eachEntry(i, "dst", func(value, x operand.Mem) {
			f.VMOVSD(x, sum)
			f.VFMADD231SD(value, weight, sum)
			f.VMOVSD(sum, x)
		})
	})
}
