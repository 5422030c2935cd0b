package nash

import (
	"math"

	"github.com/extragrad/extragrad/internal/secondorder/homotopy"
)

var (
	// At lastPrecision the smoothing is lost in the rounding of the gains.
	lastPrecision = 1e13

	// Newton's method is tried whenever λ has grown by newtonSpacing.
	newtonSpacing = 2.0
)

var Trace func(steps int, y []float64, support int, err error)

// path is a logit path under way.
type path struct {
	*homotopy.Path // nil if it could not begin

	first      float64 // t
	nextNewton float64 // t
	steps      int
}

func (s *search) newPath(prior []float64) *path {
	y := s.logit.start(prior)
	p := &path{first: y[len(y)-1]}
	if p.Path, _ = homotopy.Start(s.work, s.logit, y); p.Path != nil {
		p.Limit = math.Log(lastPrecision)
	}
	return p
}

// follow goes along the path while the allowance lasts, and reports whether it has ended.
func (s *search) follow(p *path) (ended bool) {
	if p.Path == nil {
		s.count(s.logit.jacobian.cost(s.game.actions))
		return true
	}
	for !ended && !s.done() && s.allowance > 0 {
		err := p.Step()
		p.steps++
		y := p.Point()
		t := y[len(y)-1]
		if Trace != nil {
			Trace(p.steps, y, support(y[:s.game.actions]), err)
		}
		ended = err != nil || t >= p.Limit || t < p.first
		if s.count(s.logit.jacobian.cost(support(y[:s.game.actions]))) && (ended || t >= p.nextNewton) {
			p.nextNewton = t + math.Log(newtonSpacing)
			s.offerProfile(s.logit.profile(y))
			s.offer(s.newton(y))
		}
	}
	return ended
}
