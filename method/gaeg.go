package method

import (
	"cmp"
	"math"

	"github.com/extragrad/extragrad/internal/linalg/kernel"
)

// GAEG is the generalized Nesterov-accelerated extragradient method. From
// xh = y = x0:
//
//	t = k + r
//	STEP(y - eta Fy + eta ((t - 1)/t) z),  v = w - w'
//	xh' = x' - lambda z'
//	y' = xh' + ((t - 1)(xh' - xh) + t (y - xh')) / (t + 1)
type GAEG struct {
	Options

	// R delays the growth of the momentum. The default is 3.
	R float64

	// Lambda is the correcting step. The default is the largest proven. The step
	// eta follows from it: lambda + 2 rho, 3 lambda + 4 rho and
	// 4 lambda + 29 rho / 6 in the three directions.
	Lambda float64
}

// Start implements [Method].
func (m GAEG) Start(s Setup) (Run, error) {
	return startFamily("GAEG", m.Options, &gaeg{spec: m}, s, m.Lambda != 0)
}

// Guarantee implements [Family].
func (m GAEG) Guarantee(lipschitz, rho float64) (Guarantee, error) {
	return guaranteeOf("GAEG", m.Options, &gaeg{spec: m}, lipschitz, rho)
}

// gaeg keeps xh in the anchor.
type gaeg struct {
	core
	spec      GAEG
	r, lambda float64
}

func (m *gaeg) advance(k float64) {
	t := k + m.r
	m.y, m.ahead = m.ahead, m.y
	m.forwardStep(m, k, (t-1)/t)
	xh, xhNext := m.anchor, m.g
	kernel.Combine2(xhNext, 1, m.now.x, -m.lambda, m.now.z)
	kernel.Combine3(m.ahead, t/(t+1), xhNext, -(t-1)/(t+1), xh, t/(t+1), m.y)
	m.anchor, m.g = xhNext, xh
}

func (m *gaeg) correction(v []float64, _ float64) { m.residualChange(v) }

func (m *gaeg) tune(L, rho float64) {
	m.L, m.rho, m.weights = L, rho, m.spec.weights(1)
	m.r = cmp.Or(m.spec.R, 3)
	m.lambda = cmp.Or(m.spec.Lambda, m.lambdaMax())
	switch m.direction {
	case Current:
		m.eta = m.lambda + 2*rho
	case Past:
		m.eta = 3*m.lambda + 4*rho
	case General:
		m.eta = 4*m.lambda + 4*m.p()
	}
}

// p is the multiple of rho that the General direction pays.
func (m *gaeg) p() float64 { return 29 * m.rho / 24 }

func (m *gaeg) lambdaMax() float64 {
	L, rho, P, kappa := m.L, m.rho, m.p(), m.kappa
	switch m.direction {
	case Current:
		return 1/L - 2*rho
	case Past:
		return positiveRoot(88*rho/41, (1-192*square(L*rho))/(164*L*L))
	}
	return positiveRoot(P*(49*kappa+8)/(29*kappa+4), (1-32*(5*kappa+1)*square(L*P))/(8*L*L*(29*kappa+4)))
}

// positiveRoot solves x^2 + p1 x = p0, for p0 > 0.
func positiveRoot(p1, p0 float64) float64 {
	return 2 * p0 / (p1 + math.Sqrt(p1*p1+4*p0))
}

func (m *gaeg) conditions() []Condition {
	positive := less("0 < lambda", 0, m.lambda)
	switch m.direction {
	case Current:
		return []Condition{
			less("2 < r", 2, m.r),
			less("2 L rho < 1", 2*m.L*m.rho, 1),
			positive,
			atMost("lambda <= 1/L - 2 rho", m.lambda, m.lambdaMax()),
		}
	case Past:
		return []Condition{
			less("1 < r", 1, m.r),
			less("192 L^2 rho^2 < 1", 192*square(m.L*m.rho), 1),
			positive,
			atMost("lambda <= the root of L^2 (164 lambda^2 + 352 lambda rho + 192 rho^2) = 1", m.lambda, m.lambdaMax()),
		}
	}
	return []Condition{
		less("1 < r", 1, m.r),
		atMost("kappa_hat <= (r - 1)/(58 r)", m.kappaHat, (m.r-1)/(58*m.r)),
		less("32 (5 kappa + 1) L^2 P^2 < 1, with P = 29 rho / 24", 32*(5*m.kappa+1)*square(m.L*m.p()), 1),
		positive,
		atMost("lambda <= the root of 8 L^2 ((29 kappa + 4) lambda^2 + (49 kappa + 8) P lambda + 4 (5 kappa + 1) P^2) = 1",
			m.lambda, m.lambdaMax()),
	}
}

func (m *gaeg) guarantee() Guarantee {
	values := m.values()
	values["r"], values["lambda"], values["eta"] = m.r, m.lambda, m.eta
	return Guarantee{Parameters: values, Range: m.conditions(), squaredBound: m.squaredBound}
}

func (m *gaeg) squaredBound(k, D, W float64) float64 {
	K, j := m.eta/2, 0.0
	switch m.direction {
	case Current:
		K, j = m.eta, -2
	case General:
		j = 2
	}
	r, lambda, t := m.r, m.lambda, k+m.r
	V0 := 1.5*lambda*r*(r-1)*(lambda+K/r)*W*W/2 + D*D
	// The start xh = x0 lets the Lyapunov value rise once, by at most X.
	X := 3 / math.Sqrt2 * (r - 1) * square(lambda*W)
	return 16 * (V0 + X) / (3 * lambda * lambda * (t - 1) * (t + j))
}
