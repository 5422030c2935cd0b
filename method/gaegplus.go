package method

import "github.com/extragrad/extragrad/internal/linalg/kernel"

// GAEGPlus is GAEG+, the accelerated extragradient method with correction
// terms. With psi = (eta - beta)/(mu + 1) and delta = (r - 1) beta + (r - 2) psi,
// from y = x0:
//
//	t = k + t0;  gamma = (t - r + 1)/t
//	STEP(y - eta Fy + eta gamma z),  v = wh - gamma z
//	y' = x' + ((t - r - mu)(x' - x) - ((eta - beta) t - delta) z' + eta t wh - beta t z) / (t + 1)
type GAEGPlus struct {
	Options

	// R > 2 damps the momentum. The default is 3.
	R float64

	// Mu damps it further. The default is 1 in the Current direction and 2 in
	// the others.
	Mu float64

	// Eta is the step. The default is 90% of the way to its limit in the Current
	// direction and 99% in the others.
	Eta float64

	// Beta copes with rho > 0. The default is just above 2 rho in the Current
	// direction and 8 rho in the others.
	Beta *float64

	// T0 is the first value of t. The default is the smallest proven.
	T0 float64
}

// Start implements [Method].
func (m GAEGPlus) Start(s Setup) (Run, error) {
	return startFamily("GAEG+", m.Options, &gaegPlus{spec: m}, s, m.Eta != 0 || valueOr(m.Beta, 0) != 0)
}

// Guarantee implements [Family].
func (m GAEGPlus) Guarantee(lipschitz, rho float64) (Guarantee, error) {
	return guaranteeOf("GAEG+", m.Options, &gaegPlus{spec: m}, lipschitz, rho)
}

type gaegPlus struct {
	core
	spec              GAEGPlus
	r, mu, beta, t0   float64
	psi, omega, delta float64
}

func (m *gaegPlus) gamma(k float64) float64 { return (k + m.t0 - m.r + 1) / (k + m.t0) }

func (m *gaegPlus) advance(k float64) {
	t := k + m.t0
	m.y, m.ahead = m.ahead, m.y
	m.forwardStep(m, k, m.gamma(k))
	push := m.g
	kernel.ScaledDifference(push, t-m.r-m.mu, m.now.x, m.before.x)
	kernel.Combine4(push, 1, push, -((m.eta-m.beta)*t - m.delta), m.now.z, m.eta*t, m.wh, -m.beta*t, m.before.z)
	kernel.Combine2(m.ahead, 1, m.now.x, 1/(t+1), push)
}

func (m *gaegPlus) correction(v []float64, k float64) {
	kernel.Combine2(v, 1, m.wh, -m.gamma(k), m.before.z)
}
