package method

import (
	"github.com/extragrad/extragrad/internal/linalg/kernel"
	"github.com/extragrad/extragrad/operator"
	"github.com/extragrad/extragrad/prox"
)

// family is what one of the five adds to the common step.
type family interface {
	// tune derives the parameters from L and rho, without allocating.
	tune(lipschitz, rho float64)

	// guarantee describes the parameters that tune derived.
	guarantee() Guarantee

	// common returns the state that the families share.
	common() *core

	// advance takes iteration k, by way of core.step.
	advance(k float64)

	// correction sets the v of the direction's inequality in iteration k.
	correction(v []float64, k float64)
}

// iterate is x with what is known there.
type iterate struct {
	x, xi, fx, u, z []float64

	// hasFx says whether fx is set: not every direction needs it.
	hasFx bool
}

func newIterate(n int) iterate {
	return iterate{x: vector(n), xi: vector(n), fx: vector(n), u: vector(n), z: vector(n)}
}

func vector(n int) []float64 { return make([]float64, n) }

// core is the state and the step that the five families share.
type core struct {
	F operator.Operator
	T prox.Prox

	L, rho, eta float64
	weights

	// now is the latest iterate.
	now, before iterate

	// anchor is where the epoch began, or what the family has made of it.
	anchor []float64

	// ahead is the next y, for the families that compute it after the step.
	ahead []float64

	y, fy, g, wh, v []float64

	// iteration is what a custom direction was last shown.
	iteration Iteration
}

func (c *core) common() *core { return c }

func (c *core) allocate(s Setup) {
	n := len(s.X)
	c.F, c.T = s.F, s.T
	c.now, c.before = newIterate(n), newIterate(n)
	for _, v := range []*[]float64{&c.anchor, &c.ahead, &c.y, &c.fy, &c.g, &c.wh, &c.v} {
		*v = vector(n)
	}
}

// fxAt returns F at an iterate, and calls F the first time.
func (c *core) fxAt(at *iterate) []float64 {
	if !at.hasFx {
		c.F.Apply(at.fx, at.x)
		at.hasFx = true
	}
	return at.fx
}

// begin makes the current iterate the one with k = 0.
func (c *core) begin() {
	copy(c.now.u, c.fxAt(&c.now))
	kernel.Combine2(c.now.z, 1, c.now.u, 1, c.now.xi)
	copy(c.anchor, c.now.x)
	copy(c.ahead, c.now.x)
}

// step is STEP(g) in iteration k, with y, Fy and g already in place. The
// iterate it starts from becomes c.before.
func (c *core) step(f family, k float64) {
	c.before, c.now = c.now, c.before
	next := &c.now
	backward(c.T, next.x, next.xi, c.g, c.eta)
	kernel.Combine2(c.wh, 1, c.fy, 1, next.xi)
	next.hasFx = false
	switch {
	case c.custom != nil:
		c.computeCustom(f, k)
	case c.direction == Current:
		copy(next.u, c.fxAt(next))
	case c.direction == Past:
		copy(next.u, c.fy)
	default:
		f.correction(c.v, k)
		kernel.Combine3(next.u, 1-c.a, c.fxAt(next), c.a, c.fy, c.b, c.v)
	}
	kernel.Combine2(next.z, 1, next.u, 1, next.xi)
}

// forwardStep is STEP(y - eta Fy + eta weight z), the step of every family but GEAG.
func (c *core) forwardStep(f family, k, weight float64) {
	c.F.Apply(c.fy, c.y)
	kernel.Combine3(c.g, 1, c.y, -c.eta, c.fy, c.eta*weight, c.now.z)
	c.step(f, k)
}

// residualChange sets v = w - w', the correction of GFEG and GAEG.
func (c *core) residualChange(v []float64) {
	kernel.Combine4(v, 1, c.fxAt(&c.before), 1, c.before.xi, -1, c.fxAt(&c.now), -1, c.now.xi)
}

// usesFx reports whether the direction called for Fx' in the last iteration. A value
// that only the check needed does not count, so that checking changes no iterate.
func (c *core) usesFx() bool {
	if c.custom != nil {
		return c.iteration.askedFx
	}
	return c.direction != Past
}

// residual returns |w|, or for a direction that does without Fx |z|, which approaches it.
func (c *core) residual() float64 {
	if c.direction == General && c.usesFx() {
		return kernel.NormOfSum(c.now.fx, c.now.xi)
	}
	return kernel.Norm(c.now.z)
}

// backward sets x = J_step(g) and xi = (g - x)/step, which lies in T(x).
func backward(t prox.Prox, x, xi, g []float64, step float64) {
	t.Resolve(x, g, step)
	kernel.ScaledDifference(xi, 1/step, g, x)
}
