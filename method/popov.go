package method

import "github.com/extragrad/extragrad/internal/linalg/kernel"

// Popov is the past extragradient method, at one call of F per iteration:
//
//	x' = J_eta(y - eta Fx)
//	y' = J_eta(y - eta Fx')
type Popov struct {
	// Eta is the step. It is proven below 1/(2 L) for a monotone problem, and the
	// default is 90% of that.
	Eta float64

	// Unchecked accepts a step or a rho outside the proven range.
	Unchecked bool
}

// Start implements [Method].
func (m Popov) Start(s Setup) (Run, error) {
	b, err := newBaseline("Popov", s, m.Eta, m.Unchecked, 0.5, "eta < 1/(2 L)")
	if err != nil {
		return nil, err
	}
	return &popov{b}, nil
}

type popov struct{ baseline }

func (m *popov) Step() (float64, error) {
	kernel.Combine2(m.g, 1, m.y, -m.eta, m.fx)
	residual, err := m.land()
	kernel.Combine2(m.g, 1, m.y, -m.eta, m.fx)
	m.T.Resolve(m.y, m.g, m.eta)
	return residual, err
}
