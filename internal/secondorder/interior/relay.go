package interior

import (
	"math"

	"github.com/extragrad/extragrad/internal/linalg/kernel"
	"github.com/extragrad/extragrad/internal/strategy"
	"github.com/extragrad/extragrad/method"
)

const (
	// firstLook is the iteration at which a factorisation is first priced, which
	// costs as much as a hundred iterations or more.
	firstLook = 500

	// It comes one iteration later for each entriesPerDelay nonzeros: pricing doubles
	// the memory of a large program, whose factor is rarely affordable so soon.
	entriesPerDelay = 1000

	// largestPolished is the most rows and columns for which the first method is the
	// default one. Beyond, its dense solves cannot help, and take a fifth of the memory.
	largestPolished = 20_000

	// lookGrowth multiplies the iterations after a price that was too high, and
	// pathGrowth after a path that led nowhere.
	lookGrowth, pathGrowth = 4, 2

	// rent is how many factorisations' worth of work the first method gets before a
	// path starts. A path takes about twice as many, so neither choice can lose much.
	rent = 10

	// vectorWork is the cost of a coordinate in a first-order iteration, in entries
	// of a sparse product.
	vectorWork = 4
)

// attempts are the paths to try, in turn. A regularity of 1e-9 is the least at
// which LDL' without pivoting is reliable, but less suits an answer with entries of
// very different sizes, and more a very degenerate one. A certificate that the
// program's own path leaves blurred comes out clean from a linear program.
var attempts = [...]struct {
	derive     func(Program) Program
	regularity float64
}{
	{Program.whole, 1e-9},
	{Program.rays, 1e-9},
	{Program.feasibility, 1e-9},
	{Program.whole, 1e-11},
	{Program.whole, 1e-7},
}

// Relay is the method, and the run, of one solve of a Program's saddle problem.
// It steps a first-order method until that has spent the price of a few
// factorisations, and then follows the central path. If that ends without an
// answer, the first method resumes where it was.
type Relay struct {
	Program Program

	first      method.Run
	iterations int // of the first method
	due        int // the iteration of the next look or path

	attempt int
	path    *path // nil until this attempt is found affordable
	inside  bool
	point   method.Point
}

// Start implements method.Method.
func (r *Relay) Start(s method.Setup) (_ method.Run, err error) {
	r.due = firstLook + (r.Program.A.Entries()+r.Program.Q.Entries())/entriesPerDelay
	if len(s.X) > largestPolished {
		r.first, err = method.PrimalDual{}.Start(s)
	} else {
		r.first = strategy.Start(s, nil)
	}
	return r, err
}

// Inside reports whether the last step was along the central path.
func (r *Relay) Inside() bool { return r.inside }

// Step implements method.Run.
func (r *Relay) Step() (float64, error) {
	if r.iterations >= r.due && r.path == nil && r.attempt < len(attempts) {
		r.look()
	}
	if r.iterations >= r.due && r.path != nil {
		if r.inside = r.path.step() && r.takePoint(); r.inside {
			return 0, nil
		}
		r.attempt, r.path, r.due = r.attempt+1, nil, pathGrowth*r.iterations
	}
	r.iterations++
	return r.first.Step()
}

// Point implements method.Run. A point of the path leaves Xi to the solver, which
// can tell it from the bounds.
func (r *Relay) Point() method.Point {
	if r.inside {
		return r.point
	}
	return r.first.Point()
}

// look prices this attempt's factorisation, and sets when to use it or to look again.
func (r *Relay) look() {
	p, attempt := r.Program, attempts[r.attempt]
	iterationWork := float64(2*p.A.Entries() + p.Q.Entries() + vectorWork*len(p.Offset))
	r.due = lookGrowth * r.iterations
	if r.path = newPath(attempt.derive(p), attempt.regularity, float64(r.due)*iterationWork/rent); r.path != nil {
		r.due = int(rent * r.path.factor.Work() / iterationWork)
		allocate(len(p.Offset), &r.point.X, &r.point.Xi)
	}
}

// takePoint sets the point from the path's, and reports whether it is safely finite.
func (r *Relay) takePoint() bool {
	m, _ := r.Program.A.Dims()
	z := r.point.X
	y, x := r.path.answer()
	copy(z[:m], y)
	kernel.Clamp(z[m:], x, r.Program.Lower[m:], r.Program.Upper[m:])
	return kernel.Norm(z) < math.Sqrt(math.MaxFloat64)
}
