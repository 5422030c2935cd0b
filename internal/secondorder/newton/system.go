package newton

import (
	"math"
	"slices"

	"github.com/extragrad/extragrad/internal/linalg/kernel"
	"github.com/extragrad/extragrad/internal/problem/counter"
	"github.com/extragrad/extragrad/internal/problem/structure"
	"github.com/extragrad/extragrad/method"
)

// A call of F is assumed to cost callOverhead, and callCost for each variable and each entry of its Jacobian.
const callOverhead, callCost = 2000, 20

// system is a problem over a box without its fixed variables and the rows that
// do not count: m rows in n variables, of which row i must be zero unless the bounds
// of variable pair[i] allow it a sign.
type system struct {
	m, n         int
	lower, upper []float64
	pair         []int  // -1 for an equation
	limited      []bool // for each variable, whether it has no row, so that its bounds are only limits

	f             structure.Operator
	rows, columns []int     // their places in f
	slope         []float64 // of T inside the box, which joins F
	x, fx         []float64 // in the places of f

	work  *counter.Counter
	spent float64 // in the unit of factor.Cost
	call  float64 // the work of one call of F
}

// point is an x within the bounds, with the rows at it.
type point struct{ x, f []float64 }

func (p point) set(to point) {
	copy(p.x, to.x)
	copy(p.f, to.f)
}

func (p point) clone() point { return point{slices.Clone(p.x), slices.Clone(p.f)} }

func newSystem(setup method.Setup, b box) *system {
	source, work := counter.Unwrap(setup.F)
	size := len(setup.X)
	s := &system{f: setup.F, work: work, slope: b.slope, x: slices.Clone(b.lower), fx: make([]float64, size), call: callOverhead + callCost*float64(size)}
	roles := make([]structure.Role, size)
	if e, ok := source.(structure.Equations); ok {
		roles = e.Roles()
	}
	for k, role := range roles {
		free := b.lower[k] < b.upper[k]
		switch {
		case role == structure.Equation:
			s.rows, s.pair = append(s.rows, k), append(s.pair, -1)
		case role == structure.Complementary && free:
			s.rows, s.pair = append(s.rows, k), append(s.pair, len(s.columns))
		}
		if free {
			s.columns, s.lower, s.upper = append(s.columns, k), append(s.lower, b.lower[k]), append(s.upper, b.upper[k])
			s.limited = append(s.limited, role != structure.Complementary)
		}
	}
	s.m, s.n = len(s.rows), len(s.columns)
	return s
}

func (s *system) newPoint() point { return point{make([]float64, s.n), make([]float64, s.m)} }

// evaluate sets the rows of p, and reports whether they are finite.
func (s *system) evaluate(p point) bool {
	if kernel.FirstNotFinite(p.x) >= 0 {
		return false
	}
	s.spent += s.call
	s.f.Apply(s.fx, s.expand(p.x))
	for i, k := range s.rows {
		p.f[i] = s.fx[k] + s.slope[k]
	}
	return kernel.FirstNotFinite(p.f) < 0
}

// expand returns x with the fixed variables, valid until the next evaluation.
func (s *system) expand(x []float64) []float64 {
	for j, k := range s.columns {
		s.x[k] = x[j]
	}
	return s.x
}

// allPaired reports whether each row has its variable and each variable its row, so that
// the signs of the rows mean something.
func (s *system) allPaired() bool { return s.m == s.n && !slices.Contains(s.pair, -1) }

// residual returns the norm of the rows, without those whose sign a bound allows.
func (s *system) residual(p point) float64 {
	norm := 0.0
	for i, f := range p.f {
		if j := s.pair[i]; j < 0 || f > 0 && p.x[j] > s.lower[j] || f < 0 && p.x[j] < s.upper[j] {
			norm = math.Hypot(norm, f)
		}
	}
	return norm
}

// inside returns x moved by step, but no nearer to a bound than the share keep of its distance.
func (s *system) inside(j int, x, step, keep float64) float64 {
	to := x + step
	if step < 0 && kernel.Finite(s.lower[j]) {
		return max(to, s.lower[j]+keep*(x-s.lower[j]))
	}
	if step > 0 && kernel.Finite(s.upper[j]) {
		return min(to, s.upper[j]-keep*(s.upper[j]-x))
	}
	return to
}

// box is a T that is the normal cone of a box plus a constant slope.
type box struct{ lower, upper, slope []float64 }

// boxOf reports false if t is anything else.
func boxOf(t structure.Prox, n int) (box, bool) {
	b := box{make([]float64, n), make([]float64, n), make([]float64, n)}
	other := make([]float64, n)
	for _, p := range structure.Pieces(t, n) {
		separable, ok := p.Prox.(structure.Separable)
		if !ok {
			return b, false
		}
		lower, upper, size := b.lower[p.Start:p.End], b.upper[p.Start:p.End], p.End-p.Start
		p.Prox.Resolve(lower, slices.Repeat([]float64{math.Inf(-1)}, size), 1)
		p.Prox.Resolve(upper, slices.Repeat([]float64{math.Inf(1)}, size), 1)
		unused := make([]float64, size)
		separable.Intervals(unused, b.slope[p.Start:p.End], finite(lower))
		separable.Intervals(other[p.Start:p.End], unused, finite(upper))
	}
	for k := range other {
		if b.lower[k] == b.upper[k] {
			b.slope[k] = 0
		} else if b.slope[k] != other[k] {
			return b, false
		}
	}
	return b, true
}

func finite(v []float64) []float64 {
	clamped := make([]float64, len(v))
	for k, x := range v {
		clamped[k] = min(max(x, -math.MaxFloat64), math.MaxFloat64)
	}
	return clamped
}
