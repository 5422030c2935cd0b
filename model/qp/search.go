package qp

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// search looks for certificates among the iterates. Where a program has no
// solution they drift along one: the duals along a Farkas certificate, and the
// columns along an improving ray.
type search struct {
	*reduction
	forgiven float64 // the primal residual that does not count as infeasible

	farkas, ray []float64 // nil until verified

	due            int       // the iteration of the next look
	previous, move []float64 // the z of the last look, and the way since
	y, d           []float64 // candidates
}

const (
	// mostForgiven is the feasibility tolerance usual among simplex codes.
	mostForgiven = 1e-7

	// lookSpacing spaces the looks by this share of the iterations so far, which
	// makes their cost negligible on a long run.
	lookSpacing = 0.1
)

// cutoffs are tried in turn: entries of a candidate below this share of its
// largest are taken for the remains of its bounded part, and cleared.
var cutoffs = [...]float64{0, 1e-13, 1e-10, 1e-7, 1e-4}

func newSearch(r *reduction, tolerance float64) *search {
	s := &search{reduction: r, forgiven: min(tolerance, mostForgiven), y: make([]float64, r.m), d: make([]float64, r.n)}
	if c := r.conflict; c.violation > 0 {
		s.y[c.row] = c.multiplier
		s.tryFarkas(r.singletons[:c.singletons])
	}
	if r.unbounded >= 0 {
		s.d[r.unbounded] = math.Copysign(1, -r.c[r.unbounded])
		s.tryRay()
	}
	return s
}

// restart forgets the iterates so far.
func (s *search) restart() { s.due, s.previous = 0, nil }

// look examines z, if a look is due or urgent.
func (s *search) look(z []float64, iteration int, urgent bool) {
	if iteration < s.due && !urgent {
		return
	}
	s.due = iteration + int(lookSpacing*float64(iteration))
	if s.previous == nil {
		s.previous, s.move = slices.Clone(z), make([]float64, len(z))
		return
	}
	floats.SubTo(s.move, z, s.previous)
	copy(s.previous, z)
	for _, direction := range [...][]float64{s.move, z} {
		y, x := s.split(direction)
		s.seekFarkas(y)
		s.seekRay(x)
	}
}

func (s *search) seekFarkas(kept []float64) {
	for _, cutoff := range cutoffs {
		if s.farkas != nil {
			return
		}
		clear(s.y)
		for k, i := range s.keptRows {
			s.y[i] = s.rows.held(i, kept[k])
		}
		if trim(s.y, s.units.rowMax, cutoff) && !s.tryFarkas(s.singletons).promising() {
			return
		}
	}
}

func (s *search) seekRay(kept []float64) {
	for _, cutoff := range cutoffs {
		if s.ray != nil {
			return
		}
		clear(s.d)
		for k, column := range s.keptColumns {
			if !s.tight.blocks(column, kept[k]) {
				s.d[column] = kept[k]
			}
		}
		if trim(s.d, s.units.columnMax, cutoff) && !s.tryRay().promising() {
			return
		}
	}
}

// trim clears the entries of v whose weighted size is below a share of the
// largest. It reports whether v is new: changed, or not trimmed at all.
func trim(v, weights []float64, share float64) bool {
	var largest float64
	for i, value := range v {
		largest = max(largest, math.Abs(value)*weights[i])
	}
	changed := false
	for i, value := range v {
		if size := math.Abs(value) * weights[i]; size > 0 && size < share*largest {
			v[i], changed = 0, true
		}
	}
	return changed || share == 0
}

// tryFarkas completes s.y, and keeps it if it is a certificate.
func (s *search) tryFarkas(singletons []singleton) evidence {
	s.expandFarkas(s.y, singletons)
	normalize(s.y)
	e := s.infeasibility(s.y, s.forgiven)
	if e.conclusive() {
		s.farkas = slices.Clone(s.y)
	}
	return e
}

// tryRay keeps s.d if it is an improving ray.
func (s *search) tryRay() evidence {
	normalize(s.d)
	e := s.improvement(s.d)
	if e.conclusive() {
		s.ray = slices.Clone(s.d)
	}
	return e
}

// normalize makes the largest entry of a nonzero v one in magnitude.
func normalize(v []float64) {
	if largest := floats.Norm(v, math.Inf(1)); largest > 0 {
		for i := range v {
			v[i] /= largest
		}
	}
}
