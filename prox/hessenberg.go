package prox

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// hessenbergSolver solves (I + step H) z = y in O(n^2), by Gaussian elimination
// with partial pivoting. Each column has a single entry to eliminate.
type hessenbergSolver struct {
	h           block
	step        float64     // the step that was factorised last
	upper       [][]float64 // the rows of the triangular factor
	multipliers []float64
	swapped     []bool
}

func newHessenbergSolver(h block, n int) hessenbergSolver {
	return hessenbergSolver{
		h:           h,
		step:        math.NaN(),
		upper:       slices.Collect(slices.Chunk(make([]float64, n*n), max(n, 1))),
		multipliers: make([]float64, n),
		swapped:     make([]bool, n),
	}
}

func (s *hessenbergSolver) factorise(step float64) {
	s.step = step
	u := s.upper
	for i := range u {
		k := max(i-1, 0)
		floats.ScaleTo(u[i][k:], step, s.h.Row(i)[k:])
		u[i][i]++
		if i == 0 {
			continue
		}
		if s.swapped[i] = math.Abs(u[i][k]) > math.Abs(u[k][k]); s.swapped[i] {
			u[i], u[k] = u[k], u[i]
		}
		s.multipliers[i] = u[i][k] / u[k][k]
		floats.AddScaled(u[i][i:], -s.multipliers[i], u[k][i:])
	}
}

func (s *hessenbergSolver) solve(z, y []float64, step float64) {
	if step != s.step {
		s.factorise(step)
	}
	copy(z, y)
	for i := 1; i < len(z); i++ {
		if s.swapped[i] {
			z[i], z[i-1] = z[i-1], z[i]
		}
		z[i] -= s.multipliers[i] * z[i-1]
	}
	for i, row := range slices.Backward(s.upper) {
		z[i] = (z[i] - floats.Dot(row[i+1:], z[i+1:])) / row[i]
	}
}
