package ldl

import (
	"math"

	"github.com/extragrad/extragrad/internal/linalg/kernel"
)

// pivotNoise is the share of the terms of a pivot that rounding may have changed.
const pivotNoise = 1e-14

// narrowSupernode is the width below which a kernel call costs more than it saves.
const narrowSupernode = 3

// Factorize factorises A + diag(shift). No shift is zero, and the sum is positive
// definite on the variables with a positive shift and negative definite on the rest.
// A pivot that rounding has spoilt is enlarged, so the result is always usable as
// an approximation.
func (f *Factor) Factorize(shift []float64) {
	if f.supernodes[0].values == nil {
		f.allocate()
	}
	for j := range f.waiting {
		f.waiting[j] = none
	}
	clear(f.column)
	for k := range f.supernodes {
		p := &f.supernodes[k]
		for c, j := range p.rows[:p.width] {
			f.finishColumn(p, c, shift[f.order[j]])
		}
		p.at = p.width
		f.enqueue(int32(k))
	}
}

func (f *Factor) allocate() {
	values := make([]float64, f.entries)
	for k := range f.supernodes {
		p := &f.supernodes[k]
		size := p.width * len(p.rows)
		p.values, values = values[:size], values[size:]
	}
}

func (f *Factor) enqueue(k int32) {
	if p := &f.supernodes[k]; p.at < len(p.rows) {
		j := p.rows[p.at]
		p.next, f.waiting[j] = f.waiting[j], k
	}
}

// finishColumn computes column c of a supernode from the columns to its left.
func (f *Factor) finishColumn(p *supernode, c int, shift float64) {
	j := p.rows[c]
	neighbours, entries := f.a.Row(int(f.order[j]))
	for k, i := range neighbours {
		if f.place[i] >= j {
			f.column[f.place[i]] = entries[k]
		}
	}
	terms := math.Abs(f.column[j]) + f.subtract(p, c, c)
	for k := f.waiting[j]; k != none; {
		source := &f.supernodes[k]
		next := source.next
		terms += f.subtract(source, source.width, source.at)
		source.at++
		f.enqueue(k)
		k = next
	}
	sign := math.Copysign(1, shift)
	pivot := sign * (f.column[j] + shift)
	if pivot < pivotNoise*terms || pivot < sign*shift/2 {
		pivot = max(math.Abs(pivot), pivotNoise*terms, sign*shift)
	}
	f.pivots[j] = sign * pivot
	values, inverse := p.values[c*len(p.rows)+c:], sign/pivot
	for k, i := range p.rows[c:] {
		values[k], f.column[i] = inverse*f.column[i], 0
	}
}

// subtract applies the first width columns of a supernode to the column whose row is
// at the given place in it. It returns the magnitude of the terms of the pivot.
func (f *Factor) subtract(p *supernode, width, at int) (terms float64) {
	height, rows, weights := len(p.rows), p.rows[at:], f.weights[:width]
	for c := range weights {
		entry := p.values[c*height+at]
		weights[c] = entry * f.pivots[p.rows[c]]
		terms += math.Abs(entry * weights[c])
	}
	if width < narrowSupernode {
		for c, weight := range weights {
			values := p.values[c*height+at:][:len(rows)]
			for k, i := range rows {
				f.column[i] -= weight * values[k]
			}
		}
		return terms
	}
	sums := f.dense[:len(rows)]
	clear(sums)
	kernel.AddMulT(sums, 1, kernel.Block[float64]{Data: p.values[at:], Rows: width, Cols: len(rows), Stride: height}, weights)
	for k, i := range rows {
		f.column[i] -= sums[k]
	}
	return terms
}

// Solve overwrites b with the solution of the system last factorised.
func (f *Factor) Solve(b []float64) {
	x := f.dense
	for k, i := range f.order {
		x[k] = b[i]
	}
	for k := range f.supernodes {
		p := &f.supernodes[k]
		for c, j := range p.rows[:p.width] {
			rows, values := p.below(c)
			xj := x[j]
			for k, i := range rows {
				x[i] -= values[k] * xj
			}
		}
	}
	for k := len(f.supernodes) - 1; k >= 0; k-- {
		p := &f.supernodes[k]
		for c := p.width - 1; c >= 0; c-- {
			rows, values := p.below(c)
			j := p.rows[c]
			sum := x[j] / f.pivots[j]
			for k, i := range rows {
				sum -= values[k] * x[i]
			}
			x[j], b[f.order[j]] = sum, sum
		}
	}
}

// below returns the part of column c that is below the diagonal.
func (p *supernode) below(c int) (rows []int32, values []float64) {
	rows = p.rows[c+1:]
	return rows, p.values[c*len(p.rows)+c+1:][:len(rows)]
}
