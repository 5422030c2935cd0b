// Package counter ties the operators of one solve to its worker pool and counts
// their calls.
package counter

import (
	"github.com/extragrad/extragrad/internal/linalg/parallel"
	"github.com/extragrad/extragrad/internal/problem/structure"
)

// Counter belongs to one solve. The zero value runs on the calling goroutine.
type Counter struct {
	Pool  *parallel.Pool
	Calls int
}

// Bind returns f for use in this solve.
func (c *Counter) Bind(f structure.Operator) structure.Operator {
	bound := f
	if b, ok := f.(structure.Binder); ok {
		bound = b.Bind(c.Pool)
	}
	return &counted{source: f, bound: bound, counter: c}
}

// Unwrap returns the operator that f was bound from, with its optional
// interfaces, and its Counter. An f that was never bound gets a new Counter.
func Unwrap(f structure.Operator) (structure.Operator, *Counter) {
	if c, ok := f.(*counted); ok {
		return c.source, c.counter
	}
	return f, new(Counter)
}

type counted struct {
	source, bound structure.Operator
	counter       *Counter
}

func (c *counted) Dim() int { return c.source.Dim() }

func (c *counted) Apply(dst, x []float64) {
	c.counter.Calls++
	c.bound.Apply(dst, x)
}
