// Package subgradient finds the element of T(x) that is nearest to -F(x), where
// the structure of T tells what T(x) is. That element gives the smallest
// residual, depends on x alone, and carries none of the cancellation in
// (g - x)/eta.
package subgradient

import (
	"math"

	"github.com/extragrad/extragrad/internal/linalg/kernel"
	"github.com/extragrad/extragrad/internal/problem/structure"
)

// Finder serves one prepared prox, on one goroutine.
type Finder struct {
	pieces       []structure.Piece
	lower, upper []float64
	complete     bool
}

// New returns the Finder of t, a prepared prox on n coordinates.
func New(t structure.Prox, n int) *Finder {
	f := &Finder{pieces: structure.Pieces(t, n), lower: make([]float64, n), upper: make([]float64, n), complete: true}
	for _, p := range f.pieces {
		f.complete = f.complete && p.Polyhedral()
	}
	return f
}

// Complete reports whether Nearest sets every coordinate.
func (f *Finder) Complete() bool { return f.complete }

// Nearest overwrites xi on the pieces whose structure is known and leaves the rest.
func (f *Finder) Nearest(xi, x, fx []float64) {
	for _, p := range f.pieces {
		xi, x, fx := xi[p.Start:p.End], x[p.Start:p.End], fx[p.Start:p.End]
		switch t := p.Prox.(type) {
		case structure.Separable:
			lower, upper := f.lower[:len(x)], f.upper[:len(x)]
			t.Intervals(lower, upper, x)
			kernel.Scale(xi, -1, fx)
			kernel.Clamp(xi, xi, lower, upper)
		case structure.Simplex:
			if t.Total() == 0 { // a single point, whose normal cone is everything
				kernel.Scale(xi, -1, fx)
				continue
			}
			nearestNormal(xi, x, fx, f.lower[:len(x)])
		}
	}
}

// nearestNormal finds the nearest xi that equals some level on the support of x
// and is at most that level elsewhere. The best level is the mean of -F over the
// support and over the other coordinates where -F exceeds it.
func nearestNormal(xi, x, fx, outside []float64) {
	// Measuring from a value on the support keeps a large common offset out of the sums.
	origin := 0.0
	for i, v := range x {
		if v > 0 {
			origin = -fx[i]
			break
		}
	}
	sum, support := 0.0, 0
	for i, v := range x {
		excess := -fx[i] - origin
		outside[i] = excess
		if v > 0 {
			sum += excess
			support++
			outside[i] = math.Inf(-1)
		}
	}
	level := sum / float64(max(support, 1))
	for last := len(x) + 1; ; {
		above, count := kernel.SumAbove(outside, level)
		if count == 0 || count >= last {
			break
		}
		level, last = (sum+above)/float64(support+count), count
	}
	level += origin
	for i, v := range x {
		xi[i] = level
		if v <= 0 && -fx[i] < level {
			xi[i] = -fx[i]
		}
	}
}
