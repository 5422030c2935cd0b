package strategy

import (
	"fmt"
	"math"

	"github.com/extragrad/extragrad/internal/firstorder/anderson"
	"github.com/extragrad/extragrad/internal/firstorder/control"
	"github.com/extragrad/extragrad/internal/linalg/kernel"
	"github.com/extragrad/extragrad/method"
	"github.com/extragrad/extragrad/operator"
	"github.com/extragrad/extragrad/prox"
)

const (
	// The memory is as deep as fits in memoryNumbers, between these limits. Going
	// deeper than 30 saved few calls, and on a long vector each level costs about
	// as much as two nonzeros a row in F.
	leastMemory, mostMemory, memoryNumbers = 6, 30, 1 << 20

	// stepShare of 1/L is the step. At 1 the extragradient step can stand still.
	stepShare = 0.9

	// toleratedRise lets mixing pass the kinks of T. Demanding a fall at each
	// step took half as many calls again on a lasso.
	toleratedRise = 2

	// strayedSteps is how many plain steps a mixed one may go the wrong way. At 1 a
	// bilinear problem took three times the calls; with no limit, one in a thousand
	// singular problems stalled.
	strayedSteps = 5

	// window is the number of steps over which slopes and progress are judged.
	window = 10
)

// mixing is the extragradient step from a mixed point:
//
//	y = J(x - eta Fx),  x+ = J(x - eta Fy)
//
// Here x and Fx are the same affine combination of recent points and of F at them,
// so F is called only in the domain of T. Both y and x+ join the memory. On an
// affine piece of the problem that makes this a minimal-residual Krylov method.
type mixing struct {
	f        operator.Operator
	t        prox.Prox
	rule     control.Step
	mixer    *anderson.Mixer
	evidence *evidence

	now, base, y, next *trial
	added              []float64 // the x that was added last

	lowest float64 // merit since the memory was cleared
	mark   float64 // merit at the start of the window
	steps  int
}

// trial is a sample with its forward-backward residual, which is what mixing
// minimises. Unlike Fx + xi it depends on x alone, and is zero where a bound holds.
type trial struct {
	*sample
	natural []float64
	merit   float64 // |natural|
}

func newMixing(s method.Setup, mixer *anderson.Mixer, seen *evidence) *mixing {
	n := len(s.X)
	mixer.Resize(min(max(memoryNumbers/n, leastMemory), mostMemory, 2*n), 2*n, n)
	m := &mixing{f: s.F, t: s.T, mixer: mixer, evidence: seen, added: make([]float64, n)}
	for _, t := range []**trial{&m.now, &m.base, &m.y, &m.next} {
		*t = &trial{sample: newSample(n), natural: make([]float64, n)}
	}
	return m
}

// Resume starts afresh at p. Mixing has no use for rho.
func (m *mixing) Resume(p method.Point, lipschitz, _ float64) {
	m.rule = control.Step{L: lipschitz}
	m.now.set(p)
	m.forget()
	m.mark = math.Inf(1)
}

func (m *mixing) Point() method.Point { return m.now.point() }

func (m *mixing) Step() (float64, error) {
	if m.rule.L > control.Steepest {
		return m.now.residual, fmt.Errorf("%w: F is not finite, or not continuous, at every step tried", method.ErrStalled)
	}
	mixed := m.mixer.Depth() > 0
	m.mixer.Mix(m.base.xAndFx)

	m.steps++
	if m.steps%window == 0 && m.onPlateau() && m.stride() {
		return m.now.residual, nil
	}
	if !m.extragradient(mixed) {
		m.forget()
		return m.now.residual, nil
	}
	m.remember(m.y)
	m.remember(m.next)
	m.now, m.next = m.next, m.now
	m.lowest = min(m.lowest, m.now.merit)

	if m.steps%window == 1 {
		m.evidence.compare(m.y.sample, m.now.sample, m.rule.L)
	}
	if m.steps%window == 0 || m.rule.Slack() {
		m.rule.Relax()
		m.rule.L = max(m.rule.L, control.Flattest)
	}
	return m.now.residual, nil
}

// extragradient steps from base by way of y to next, and reports whether to go
// there. A plain step is judged by its slopes, and a mixed one by its result.
func (m *mixing) extragradient(mixed bool) bool {
	eta := stepShare / m.rule.L
	m.descend(m.y, m.base.fx, eta)
	if mixed && !m.y.finite() || !mixed && !m.rule.Accept(m.base.x, m.y.x, m.base.fx, m.y.fx) {
		return false
	}
	m.descend(m.next, m.y.fx, eta)
	gentle := m.rule.Accept(m.y.x, m.next.x, m.y.fx, m.next.fx)
	m.measure(m.y)
	m.measure(m.next)
	if mixed && m.strays(eta) {
		return false
	}
	return m.next.merit < m.lowest || gentle && m.next.finite() && (!mixed || m.next.merit <= toleratedRise*m.lowest)
}

// strays reports whether next, for little gain, has gone well past the solutions or
// away from them. If the problem is monotone they all lie in the halfspace
// <w, x* - x> <= 0 of each point. The merit does not tell, since it may also fall on
// the way to infinity.
func (m *mixing) strays(eta float64) bool {
	if m.evidence.cosine < 0 || m.next.merit < m.lowest/2 {
		return false
	}
	move := m.base.xi // as scratch
	kernel.ScaledDifference(move, 1/m.next.residual, m.next.x, m.now.x)
	return kernel.Dot(m.next.fx, move)+kernel.Dot(m.next.xi, move) > strayedSteps*eta*m.now.residual
}

// descend sets to = J(base - step force), and calls F there if it is finite.
func (m *mixing) descend(to *trial, force []float64, step float64) {
	kernel.Combine2(to.xi, 1, m.base.x, -step, force)
	m.t.Resolve(to.x, to.xi, step)
	kernel.ScaledDifference(to.xi, 1/step, to.xi, to.x)
	if to.residual = kernel.Norm(to.xi); to.finite() {
		m.f.Apply(to.fx, to.x)
		to.residual = control.Residual(to.fx, to.xi)
	}
}

// measure sets the forward-backward residual of p. It uses base's xi as scratch.
func (m *mixing) measure(p *trial) {
	if p.merit = math.Inf(1); !p.finite() {
		return
	}
	kernel.Combine2(m.base.xi, 1, p.x, -1/m.rule.L, p.fx)
	m.t.Resolve(p.natural, m.base.xi, 1/m.rule.L)
	kernel.ScaledDifference(p.natural, m.rule.L, p.x, p.natural)
	p.merit = kernel.Norm(p.natural) + kernel.Epsilon*m.rule.L*kernel.Norm(p.x) // Far out, the step rounds away.
}

func (m *mixing) remember(p *trial) {
	m.mixer.Add(p.xAndFx, p.natural, m.rule.L*kernel.Distance(p.x, m.added))
	copy(m.added, p.x)
}

// forget clears the memory of all but the current point.
func (m *mixing) forget() {
	m.measure(m.now)
	m.mixer.Reset()
	m.remember(m.now)
	m.lowest = m.now.merit
}
