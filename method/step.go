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

	// correction sets the v of the General direction in iteration k.
	correction(v []float64, k float64)
}

// iterate is x with what is known there.
type iterate struct {
	x, xi, fx, u, z []float64
}

func newIterate(n int) iterate {
	return iterate{vector(n), vector(n), vector(n), vector(n), vector(n)}
}

func vector(n int) []float64 { return make([]float64, n) }

// core is the state and the step that the five families share.
type core struct {
	F operator.Operator
	T prox.Prox

	L, rho, eta float64
	weights

	// now is the latest iterate. In the Past direction its fx is set only at
	// k = 0.
	now, before iterate

	// anchor is where the epoch began, or what the family has made of it.
	anchor []float64

	// ahead is the next y, for the families that compute it after the step.
	ahead []float64

	y, fy, g, wh, v []float64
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

// begin makes the current iterate the one with k = 0.
func (c *core) begin() {
	copy(c.now.u, c.now.fx)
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
	switch c.direction {
	case Current:
		c.F.Apply(next.fx, next.x)
		copy(next.u, next.fx)
	case Past:
		copy(next.u, c.fy)
	case General:
		c.F.Apply(next.fx, next.x)
		f.correction(c.v, k)
		kernel.Combine3(next.u, 1-c.a, next.fx, c.a, c.fy, c.b, c.v)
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
	kernel.Combine4(v, 1, c.before.fx, 1, c.before.xi, -1, c.now.fx, -1, c.now.xi)
}

// residual returns |w|, or in the Past direction |wh|, which approaches it.
func (c *core) residual() float64 {
	if c.direction == General {
		return kernel.NormOfSum(c.now.fx, c.now.xi)
	}
	return kernel.Norm(c.now.z)
}

// backward sets x = J_step(g) and xi = (g - x)/step, which lies in T(x).
func backward(t prox.Prox, x, xi, g []float64, step float64) {
	t.Resolve(x, g, step)
	kernel.ScaledDifference(xi, 1/step, g, x)
}
