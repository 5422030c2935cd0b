package method

import "github.com/extragrad/extragrad/internal/linalg/kernel"

// Extragradient is Korpelevich's method, at two calls of F per iteration:
//
//	y  = J_eta(x - eta Fx)
//	x' = J_eta(x - eta Fy)
type Extragradient struct {
	// Eta is the step. It is proven below 1/L for a monotone problem, and the
	// default is 90% of that.
	Eta float64

	// Unchecked accepts a step or a rho outside the proven range.
	Unchecked bool
}

// Start implements [Method].
func (m Extragradient) Start(s Setup) (Run, error) {
	b, err := newBaseline("extragradient", s, m.Eta, m.Unchecked, 1, "eta < 1/L")
	if err != nil {
		return nil, err
	}
	return &extragradient{b}, nil
}

type extragradient struct{ baseline }

func (m *extragradient) Step() (float64, error) {
	kernel.Combine2(m.g, 1, m.x, -m.eta, m.fx)
	m.T.Resolve(m.y, m.g, m.eta)
	m.F.Apply(m.fy, m.y)
	kernel.Combine2(m.g, 1, m.x, -m.eta, m.fy)
	return m.land()
}
