// Package accuracy holds the measures that several models share.
package accuracy

import (
	"cmp"
	"math"
	"slices"

	"github.com/extragrad/extragrad/internal/linalg/kernel"
	"github.com/extragrad/extragrad/internal/linalg/linear"
	"github.com/extragrad/extragrad/internal/linalg/stats"
	"github.com/extragrad/extragrad/internal/problem/structure"
)

const (
	// leastReach stops the scales from following x all the way to its origin, where
	// no residual but zero would pass.
	leastReach = 1e-12

	// cancelledShare of a row's terms joins its scale, even if they cancel or T absorbs
	// them. At the default tolerance that forgives their rounding, and no more.
	cancelledShare = 1e-8
)

// relative measures the residual of 0 in Mx + q + T(x) row by row:
//
//	max_i |w_i| / s_i,   s_i = max(|q_i|, min(typical, max_j |M_ij| min(reach, |x|_1)))
//
// Here typical is the median size of a row's terms at the point of the domain
// nearest zero, and reach is the median size of x that produces it. Outside the
// simplices that point is the origin from which x and q are measured. So:
//   - multiplying F and T by a constant changes nothing, nor does moving the bounds
//     and the solution far away together;
//   - a large part of the data that T absorbs loosens nothing;
//   - one huge entry moves no median, and loosens no other row;
//   - a row of small entries is held to its own scale;
//   - an x that runs off to infinity does not make its residual look small.
type relative struct {
	origin, offset, rowMax []float64
	typical, reach         float64

	// homogeneous data has no scale for x, since the origin solves it.
	homogeneous bool
}

// Relative returns the residual of an affine problem relative to its data, as a
// Problem.Measure. t must be prepared.
func Relative(m linear.Matrix, q []float64, t structure.Prox) func(x, fx, xi []float64) float64 {
	n := len(q)
	products := m.Bind(nil)
	origin, shares := nearestToZero(t, n)
	r := &relative{origin: origin, offset: slices.Clone(q), rowMax: make([]float64, n)}
	ones, scratch := slices.Repeat([]float64{1}, n), make([]float64, n)
	products.AbsMax(r.rowMax, scratch, ones, ones)

	cancelled := scratch
	if clear(cancelled); kernel.MaxAbs(origin) > 0 {
		kernel.Combine2(r.offset, 1, q, 1, product(products, origin))
		cancelled = termSizes(products, origin)
	}
	unabsorbed(r.offset, t, origin)
	terms, level := simplexTerms(products, shares, r.rowMax, t)
	reaches := ones
	for i := range terms {
		r.offset[i] += cancelledShare * (math.Abs(q[i]) + cancelled[i] + level)
		terms[i] += r.offset[i]
		reaches[i] = terms[i] / r.rowMax[i]
	}
	r.typical, r.reach = stats.TypicalSize(terms), cmp.Or(stats.TypicalSize(reaches), 1)
	if r.typical == 0 {
		r.homogeneous, r.typical = true, stats.TypicalSize(slices.Clone(r.rowMax))
	}
	return r.measure
}

func (r *relative) measure(x, fx, xi []float64) float64 {
	reach := r.reach
	if !r.homogeneous {
		length := 0.0
		for i, v := range x {
			length += math.Abs(v - r.origin[i])
		}
		reach = min(reach, max(length, leastReach*reach))
	}
	worst := 0.0
	for i, largest := range r.rowMax {
		w := math.Abs(fx[i] + xi[i])
		if w == 0 { // as wherever a bound holds
			continue
		}
		scale := largest * reach
		if scale > r.typical || largest == 0 && r.offset[i] == 0 {
			scale = r.typical
		}
		if r.offset[i] > scale {
			scale = r.offset[i]
		}
		if w > worst*scale {
			worst = w / scale
		}
	}
	return worst
}
