package method

import (
	"cmp"
	"math"

	"github.com/extragrad/extragrad/internal/linalg/kernel"
)

// GFEGPlus is GFEG+, the fast extragradient method with a moving anchor xb:
//
//	tau = 1/(mu (k + r));  eta_k = eta (1 - tau);  beta_k = B (1 - tau) - gamma tau
//	y = x + tau (xb - x) - (eta_k - beta_k) z
//	xb' = xb - gamma z
//	STEP(y - eta Fy + eta_k z),  v = eta (wh - (1 - tau) w)
//
// where B is 2 rho in the Current direction and 4 rho in the others.
type GFEGPlus struct {
	Options

	// Mu sets how fast the anchor's weight decays. The default is 1/4.
	Mu float64

	// R delays that decay. The default is the smallest proven.
	R float64

	// Eta is the step. The default is the largest proven in the Current
	// direction and just below it in the others.
	Eta float64

	// Gamma is the anchor's step. The default is half its limit in the Current
	// direction; in the others only the default, (1 - 2 mu) eta / 6, is proven.
	Gamma float64
}

// Start implements [Method].
func (m GFEGPlus) Start(s Setup) (Run, error) {
	return startFamily("GFEG+", m.Options, &gfegPlus{spec: m}, s, m.Eta != 0 || m.Gamma != 0)
}

// Guarantee implements [Family].
func (m GFEGPlus) Guarantee(lipschitz, rho float64) (Guarantee, error) {
	return guaranteeOf("GFEG+", m.Options, &gfegPlus{spec: m}, lipschitz, rho)
}

// insideLimit keeps a default step strictly below its limit, as the paper's
// o(1/k) results ask.
const insideLimit = 0.99

type gfegPlus struct {
	core
	spec            GFEGPlus
	mu, r, gamma, B float64
}

func (m *gfegPlus) tau(k float64) float64 { return 1 / (m.mu * (k + m.r)) }

func (m *gfegPlus) advance(k float64) {
	tau := m.tau(k)
	etaK, betaK := m.eta*(1-tau), m.B*(1-tau)-m.gamma*tau
	kernel.Combine3(m.y, 1-tau, m.now.x, tau, m.anchor, -(etaK - betaK), m.now.z)
	kernel.Combine2(m.anchor, 1, m.anchor, -m.gamma, m.now.z)
	m.forwardStep(m, k, 1-tau)
}

func (m *gfegPlus) correction(v []float64, k float64) {
	etaK := m.eta * (1 - m.tau(k))
	kernel.Combine3(v, m.eta, m.wh, -etaK, m.fxAt(&m.before), -etaK, m.before.xi)
}

func (m *gfegPlus) tune(L, rho float64) {
	m.L, m.rho, m.weights = L, rho, m.spec.weights(L)
	m.mu = cmp.Or(m.spec.Mu, 0.25)
	if m.direction == Current {
		m.B = 2 * rho
		m.r = cmp.Or(m.spec.R, 1/m.mu)
		m.eta = cmp.Or(m.spec.Eta, 1/L)
		m.gamma = cmp.Or(m.spec.Gamma, (1-m.mu)*(m.eta-2*rho)/2)
		return
	}
	m.B = 4 * rho
	m.r = cmp.Or(m.spec.R, 1+2/m.mu)
	m.eta = cmp.Or(m.spec.Eta, 8*rho+insideLimit*(m.etaMax()-8*rho))
	m.gamma = cmp.Or(m.spec.Gamma, (1-2*m.mu)*m.eta/6)
}

// etaMax is the limit on eta outside the Current direction.
func (m *gfegPlus) etaMax() float64 {
	return 1 / math.Sqrt(2*(1+4*m.kappa)*m.L*m.L+4*m.kappaHat)
}

func (m *gfegPlus) conditions() []Condition {
	if m.direction == Current {
		return []Condition{
			less("0 < mu", 0, m.mu),
			less("mu < 1", m.mu, 1),
			atMost("1/mu <= r", 1/m.mu, m.r),
			less("2 rho < eta", 2*m.rho, m.eta),
			atMost("eta <= 1/L", m.eta, 1/m.L),
			less("0 < gamma", 0, m.gamma),
			less("gamma < (1 - mu)(eta - 2 rho)", m.gamma, (1-m.mu)*(m.eta-2*m.rho)),
		}
	}
	gamma := (1 - 2*m.mu) * m.eta / 6
	return []Condition{
		less("0 < mu", 0, m.mu),
		less("mu < 1/2", m.mu, 0.5),
		atMost("1 + 2/mu <= r", 1+2/m.mu, m.r),
		less("8 rho < eta", 8*m.rho, m.eta),
		atMost("eta <= 1/sqrt(2 (1 + 4 kappa) L^2 + 4 kappa_hat)", m.eta, m.etaMax()),
		atMost("gamma <= (1 - 2 mu) eta / 6", m.gamma, gamma),
		atMost("(1 - 2 mu) eta / 6 <= gamma", gamma, m.gamma),
	}
}

func (m *gfegPlus) guarantee() Guarantee {
	values := m.values()
	values["mu"], values["r"], values["eta"], values["gamma"], values["B"] = m.mu, m.r, m.eta, m.gamma, m.B
	return Guarantee{Parameters: values, Range: m.conditions(), squaredBound: m.squaredBound}
}

func (m *gfegPlus) squaredBound(k, D, W float64) float64 {
	s0, s := m.mu*(m.r-1), m.mu*(k+m.r-1)
	V0 := s0*(m.eta*s0-m.B*(s0-1))*W*W/2 + (1-m.mu)*D*D/(2*m.gamma)
	if m.direction == Current {
		return 2 * (1 - m.mu) * V0 / (((1-m.mu)*(m.eta-2*m.rho) - m.gamma) * s * s)
	}
	theta := (1 - 2*m.mu) * square(1-m.mu) / (2 * (2 - m.mu) * m.mu * m.mu)
	return 6 * math.Exp(theta/m.r) * V0 / (m.eta * s * s)
}
