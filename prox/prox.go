package prox

import (
	"errors"
	"fmt"
	"math"

	"github.com/extragrad/extragrad/internal/linalg/kernel"
	"github.com/extragrad/extragrad/internal/linalg/linear"
	"github.com/extragrad/extragrad/internal/problem/structure"
)

// Prox is a maximally monotone operator T, given by its resolvent.
type Prox interface {
	// Resolve sets dst = (I + step T)^-1 v for a step > 0. The slices have equal
	// lengths and do not overlap, and v is left unchanged.
	Resolve(dst, v []float64, step float64)
}

// Func is a callback used as a Prox. It must not write to v.
type Func func(dst, v []float64, step float64)

// Resolve calls f. A nil f fills dst with NaN.
func (f Func) Resolve(dst, v []float64, step float64) {
	if f == nil {
		kernel.Fill(dst, math.NaN())
		return
	}
	f(dst, v, step)
}

// Prepare checks that p can act on n coordinates and returns a private instance
// of it, for use by one goroutine on vectors of that length, whose Resolve does
// not allocate, except to factorise a sparse matrix. A nil p is Zero. A Prox from
// outside this package is returned as it is.
//
// A Prox of this package also works unprepared, and from many goroutines at
// once. It then prepares itself on every call, and fills dst with NaN if it cannot.
func Prepare(p Prox, n int) (Prox, error) {
	if n < 0 {
		return nil, fmt.Errorf("prox: the dimension %d is negative", n)
	}
	prepared, err := prepare(p, n)
	if err != nil {
		return nil, fmt.Errorf("prox: %w", err)
	}
	return prepared, nil
}

func prepare(p Prox, n int) (Prox, error) {
	if p != nil && linear.IsNil(p) {
		return nil, fmt.Errorf("the %T is nil", p)
	}
	switch p := p.(type) {
	case nil:
		return prepare(Zero(), n)
	case Func:
		if p == nil {
			return nil, errors.New("the callback is nil")
		}
	case structure.Preparer:
		return p.Prepare(n)
	}
	return p, nil
}

// A recipe makes prepared instances of a Prox, and is what the constructors
// return. Scratch and warm starts live in the instances alone.
type recipe func(n int) (Prox, error)

// named returns a recipe whose errors begin with name.
func named(name string, build recipe) Prox {
	return recipe(func(n int) (Prox, error) {
		p, err := build(n)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", name, err)
		}
		return p, nil
	})
}

func (r recipe) Prepare(n int) (structure.Prox, error) { return r(n) }

func (r recipe) Resolve(dst, v []float64, step float64) {
	p, err := r(len(v))
	if err != nil || len(dst) != len(v) {
		kernel.Fill(dst, math.NaN())
		return
	}
	p.Resolve(dst, v, step)
}
