// Package pivot solves a small matrix game by the simplex method in long floats.
// It is slow, but indifferent to how the payoffs are scaled, so it takes over where
// a first-order method has stalled.
package pivot

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/extragrad/extragrad/method"
)

// MaxEntries is the largest table, on which a solve takes some seconds.
const MaxEntries = 40_000

// pivotsPerStrategy is far above the one or two that a solve takes.
const pivotsPerStrategy = 20

// Game is the method for one game, in which the rows maximise. An iteration is a pivot.
type Game struct {
	// Payoffs must be finite.
	Payoffs mat.Matrix

	// Incumbent is the pair of strategies to show until the answer is known.
	Incumbent []float64
}

// Start implements method.Method.
func (g Game) Start(method.Setup) (method.Run, error) {
	n := len(g.Incumbent)
	return &run{
		tableau: newTableau(g.Payoffs),
		point:   method.Point{X: slices.Clone(g.Incumbent), Xi: make([]float64, n)},
		left:    pivotsPerStrategy * n,
	}, nil
}

type run struct {
	tableau *tableau
	point   method.Point
	left    int // pivots
}

var errSpent = fmt.Errorf("%w: pivoting did not reach the tolerance", method.ErrStalled)

func (r *run) Step() (float64, error) {
	column := r.tableau.entering()
	if column < 0 {
		r.tableau.strategies(r.point.X)
		return 0, errSpent // which stands only if the check of this last point fails
	}
	row := r.tableau.leaving(column)
	if r.left--; row < 0 || r.left < 0 {
		return 0, errSpent
	}
	r.tableau.exchange(row, column)
	return math.Inf(1), nil
}

func (r *run) Point() method.Point { return r.point }
