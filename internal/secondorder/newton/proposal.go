package newton

import (
	"github.com/extragrad/extragrad/internal/linalg/kernel"
	"github.com/extragrad/extragrad/method"
)

const (
	// A point whose residual is excursion times that of the start is not shown to the caller,
	// who would take it for divergence.
	excursion = 100

	// Far enough out, rounding absorbs the constants in F, and equations that contradict
	// each other both come out as zero. So an x that is remote times the size of the start
	// is not shown if its rounding error exceeds the share doubtful of the least residual
	// that is certain, which is one whose own rounding error was below the share certain of it.
	remote, doubtful, certain = 1e6, 1e-3, 1e-6
)

// show prepares the point for the caller, whose residual counts a variable as on its
// bound only if it is exactly there.
func (r *Run) show() {
	r.shown.set(r.at)
	if r.merit.snap(r.shown) {
		defined := r.evaluate(r.shown)
		if !defined {
			r.edge = append(r.edge[:0], r.shown.x...)
		}
		if !defined || r.residual(r.shown) >= r.residual(r.at) {
			r.shown.set(r.at)
		}
	}
	residual, rounding := r.residual(r.shown), r.matrix.rounding(r.shown.x)
	absorbed := rounding > doubtful*r.certainResidual && kernel.MaxAbs(r.shown.x) > remote*max(kernel.MaxAbs(r.start.x), 1)
	switch {
	case absorbed, residual > excursion*r.startResidual && !r.refining:
		r.shown.set(r.best)
	case residual < r.bestResidual:
		r.best.set(r.shown)
		if r.bestResidual = residual; rounding < certain*residual {
			r.certainResidual = residual
		}
	}
}

// Point implements method.Run. The caller finds the best xi of a box for itself.
func (r *Run) Point() method.Point {
	r.fx = append(r.fx[:0], r.slope...)
	kernel.Scale(r.fx, -1, r.fx)
	for i, k := range r.rows {
		r.fx[k] += r.shown.f[i]
	}
	return method.Point{X: r.expand(r.shown.x), Xi: r.slope, Fx: r.fx}
}
