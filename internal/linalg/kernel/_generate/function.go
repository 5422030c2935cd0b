package main

import (
	"go/token"
	"go/types"

	"github.com/mmcloughlin/avo/attr"
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/gotypes"
	"github.com/mmcloughlin/avo/ir"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

type instructionSet struct {
	path  string
	lanes int // float64s in a register.
}

var (
	avx512 = instructionSet{"avx512", 8}
	avx2   = instructionSet{"avx2", 4}
)

type vector = reg.VecVirtual

// function emits one variant of a loop for one instruction set.
type function struct {
	*build.Context
	instructionSet
	variant

	// The parameters by name: where each slice begins, and each float64 in all lanes.
	arrays  map[string]array
	scalars map[string]vector

	// The place in the loop: element index + offset, under mask in the tail.
	index      reg.Register
	offset     int
	mask       reg.Register
	singleMask reg.Register // AVX2 needs another for float32.
}

// array is the start of a run of numbers.
type array struct {
	base reg.Register
	size int
}

func begin(ctx *build.Context, set instructionSet, v variant) *function {
	f := &function{Context: ctx, instructionSet: set, variant: v, arrays: map[string]array{}, scalars: map[string]vector{}}
	signature, err := gotypes.ParseSignatureInPackage(kernelPackage(), "func"+v.signature)
	if err != nil {
		panic(err)
	}
	f.Function(v.symbol(set.path))
	f.Attributes(attr.NOSPLIT)
	f.Signature(signature)
	for _, name := range v.params {
		param := f.Param(name)
		if _, err := param.Base().Resolve(); err == nil {
			f.arrays[name] = array{f.Load(param.Base(), f.GP64()), f.elementSize(name)}
		} else if basic, _ := param.Resolve(); basic.Type.Kind() == types.Float64 {
			f.scalars[name] = f.broadcast(basic.Addr)
		}
	}
	return f
}

// kernelPackage declares the type group. Its layout comes from go_asm.h.
func kernelPackage() *types.Package {
	pkg := types.NewPackage("kernel", "kernel")
	name := types.NewTypeName(token.NoPos, pkg, "group", nil)
	types.NewNamed(name, types.NewStruct(nil, nil), nil)
	pkg.Scope().Insert(name)
	return pkg
}

func (f *function) elementSize(name string) int {
	if f.single && name == "a" {
		return 4
	}
	return 8
}

// each emits a loop over the elements of the first parameter. The main part does
// unroll registers a turn, and tells body which; the tail does one under a mask.
func (f *function) each(unroll int, body func(turn int)) {
	n, end := f.Load(f.ParamIndex(0).Len(), f.GP64()), f.GP64()
	f.index = f.GP64()
	f.XORQ(f.index, f.index)
	f.MOVQ(n, end)
	f.ANDQ(operand.I8(-unroll*f.lanes), end)
	f.JZ(operand.LabelRef("tail"))

	f.alignedLabel("whole")
	for turn := range unroll {
		f.offset = turn * f.lanes
		body(turn)
	}
	f.offset = 0
	f.ADDQ(operand.U8(unroll*f.lanes), f.index)
	f.CMPQ(f.index, end)
	f.JLT(operand.LabelRef("whole"))

	f.Label("tail")
	f.MOVQ(n, end)
	f.SUBQ(f.index, end)
	f.JLE(operand.LabelRef("done"))
	f.maskFirst(end)
	body(0)
	f.mask = nil
	if unroll > 1 {
		f.ADDQ(operand.U8(f.lanes), f.index)
		f.JMP(operand.LabelRef("tail"))
	}
	f.Label("done")
}

// alignedLabel begins a hot loop, whose speed should not depend on where the linker puts it.
func (f *function) alignedLabel(name string) {
	f.Instruction(&ir.Instruction{Opcode: "PCALIGN", Operands: []operand.Op{operand.U8(64)}})
	f.Label(name)
}

// maskFirst limits loads and stores to the first count lanes, for count < 256.
func (f *function) maskFirst(count reg.GPVirtual) {
	if f.instructionSet == avx512 {
		bits := f.GP32()
		f.mask = f.K()
		f.MOVL(operand.U32(0xff), bits)
		f.BZHIL(count.As32(), bits, bits)
		f.KMOVW(bits, f.mask)
		return
	}
	counts, lanes := f.YMM(), f.XMM()
	f.mask, f.singleMask = f.YMM(), lanes
	f.VMOVQ(count, counts.AsX())
	f.VPBROADCASTD(counts.AsX(), counts.AsX())
	f.VPMOVZXBD(operand.NewDataAddr(operand.Symbol{Name: "·laneNumbers"}, 0), lanes)
	f.VPCMPGTD(lanes, counts.AsX(), lanes)
	f.VPMOVSXDQ(lanes, f.mask)
}

func (f *function) address(a array) operand.Mem {
	return operand.Mem{Base: a.base, Index: f.index, Scale: uint8(a.size), Disp: f.offset * a.size}
}

// at loads the current elements of a slice parameter.
func (f *function) at(name string) vector { return f.load(f.arrays[name]) }

// load widens float32, and gives zeros in the lanes outside the mask.
func (f *function) load(a array) vector {
	from := f.address(a)
	if a.size == 8 {
		return f.loadFrom(from, f.mask)
	}
	x := f.vector()
	switch {
	case f.mask == nil:
		f.VCVTPS2PD(from, x)
	case f.instructionSet == avx512:
		f.VCVTPS2PD_Z(from, f.mask, x)
	default:
		f.VMASKMOVPS(from, f.singleMask, x.AsX())
		f.VCVTPS2PD(x.AsX(), x)
	}
	return x
}

// set stores x in the current elements of a slice parameter.
func (f *function) set(name string, x vector) { f.storeTo(f.address(f.arrays[name]), f.mask, x) }

// loadFrom reads the lanes of a mask, or all if it is nil, and gives zeros in the others.
func (f *function) loadFrom(from operand.Mem, mask reg.Register) vector {
	x := f.vector()
	switch {
	case mask == nil:
		f.VMOVUPD(from, x)
	case f.instructionSet == avx512:
		f.VMOVUPD_Z(from, mask, x)
	default:
		f.VMASKMOVPD(from, mask, x)
	}
	return x
}

func (f *function) storeTo(to operand.Mem, mask reg.Register, x vector) {
	switch {
	case mask == nil:
		f.VMOVUPD(x, to)
	case f.instructionSet == avx512:
		f.VMOVUPD(x, mask, to)
	default:
		f.VMASKMOVPD(x, mask, to)
	}
}

// setSingle is set for a slice of float32.
func (f *function) setSingle(name string, x vector) {
	to, half := f.address(array{f.arrays[name].base, 4}), x.AsY()
	if f.instructionSet == avx512 {
		f.VCVTPD2PS(x, half)
	} else {
		half = x.AsX()
		f.VCVTPD2PSY(x, half)
	}
	switch {
	case f.mask == nil:
		f.VMOVUPS(half, to)
	case f.instructionSet == avx512:
		f.VMOVUPS(half, f.mask, to)
	default:
		f.VMASKMOVPS(half, f.singleMask, to)
	}
}

// result returns the first lane of x as the i-th result.
func (f *function) result(i int, x vector) {
	to, err := f.ReturnIndex(i).Resolve()
	if err != nil {
		panic(err)
	}
	f.VMOVSD(x.AsX(), to.Addr)
}
