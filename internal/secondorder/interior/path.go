package interior

import (
	"math"

	"github.com/extragrad/extragrad/internal/linalg/kernel"
	"github.com/extragrad/extragrad/internal/linalg/ldl"
)

// path follows the central path of the homogeneous embedding of a scaled program,
// by Mehrotra's predictor and corrector. The embedding's tau is divided out after
// each step, so a program without a solution shows as iterates that grow along a
// certificate.
type path struct {
	*system
	scales []float64
	offset []float64
	target []float64 // the point of each interval nearest to 0: for an equation, its side
	sides  []side

	point   vectors
	errors  vectors // of the linear equations, in w and s
	move    vectors
	stretch vectors // the part of a move that goes with a unit change of tau, less the point
	tauMove float64

	regularity           float64
	primalUnit, dualUnit float64 // the sizes at the start
	tolerance            float64 // of this step's solves
	steps                int

	centring           []float64 // the change wanted in each product sz
	theta, rhs, values []float64 // the sum of z/s on each k, and scratch
}

// side is a finite bound of an inequality or a column: sign (v[k] - bound) >= 0
// for v = (Ax, x).
type side struct {
	k           int
	sign, bound float64
}

// vectors is a point or a direction.
type vectors struct {
	w     []float64 // (-y, x)
	s, z  []float64 // the slack and the multiplier of each side
	kappa float64   // the slack of the duality gap
}

const (
	// stepShare of the way to the boundary is taken.
	stepShare = 0.99

	// A path is given up after maxSteps, after a step shorter than leastLength, or
	// once its size or its gap, relative to the start, is far beyond rounding.
	maxSteps, leastLength, maxGrowth, leastGap = 150, 1e-6, 1e24, 1e-36

	// leastSize is the share of its first size below which a side of the problem,
	// whose answer may be zero, no longer sways the regularisation.
	leastSize = 1e-3

	// Solves are refined to roughTolerance, or as far as possible while tau falls by
	// more than collapse in a step: the errors then pass into a certificate.
	roughTolerance, fineTolerance, collapse = 1e-10, 1e-16, 0.9

	// startRegularity serves the well-conditioned system of the start.
	startRegularity = 1e-8
)

// newPath returns nil if a factorisation would take more than maxWork.
func newPath(p Program, regularity, maxWork float64) *path {
	scales := p.balance()
	matrix := p.matrix(scales)
	factor := ldl.Analyse(matrix, maxWork)
	if factor == nil {
		return nil
	}
	m, _ := p.A.Dims()
	h := &path{system: newSystem(m, matrix, factor), scales: scales, regularity: regularity}
	allocate(len(scales), &h.offset, &h.target, &h.theta, &h.rhs, &h.values)
	kernel.Multiply(h.offset, p.Offset, scales)
	for k, scale := range scales {
		if k >= m {
			scale = 1 / scale
		}
		lower, upper := scale*p.Lower[k], scale*p.Upper[k]
		h.target[k] = min(max(0, lower), upper)
		for _, b := range [...]side{{k, 1, lower}, {k, -1, upper}} {
			if isEquation := k < m && lower == upper; !isEquation && !math.IsInf(b.bound, 0) {
				h.sides = append(h.sides, b)
			}
		}
	}
	allocate(len(h.sides), &h.centring)
	for _, v := range [...]*vectors{&h.point, &h.errors, &h.move, &h.stretch} {
		allocate(len(scales), &v.w)
		allocate(len(h.sides), &v.s, &v.z)
	}
	return h
}

// start takes the columns nearest to their targets that meet the equations. All
// products sz are made equal, so that a far bound gets a tiny multiplier and does
// no harm.
func (h *path) start() {
	p, m := &h.point, h.m
	kernel.AddConstant(h.diagonal[m:], h.diagonal[m:], 1)
	for _, b := range h.sides {
		if b.k < m {
			h.diagonal[b.k] = -1
		}
	}
	h.factorize(1, startRegularity)
	h.solve(p.w, h.target, roughTolerance)
	clear(p.w[:m])

	h.multiply()
	primal, nearest := kernel.MaxAbs(p.w), math.Inf(1)
	for i, b := range h.sides {
		p.s[i] = b.sign * (h.values[b.k] - b.bound)
		if primal = max(primal, -p.s[i]); p.s[i] > 0 {
			nearest = min(nearest, p.s[i])
		}
	}
	h.primalUnit, h.dualUnit = firstSize(primal, nearest), firstSize(kernel.MaxAbs(h.errors.w[m:]))
	p.kappa = h.primalUnit * h.dualUnit
	for i, b := range h.sides {
		p.s[i] = max(p.s[i], h.primalUnit)
		if p.z[i] = p.kappa / p.s[i]; b.k < m {
			p.w[b.k] -= b.sign * p.z[i]
		}
	}
}

// firstSize returns the first of the sizes that is positive and finite, or 1.
func firstSize(sizes ...float64) float64 {
	for _, size := range sizes {
		if size > 0 && size <= math.MaxFloat64 {
			return size
		}
	}
	return 1
}

// multiply sets values = (Ax, x), and the w of the errors to (Ax - b, c + Qx - A'y).
func (h *path) multiply() {
	w, r, m := h.point.w, h.errors.w, h.m
	h.matrix.Mul(r, w)
	copy(h.values, r[:m])
	copy(h.values[m:], w[m:])
	kernel.Combine2(r[:m], 1, r[:m], -1, h.target[:m])
	kernel.Combine2(r[m:], 1, r[m:], 1, h.offset[m:])
}

// step reports whether the path goes on.
func (h *path) step() bool {
	p, d := &h.point, &h.move
	if h.steps == 0 {
		h.start()
	}
	primal := max(kernel.MaxAbs(p.w[h.m:]), leastSize*h.primalUnit)
	dual := max(kernel.MaxAbs(p.w[:h.m]), leastSize*h.dualUnit)
	growth, gap := max(primal/h.primalUnit, dual/h.dualUnit), p.kappa/h.primalUnit/h.dualUnit
	if h.steps++; h.steps > maxSteps || !(growth < maxGrowth && gap > leastGap) {
		return false
	}
	h.linearize()
	h.factorize(dual/primal, h.regularity)
	h.predictAndCorrect()
	length := stepShare * h.reach()
	if !(length > leastLength) {
		return false
	}
	tau := 1 + length*h.tauMove
	kernel.Combine2(p.w, 1/tau, p.w, length/tau, d.w)
	kernel.Combine2(p.s, 1/tau, p.s, length/tau, d.s)
	kernel.Combine2(p.z, 1/tau, p.z, length/tau, d.z)
	p.kappa = (p.kappa + length*d.kappa) / tau
	return true
}

// answer returns the point in the program's units, moved onto the bounds that it
// is heading for and without the multipliers of the others. It is valid until the
// next step.
func (h *path) answer() (y, x []float64) {
	p, d, z := &h.point, &h.move, h.values
	kernel.Scale(z[:h.m], -1, p.w[:h.m])
	copy(z[h.m:], p.w[h.m:])
	for _, b := range h.sides {
		if b.k < h.m {
			z[b.k] = 0
		}
	}
	for i, b := range h.sides {
		switch active := d.z[i]/p.z[i] > d.s[i]/p.s[i]; {
		case active && b.k < h.m:
			z[b.k] += b.sign * p.z[i]
		case active:
			z[b.k] = b.bound
		}
	}
	kernel.Multiply(z, z, h.scales)
	return z[:h.m], z[h.m:]
}
