package method

import "github.com/extragrad/extragrad/internal/linalg/kernel"

// FRB is Malitsky and Tam's forward-reflected-backward method, at one call of F
// per iteration. With y the iterate before x:
//
//	x' = J_eta(x - eta (2 Fx - Fy))
type FRB struct {
	// Eta is the step. It is proven below 1/(2 L) for a monotone problem, and the
	// default is 90% of that.
	Eta float64

	// Unchecked accepts a step or a rho outside the proven range.
	Unchecked bool
}

// Start implements [Method].
func (m FRB) Start(s Setup) (Run, error) {
	b, err := newBaseline("FRB", s, m.Eta, m.Unchecked, 0.5, "eta < 1/(2 L)")
	if err != nil {
		return nil, err
	}
	return &frb{b}, nil
}

type frb struct{ baseline }

func (m *frb) Step() (float64, error) {
	kernel.Combine3(m.g, 1, m.x, -2*m.eta, m.fx, m.eta, m.fy)
	m.fx, m.fy = m.fy, m.fx
	return m.land()
}
