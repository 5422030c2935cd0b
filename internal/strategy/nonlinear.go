package strategy

import (
	"github.com/extragrad/extragrad/internal/linalg/factor"
	"github.com/extragrad/extragrad/internal/problem/counter"
	"github.com/extragrad/extragrad/internal/secondorder/newton"
	"github.com/extragrad/extragrad/internal/stage"
	"github.com/extragrad/extragrad/method"
)

// newtonSteps is how many steps Newton's method is expected to take.
const newtonSteps = 100

// planNonlinear lists the stages for an F that is not known to be affine.
func (r *Run) planNonlinear(s method.Setup) {
	r.stages = append(r.stages, &entry{SecondOrder: &newtonStage{setup: s}, name: counter.Newton, global: true})
}

// newtonStage gives Newton's method one turn, from the start.
type newtonStage struct {
	*newton.Run
	setup method.Setup
	begun bool
}

func (s *newtonStage) Work() float64 { return 0 }

func (s *newtonStage) Begin(_ method.Point, allowance float64) (ok bool) {
	n := len(s.setup.X)
	if s.begun || newtonSteps*(float64(n)*stage.VectorCost(n)+factor.DenseCost(n, factor.General).Factorize) > allowance {
		return false
	}
	s.begun = true
	s.Run, ok = newton.Start(s.setup)
	return ok
}
