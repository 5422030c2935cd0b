//go:build !noasm

package kernel

import "golang.org/x/sys/cpu"

// laneNumbers is what the AVX2 loops compare with a length to mask their tails.
var laneNumbers = [4]uint8{0, 1, 2, 3} //nolint:unused // The assembly reads it.

func supported() []path {
	switch x := &cpu.X86; {
	case !x.HasAVX2 || !x.HasFMA:
		return []path{plain}
	case x.HasAVX512F && x.HasAVX512DQ && x.HasAVX512VL && x.HasBMI2:
		return []path{avx512, avx2, plain}
	}
	return []path{avx2, plain}
}
