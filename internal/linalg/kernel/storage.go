//go:build !noasm && (amd64 || arm64)

package kernel

import "unsafe"

// is reports whether T is S. The compiler folds it to a constant.
func is[S, T Float]() bool { return unsafe.Sizeof(S(0)) == unsafe.Sizeof(T(0)) }

// as hands a generic slice to assembly, given that T is S.
func as[S, T Float](a []T) []S { return *(*[]S)(unsafe.Pointer(&a)) }
