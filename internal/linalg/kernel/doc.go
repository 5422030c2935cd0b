// Package kernel holds the vector and matrix loops on which the solver spends its time.
//
// Each loop has a twin in plain Go and, unless built with the noasm tag, versions
// for AVX-512 and for AVX2 with FMA; the busiest also have one for NEON. The best
// is chosen at start-up. The paths agree up to rounding, and one path always gives
// the same bits.
//
// The first slice sets the length, and the others must be at least as long. In
// the vector functions dst may be one of the inputs, but may not overlap one
// otherwise. In the matrix functions outputs never overlap inputs. Nothing allocates.
package kernel

//go:generate go run -C _generate .
