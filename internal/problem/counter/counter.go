// Package counter ties the operators and stages of one solve to its context and its
// worker pool, and counts their work.
package counter

import (
	"context"

	"github.com/extragrad/extragrad/internal/linalg/parallel"
	"github.com/extragrad/extragrad/internal/problem/structure"
)

// Counter belongs to one solve.
type Counter struct {
	// Context ends work that is too long to wait for, such as a factorisation.
	Context context.Context

	// Pool may be nil, which runs everything on the calling goroutine.
	Pool *parallel.Pool

	// Calls counts the evaluations of F.
	Calls int

	// Notes are for the Result.
	Notes []string

	stages  []Stage
	current string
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
	return f, &Counter{Context: context.Background()}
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

// ApplyAtStart implements structure.ColdStarter.
func (c *counted) ApplyAtStart(dst, x []float64) {
	starter, ok := c.bound.(structure.ColdStarter)
	if !ok {
		c.Apply(dst, x)
		return
	}
	c.counter.Calls++
	starter.ApplyAtStart(dst, x)
}
