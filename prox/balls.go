package prox

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/extragrad/extragrad/internal/linalg/kernel"
	"github.com/extragrad/extragrad/internal/problem/structure"
)

// L2Ball is the constraint |x| <= radius, in the Euclidean norm.
func L2Ball(radius float64) Prox {
	return named("l2 ball", func(int) (Prox, error) { return l2Ball{radius: radius}, checkNonnegative("radius", radius) })
}

type l2Ball struct {
	set
	radius float64
}

func (b l2Ball) Resolve(dst, v []float64, _ float64) {
	length := kernel.Norm(v)
	if length <= b.radius*(1+rounding(len(v))) {
		copy(dst, v)
		return
	}
	floats.ScaleTo(dst, b.radius/length, v)
}

func (b l2Ball) conjugate() Prox { return l2Norm{b.radius} }

func (b l2Ball) conjugateValue(y []float64) float64 { return b.radius * kernel.Norm(y) }

// L1Ball is the constraint sum |x[i]| <= radius.
func L1Ball(radius float64) Prox {
	return named("l1 ball", func(n int) (Prox, error) {
		return &l1Ball{simplex: simplexOf(radius, n), magnitudes: make([]float64, n)}, checkNonnegative("radius", radius)
	})
}

// l1Ball projects the magnitudes of an outside point onto a simplex.
type l1Ball struct {
	set
	simplex    simplex
	magnitudes []float64
}

func (b *l1Ball) Prepare(n int) (structure.Prox, error) { return prepare(L1Ball(b.simplex.total), n) }

func (b *l1Ball) Resolve(dst, v []float64, step float64) {
	for i, x := range v {
		b.magnitudes[i] = math.Abs(x)
	}
	if floats.Sum(b.magnitudes) <= b.simplex.total+b.simplex.slack {
		copy(dst, v)
		return
	}
	b.simplex.Resolve(dst, b.magnitudes, step)
	for i, x := range v {
		dst[i] = math.Copysign(dst[i], x) + 0 // Adding zero turns -0 into 0.
	}
}

func (b *l1Ball) conjugateValue(y []float64) float64 { return b.simplex.total * kernel.MaxAbs(y) }
