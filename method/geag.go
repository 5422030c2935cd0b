package method

import (
	"cmp"
	"math"

	"github.com/extragrad/extragrad/internal/linalg/kernel"
)

// GEAG is the generalized extra-anchored gradient method:
//
//	tau = 1/(k + nu);  eta_k = eta (1 - tau);  c = tau x0 + (1 - tau) x
//	y = J_eta_k(c - eta_k u)
//	STEP(c - eta Fy),  v = x' - y + eta_k (Fx - u)
//
// Its bound needs a monotone F and a 3-cyclically monotone T, as every
// subdifferential is. Alone among the five, it calls F only in the domain of T.
type GEAG struct {
	Options

	// Nu > 1 delays the decay of the anchor's weight. The default is 2.
	Nu float64

	// Sigma, in (0, 1], enters only the limit on Eta, and only outside the
	// Current direction. The default is 1.
	Sigma float64

	// Eta is the step. The default is the largest proven.
	Eta float64
}

// Start implements [Method].
func (m GEAG) Start(s Setup) (Run, error) {
	return startFamily("GEAG", m.Options, &geag{spec: m}, s, m.Eta != 0)
}

// Guarantee implements [Family].
func (m GEAG) Guarantee(lipschitz, rho float64) (Guarantee, error) {
	return guaranteeOf("GEAG", m.Options, &geag{spec: m}, lipschitz, rho)
}

type geag struct {
	core
	spec      GEAG
	nu, sigma float64
}

func (m *geag) advance(k float64) {
	tau := 1 / (k + m.nu)
	etaK := m.eta * (1 - tau)
	kernel.Combine3(m.g, tau, m.anchor, 1-tau, m.now.x, -etaK, m.now.u)
	m.T.Resolve(m.y, m.g, etaK)
	m.F.Apply(m.fy, m.y)
	kernel.Combine3(m.g, tau, m.anchor, 1-tau, m.now.x, -m.eta, m.fy)
	m.step(m, k)
}

func (m *geag) correction(v []float64, k float64) {
	etaK := m.eta * (1 - 1/(k+m.nu))
	kernel.Combine4(v, 1, m.now.x, -1, m.y, etaK, m.fxAt(&m.before), -etaK, m.before.u)
}

func (m *geag) tune(L, rho float64) {
	m.L, m.rho, m.weights = L, rho, m.spec.weights(L)
	m.nu, m.sigma = cmp.Or(m.spec.Nu, 2), cmp.Or(m.spec.Sigma, 1)
	m.eta = cmp.Or(m.spec.Eta, m.etaMax())
}

func (m *geag) etaMax() float64 {
	if m.direction == Current {
		return 1 / m.L
	}
	return math.Sqrt(m.sigma / ((1+m.sigma)*(m.sigma+2*m.kappa)*m.L*m.L + 2*m.kappaHat))
}

func (m *geag) guarantee() Guarantee {
	limit := "eta <= 1/L"
	if m.direction != Current {
		limit = "eta <= sqrt(sigma / ((1 + sigma)(sigma + 2 kappa) L^2 + 2 kappa_hat))"
	}
	values := m.values()
	values["nu"], values["sigma"], values["eta"] = m.nu, m.sigma, m.eta
	return Guarantee{
		Parameters: values,
		Range: []Condition{
			atMost("rho <= 0", m.rho, 0),
			less("1 < nu", 1, m.nu),
			less("0 < sigma", 0, m.sigma),
			atMost("sigma <= 1", m.sigma, 1),
			less("0 < eta", 0, m.eta),
			atMost(limit, m.eta, m.etaMax()),
		},
		squaredBound: func(k, D, W float64) float64 {
			return (4*D*D + 2*square(m.eta*(m.nu-1)*W)) / square(m.eta*(k+m.nu-1))
		},
	}
}
