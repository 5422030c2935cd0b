//go:build mpi

package mpi

import "github.com/extragrad/extragrad/internal/linalg/linear"

// vectors are those of a pass: v goes in and rows come out, or u goes in and cols
// come out, or both. Rank 0 holds u and rows whole, and another rank its part.
type vectors struct{ rows, cols, v, u []float64 }

type products struct {
	matrix  *matrix
	threads int
	local   linear.Products // nil on a rank without rows
}

func (p *products) Mul(dst, v []float64)  { p.order(taskMul, 0, vectors{rows: dst, v: v}) }
func (p *products) MulT(dst, u []float64) { p.order(taskMulT, 0, vectors{cols: dst, u: u}) }

func (p *products) MulBoth(av, atu, v, u []float64) {
	p.order(taskMulBoth, 0, vectors{av, atu, v, u})
}

func (p *products) AbsSums(rows, cols, v, u []float64, shift float64) {
	p.order(taskAbsSums, shift, vectors{rows, cols, v, u})
}

func (p *products) AbsMax(rows, cols, v, u []float64) {
	p.order(taskAbsMax, 0, vectors{rows, cols, v, u})
}

func (p *products) order(t task, shift float64, x vectors) {
	o := order{task: t, matrix: p.matrix.id, threads: p.threads, shift: shift}
	p.matrix.job.command(o, func() { p.pass(o, x) })
}

// pass is what every rank does for a product.
func (p *products) pass(o order, x vectors) {
	m, w := p.matrix, p.matrix.job.world
	right, left := o.task != taskMulT, o.task != taskMul
	if right {
		w.broadcast(x.v[:m.cols])
	}
	if left {
		w.scatter(x.u, &m.parts)
	}
	p.compute(o, x)
	if right {
		w.gather(x.rows, &m.parts)
	}
	if left {
		w.reduce(x.cols[:m.cols], o.task == taskAbsMax)
	}
}

// compute runs the pass on this rank's rows, which on rank 0 come first.
func (p *products) compute(o order, x vectors) {
	switch n := p.matrix.height; {
	case p.local == nil:
		clear(x.cols)
	case o.task == taskMul:
		p.local.Mul(x.rows[:n], x.v)
	case o.task == taskMulT:
		p.local.MulT(x.cols, x.u[:n])
	case o.task == taskMulBoth:
		p.local.MulBoth(x.rows[:n], x.cols, x.v, x.u[:n])
	case o.task == taskAbsSums:
		p.local.AbsSums(x.rows[:n], x.cols, x.v, x.u[:n], o.shift)
	default:
		p.local.AbsMax(x.rows[:n], x.cols, x.v, x.u[:n])
	}
}
