package strategy

import (
	"math"

	"github.com/extragrad/extragrad/internal/linalg/kernel"
	"github.com/extragrad/extragrad/internal/problem/structure"
	"github.com/extragrad/extragrad/internal/problem/subgradient"
	"github.com/extragrad/extragrad/method"
)

// face tells which coordinates of a point are held on a bound or a kink of T, and
// how firmly.
type face struct {
	setup   method.Setup
	pieces  []structure.Piece
	nearest *subgradient.Finder

	// slack is how far F may change before the coordinate wants to move. It is
	// negative where it already does, and -Inf where nothing holds it.
	slack []float64

	// free and pressed count the slacks that are -Inf, and the other negative ones.
	free, pressed int

	upper []float64
}

func newFace(s method.Setup) *face {
	n := len(s.X)
	return &face{
		setup: s, pieces: structure.Pieces(s.T, n), nearest: subgradient.New(s.T, n),
		slack: make([]float64, n), upper: make([]float64, n),
	}
}

// complete sets the F, the best xi and the residual of p, from its x and its xi
// on pieces that are not polyhedral. fx is F(x), or nil if that is not known.
func (f *face) complete(p *sample, fx []float64) {
	if fx == nil {
		f.setup.F.Apply(p.fx, p.x)
	}
	copy(p.fx, fx)
	f.nearest.Nearest(p.xi, p.x, p.fx)
	p.residual = kernel.NormOfSum(p.fx, p.xi)
}

// locate finds the slacks of a completed p.
func (f *face) locate(p *sample) {
	for _, piece := range f.pieces {
		start, end := piece.Start, piece.End
		x, fx, slack := p.x[start:end], p.fx[start:end], f.slack[start:end]
		switch t := piece.Prox.(type) {
		case structure.Separable:
			separableSlack(t, slack, f.upper[start:end], x, fx)
		case structure.Simplex:
			simplexSlack(slack, x, fx, kernel.Max(p.xi[start:end]))
		default:
			kernel.Fill(slack, math.Inf(-1))
		}
	}
	f.free, f.pressed = 0, 0
	for _, slack := range f.slack {
		if slack < -math.MaxFloat64 {
			f.free++
		} else if slack < 0 {
			f.pressed++
		}
	}
}

func separableSlack(t structure.Separable, slack, upper, x, fx []float64) {
	lower := slack
	t.Intervals(lower, upper, x)
	for i, force := range fx {
		if lower[i] == upper[i] {
			slack[i] = math.Inf(-1)
		} else {
			slack[i] = min(-force-lower[i], upper[i]+force)
		}
	}
}

// simplexSlack takes the level that xi has on the support.
func simplexSlack(slack, x, fx []float64, level float64) {
	for i, force := range fx {
		slack[i] = force + level
		if x[i] > 0 {
			slack[i] = math.Inf(-1)
		}
	}
}
