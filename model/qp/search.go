package qp

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/extragrad/extragrad"
	"github.com/extragrad/extragrad/internal/problem/counter"
)

// search looks for certificates among the iterates. Where a program has no
// solution they drift along one: the duals along a Farkas certificate, and the
// columns along an improving ray.
type search struct {
	*verifier
	reduction reduction
	forgiven  float64 // the primal residual that does not count as infeasible

	farkas, ray []float64 // nil until verified

	bestAccuracy   float64
	due            int       // the iteration of the next look
	previous, move []float64 // the z of the last look, and the way since
	weights        []float64 // the largest entry of A for each entry of z
	trimmed, y, d  []float64 // candidates
}

const (
	// mostForgiven is the feasibility tolerance usual among simplex codes.
	mostForgiven = 1e-7

	// convergingAccuracy is out of reach of a point that drifts along a certificate.
	convergingAccuracy = 0.1

	// lookSpacing spaces the looks by this share of the iterations so far, which
	// makes their cost negligible on a long run.
	lookSpacing = 0.1
)

// cutoffs are tried in turn: entries of a candidate below this share of its
// largest are taken for the remains of its bounded part, and cleared.
var cutoffs = [...]float64{0, 1e-13, 1e-10, 1e-7, 1e-4}

func newSearch(v *verifier, tolerance float64) *search {
	return &search{verifier: v, forgiven: min(tolerance, mostForgiven), y: make([]float64, v.m), d: make([]float64, v.n)}
}

// begin turns to the iterates of a new reduction, after a look at what presolve found.
func (s *search) begin(r reduction) {
	s.reduction, s.due, s.previous, s.bestAccuracy = r, 0, nil, math.Inf(1)
	if r.Farkas != nil {
		copy(s.y, r.Farkas)
		s.tryFarkas()
	}
	if r.Ray != nil && s.ray == nil {
		copy(s.d, r.Ray)
		s.tryRay()
	}
}

// look examines a point, unless the run is clearly converging or a first-order one was
// examined only just before.
func (s *search) look(p extragrad.Progress) {
	converging := p.Accuracy < min(s.bestAccuracy/2, convergingAccuracy)
	s.bestAccuracy = min(s.bestAccuracy, p.Accuracy)
	if converging || p.Iterations == 0 || p.Iterations < s.due && p.Stage == counter.FirstOrder {
		return
	}
	z := p.X
	s.due = p.Iterations + int(lookSpacing*float64(p.Iterations))
	if s.previous == nil {
		s.previous, s.move = make([]float64, len(z)), make([]float64, len(z))
		s.weights = make([]float64, len(z))
		rows, columns := s.reduction.split(s.weights)
		ones := slices.Repeat([]float64{1}, len(z))
		s.reduction.A.Bind(nil).AbsMax(rows, columns, ones[:len(columns)], ones[:len(rows)])
	}
	floats.SubTo(s.move, z, s.previous)
	copy(s.previous, z)
	rows, columns := s.reduction.split(s.weights)
	for _, direction := range [...][]float64{s.move, z} {
		y, x := s.reduction.split(direction)
		if s.farkas == nil {
			s.seek(y, rows, func(y []float64) evidence {
				s.reduction.ExpandFarkas(s.y, y)
				return s.tryFarkas()
			})
		}
		if s.ray == nil {
			s.seek(x, columns, func(d []float64) evidence {
				s.reduction.ExpandRay(s.d, d)
				return s.tryRay()
			})
		}
	}
}

// seek trims a candidate harder and harder, until it is a certificate or shows no promise.
func (s *search) seek(candidate, weights []float64, try func(reduced []float64) evidence) {
	s.trimmed = append(s.trimmed[:0], candidate...)
	for _, cutoff := range cutoffs {
		if trim(s.trimmed, weights, cutoff) {
			if e := try(s.trimmed); e.conclusive() || !e.promising() {
				return
			}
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

// tryFarkas keeps s.y if it is a certificate.
func (s *search) tryFarkas() evidence {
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
