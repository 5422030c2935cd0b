package method

import "github.com/extragrad/extragrad/internal/linalg/kernel"

// FBF is Tseng's forward-backward-forward method, at two calls of F and one
// resolvent per iteration:
//
//	x' = J_eta(y - eta Fy)
//	y' = x' - eta (Fx' - Fy)
type FBF struct {
	// Eta is the step. It is proven below 1/L for a monotone problem, and the
	// default is 90% of that.
	Eta float64

	// Unchecked accepts a step or a rho outside the proven range.
	Unchecked bool
}

// Start implements [Method].
func (m FBF) Start(s Setup) (Run, error) {
	b, err := newBaseline("FBF", s, m.Eta, m.Unchecked, 1, "eta < 1/L")
	if err != nil {
		return nil, err
	}
	return &fbf{b}, nil
}

type fbf struct{ baseline }

func (m *fbf) Step() (float64, error) {
	kernel.Combine2(m.g, 1, m.y, -m.eta, m.fy)
	residual, err := m.land()
	kernel.Combine3(m.y, 1, m.x, -m.eta, m.fx, m.eta, m.fy)
	m.F.Apply(m.fy, m.y)
	return residual, err
}
