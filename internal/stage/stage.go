// Package stage holds what the stages of the default method share: their interface,
// the model of their cost, and their view of a problem.
package stage

import (
	"errors"
	"fmt"
	"slices"

	"github.com/extragrad/extragrad/internal/linalg/linear"
	"github.com/extragrad/extragrad/internal/problem/counter"
	"github.com/extragrad/extragrad/internal/problem/structure"
	"github.com/extragrad/extragrad/method"
)

// Run is a method.Run that counts its work.
type Run interface {
	method.Run

	// Work returns all the work so far, in the unit of factor.Cost.
	Work() float64
}

// SecondOrder is a stage that factorises, and runs in turns. Any error from Step
// ends the turn, and the point of that Step is not looked at. The points of the
// others must be finite.
type SecondOrder interface {
	Run

	// Begin starts a turn, if it expects one to fit in the allowance of work. It is
	// asked often, so a refusal must be cheap, and an analysis made for the answer
	// must be a small part of the allowance. A stage with nothing left to try refuses.
	// Only the X of the point is sure to be set.
	Begin(from method.Point, allowance float64) bool
}

// ErrTurnOver ends a turn that has nothing more to say.
var ErrTurnOver = errors.New("the turn is over")

// Final is the error of a stage whose failure ends the solve, as no other could succeed.
type Final struct{ Err error }

func (f Final) Error() string { return f.Err.Error() }
func (f Final) Unwrap() error { return f.Err }

// ErrRoundingFloor says that no x could have a smaller residual.
var ErrRoundingFloor = fmt.Errorf("%w: the residual is down to the rounding error of F", method.ErrStalled)

// Affine is a problem with F(x) = Mx + Q.
type Affine struct {
	method.Setup
	M       linear.Matrix
	Q       []float64
	Counter *counter.Counter
}

// AffineOf returns the matrix form of a problem, if it has one.
func AffineOf(s method.Setup) (Affine, bool) {
	source, work := counter.Unwrap(s.F)
	f, ok := source.(structure.Affine)
	if !ok {
		return Affine{}, false
	}
	m, q := f.Affine()
	return Affine{s, m, q, work}, true
}

// Polyhedral reports whether every piece of T is, so that an ActiveSet tells all of T(x).
func Polyhedral(s method.Setup) bool {
	return !slices.ContainsFunc(structure.Pieces(s.T, len(s.X)), func(p structure.Piece) bool { return !p.Polyhedral() })
}
