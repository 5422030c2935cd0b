// Package strategy is the default method. It stacks layers, each of which is a
// method.Run that may step the one below:
//
//	surrogate   a large dense matrix is cut down to a working set, and rounded
//	polished    Newton steps on the support end a run early
//	framed      units for the coordinates, and no mean on a simplex
//	guarded     Anderson mixing while it keeps pace, anchored epochs when not
//
// For a saddle problem that is linear in one player, method.PrimalDual takes the
// place of the last two. No layer is trusted: Solve verifies what they return.
package strategy

import (
	"github.com/extragrad/extragrad/internal/firstorder/anderson"
	"github.com/extragrad/extragrad/internal/linalg/linear"
	"github.com/extragrad/extragrad/internal/problem/counter"
	"github.com/extragrad/extragrad/internal/problem/structure"
	"github.com/extragrad/extragrad/method"
)

// Run is the default method under way.
type Run struct {
	method.Run
	evidence evidence
	copying  bool
	mixer    anderson.Mixer // Each copy of the problem takes it over from the last.
}

// Start begins a run. F must be finite at the resolvent of s.X.
// fx is F(s.X), or nil.
func Start(s method.Setup, fx []float64) *Run {
	s.Lipschitz, s.Rho = 0, 0
	r := new(Run)
	switch a, ok := affineOf(s); {
	case !ok:
		r.Run = withPolish(s, r.general(s))
	case a.worthCopying():
		r.copying = true
		r.Run = newSurrogate(a, fx, r.affine)
	default:
		r.Run = r.affine(a)
	}
	return r
}

// affine returns the layers for an affine problem that is taken whole.
func (r *Run) affine(a affine) method.Run {
	general := func() method.Run { return r.general(a.Setup) }
	run, ok := startSaddle(a, &r.evidence, general)
	if !ok {
		run = general()
	}
	return withPolish(a.Setup, run)
}

// general returns the layers that need nothing but F and a resolvent.
func (r *Run) general(s method.Setup) method.Run {
	return withFrame(s, func(s method.Setup) method.Run {
		g := newGuarded(s, &r.mixer, &r.evidence)
		if !r.copying { // A copy is mostly gone before it needs them.
			g.prepare()
		}
		return g
	})
}

// Finish returns a more exact point than the last, if one can be had cheaply.
func (r *Run) Finish() (method.Point, bool) {
	if p, ok := r.Run.(*polished); ok {
		return p.finish()
	}
	return method.Point{}, false
}

// Explain adds to a message what the run saw that may have kept it from an answer.
func (r *Run) Explain(message string) string {
	seen := r.evidence.String()
	if message != "" && seen != "" {
		return message + "; " + seen
	}
	return message + seen
}

// affine is a problem with F(x) = Mx + q.
type affine struct {
	method.Setup
	m    linear.Matrix
	q    []float64
	work *counter.Counter
}

func affineOf(s method.Setup) (affine, bool) {
	source, work := counter.Unwrap(s.F)
	f, ok := source.(structure.Affine)
	if !ok {
		return affine{}, false
	}
	m, q := f.Affine()
	return affine{s, m, q, work}, true
}
