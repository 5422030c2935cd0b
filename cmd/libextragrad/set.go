//go:build cgo

package main

/*
#include "extragrad.h"

typedef const char const_char;
typedef const double const_double;
typedef const int32_t const_int32;

static inline int call_function(extragrad_function f, uintptr_t user, double *output, size_t output_size,
                                double *input, size_t input_size, double *scalars) {
	extragrad_call call = {output, output_size, input, input_size, scalars, (void *)user};
	return f(&call);
}
*/
import "C"

import (
	"cmp"
	"errors"
	"math"
	"unsafe"

	"github.com/extragrad/extragrad/internal/app/job"
)

var (
	errNull = errors.New("the pointer is NULL")
	errSize = errors.New("the size is too large")
)

// set stores what value makes, or else the fault that it finds.
func set(id C.extragrad_job, name *C.const_char, value func() (any, error)) {
	with(id, func(h *handle) {
		v, err := value()
		if err != nil {
			v = err
		}
		h.Set(C.GoString(name), v)
	})
}

// view shares the caller's memory. It is not nil even if it is empty.
func view[T any](data unsafe.Pointer, rows, columns C.size_t) ([]T, error) {
	switch {
	case max(rows, columns) >= math.MaxInt32 || float64(rows)*float64(columns) > math.MaxInt/16:
		return nil, errSize
	case rows*columns == 0:
		return []T{}, nil
	case data == nil:
		return nil, errNull
	}
	return unsafe.Slice((*T)(data), rows*columns), nil
}

//export extragrad_set_text
func extragrad_set_text(id C.extragrad_job, name, text *C.const_char) {
	set(id, name, func() (any, error) {
		if text == nil {
			return nil, errNull
		}
		return C.GoString(text), nil
	})
}

//export extragrad_set_number
func extragrad_set_number(id C.extragrad_job, name *C.const_char, number C.double) {
	set(id, name, func() (any, error) { return []float64{float64(number)}, nil })
}

//export extragrad_set_vector
func extragrad_set_vector(id C.extragrad_job, name *C.const_char, data *C.const_double, size C.size_t) {
	set(id, name, func() (any, error) { return view[float64](unsafe.Pointer(data), size, 1) })
}

//export extragrad_set_dense
func extragrad_set_dense(id C.extragrad_job, name *C.const_char, data *C.const_double, rows, columns C.size_t, byColumns C.int) {
	set(id, name, func() (any, error) {
		entries, err := view[float64](unsafe.Pointer(data), rows, columns)
		if err != nil {
			return nil, err
		}
		return job.Dense(int(rows), int(columns), entries, byColumns != 0), nil
	})
}

//export extragrad_set_sparse
func extragrad_set_sparse(id C.extragrad_job, name *C.const_char, data *C.const_double, rows, columns C.size_t, i, j *C.const_int32, entries C.size_t) {
	set(id, name, func() (any, error) {
		values, errData := view[float64](unsafe.Pointer(data), entries, 1)
		inRows, errI := view[int32](unsafe.Pointer(i), entries, 1)
		inColumns, errJ := view[int32](unsafe.Pointer(j), entries, 1)
		if err := cmp.Or(errData, errI, errJ); err != nil {
			return nil, err
		}
		return job.Sparse(int(rows), int(columns), inRows, inColumns, values), nil
	})
}

//export extragrad_set_function
func extragrad_set_function(id C.extragrad_job, name *C.const_char, function C.extragrad_function, user unsafe.Pointer) {
	address := C.uintptr_t(uintptr(user)) // It may be any number, which the collector must not follow.
	set(id, name, func() (any, error) {
		if function == nil {
			return nil, errNull
		}
		return job.Function(func(output, input, scalars []float64) bool {
			return C.call_function(function, address, first(output), C.size_t(len(output)), first(input), C.size_t(len(input)), first(scalars)) == 0
		}), nil
	})
}

func first(x []float64) *C.double { return (*C.double)(unsafe.SliceData(x)) }
