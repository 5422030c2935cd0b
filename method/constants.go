package method

import (
	"cmp"

	"github.com/extragrad/extragrad/internal/linalg/linear"
)

// WithConstants returns m, run with the given Lipschitz constant and rho in
// place of the problem's; a zero keeps the problem's. It serves where a model
// builds the problem. A nil m stays nil, since the default method needs neither.
func WithConstants(m Method, lipschitz, rho float64) Method {
	if linear.IsNil(m) {
		return m
	}
	return withConstants{m, lipschitz, rho}
}

type withConstants struct {
	method         Method
	lipschitz, rho float64
}

func (m withConstants) Start(s Setup) (Run, error) {
	s.Lipschitz, s.Rho = cmp.Or(m.lipschitz, s.Lipschitz), cmp.Or(m.rho, s.Rho)
	return m.method.Start(s)
}
