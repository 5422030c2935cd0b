package method

import (
	"cmp"
	"math"

	"github.com/extragrad/extragrad/internal/linalg/kernel"
)

// GFEG is the generalized fast extragradient method:
//
//	tau = 1/(k + nu)
//	y = x + tau (x0 - x) - (eta - beta)(1 - tau) z
//	STEP(y - eta Fy + eta (1 - tau) z),  v = w - w'
type GFEG struct {
	Options

	// Nu > 2 delays the decay of the anchor's weight. The default is 3.
	Nu float64

	// Eta is the step. The default is the largest proven.
	Eta float64

	// Beta shortens the extrapolation, which is what copes with rho > 0. The
	// default is the smallest proven.
	Beta *float64
}

// Start implements [Method].
func (m GFEG) Start(s Setup) (Run, error) {
	return startFamily("GFEG", m.Options, &gfeg{spec: m}, s, m.Eta != 0 || valueOr(m.Beta, 0) != 0)
}

// Guarantee implements [Family].
func (m GFEG) Guarantee(lipschitz, rho float64) (Guarantee, error) {
	return guaranteeOf("GFEG", m.Options, &gfeg{spec: m}, lipschitz, rho)
}

type gfeg struct {
	core
	spec     GFEG
	nu, beta float64
}

func (m *gfeg) advance(k float64) {
	tau := 1 / (k + m.nu)
	kernel.Combine3(m.y, 1-tau, m.now.x, tau, m.anchor, -(m.eta-m.beta)*(1-tau), m.now.z)
	m.forwardStep(m, k, 1-tau)
}

func (m *gfeg) correction(v []float64, _ float64) { m.residualChange(v) }

func (m *gfeg) tune(L, rho float64) {
	m.L, m.rho, m.weights = L, rho, m.spec.weights(1)
	m.nu = cmp.Or(m.spec.Nu, 3)
	m.eta = cmp.Or(m.spec.Eta, m.etaMax())
	m.beta = valueOr(m.spec.Beta, m.betaMin())
}

func (m *gfeg) etaMax() float64 {
	switch {
	case m.direction == Current:
		return 1 / m.L
	case m.kappa > 0:
		return 1 / (2 * m.L * math.Sqrt(1+m.kappa))
	}
	return 1 / (math.Sqrt2 * m.L)
}

func (m *gfeg) betaMin() float64 {
	if m.direction == Current {
		return 2 * m.rho
	}
	drift := 4 * (m.nu - 1) * (1 + m.kappa) * m.kappaHat * square(m.L*m.eta) * m.eta
	return (drift + 4*(m.nu-2)*m.rho) / (m.nu - 2 - 4*m.nu*m.kappaHat)
}

func (m *gfeg) conditions() []Condition {
	const betaMin = "(4 (nu - 1)(1 + kappa) kappa_hat L^2 eta^3 + 4 (nu - 2) rho) / (nu - 2 - 4 nu kappa_hat) <= beta"
	all := []Condition{less("2 < nu", 2, m.nu), less("0 < eta", 0, m.eta)}
	if m.direction == Current {
		return append(all,
			atMost("eta <= 1/L", m.eta, m.etaMax()),
			atMost("2 rho <= beta", m.betaMin(), m.beta),
			less("beta < eta", m.beta, m.eta))
	}
	all = append(all, less("kappa_hat < (nu - 2)/(4 nu)", m.kappaHat, (m.nu-2)/(4*m.nu)))
	if m.kappa > 0 {
		return append(all,
			atMost("eta <= 1/(2 L sqrt(1 + kappa))", m.eta, m.etaMax()),
			atMost(betaMin, m.betaMin(), m.beta),
			atMost("beta <= (nu - 1) eta / (4 nu)", m.beta, (m.nu-1)*m.eta/(4*m.nu)))
	}
	return append(all,
		atMost("eta <= 1/(sqrt(2) L)", m.eta, m.etaMax()),
		atMost(betaMin, m.betaMin(), m.beta),
		less("beta < 2 eta / 3", m.beta, 2*m.eta/3))
}

func (m *gfeg) guarantee() Guarantee {
	values := m.values()
	values["nu"], values["eta"], values["beta"] = m.nu, m.eta, m.beta
	return Guarantee{Parameters: values, Range: m.conditions(), squaredBound: m.squaredBound}
}

func (m *gfeg) squaredBound(k, D, W float64) float64 {
	h := 0.5
	if m.direction == Current {
		h = 0
	}
	s := m.nu - 1
	V0 := (m.eta*s*s - m.beta*(s-1)*(s+h)) * W * W / 2
	gap := m.eta - m.beta
	return (4*square(D/gap) + 4*V0/gap) / square(k+s)
}
