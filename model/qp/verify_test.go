package qp_test

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/extragrad/extragrad"
	"github.com/extragrad/extragrad/model/qp"
)

// The functions in this file recompute every claim from the Program alone.

var inf = math.Inf(1)

// times returns Mv, or M'v, and the magnitudes of the terms of each entry.
func times(m mat.Matrix, transpose bool, v []float64, size int) (sums, terms []float64) {
	sums, terms = make([]float64, size), make([]float64, size)
	if m == nil {
		return sums, terms
	}
	if sparse, ok := m.(mat.NonZeroDoer); ok {
		sparse.DoNonZero(func(i, j int, value float64) {
			if transpose {
				i, j = j, i
			}
			sums[i] += value * v[j]
			terms[i] += math.Abs(value * v[j])
		})
		return sums, terms
	}
	if transpose {
		m = m.T()
	}
	for j, factor := range v {
		for i := 0; i < size && factor != 0; i++ {
			term := m.At(i, j) * factor
			sums[i] += term
			terms[i] += math.Abs(term)
		}
	}
	return sums, terms
}

// intervals returns the bounds of the rows followed by those of the columns.
func intervals(p qp.Program) (m int, lower, upper []float64) {
	if p.Constraints != nil {
		m, _ = p.Constraints.Dims()
	}
	fill := func(v []float64, n int, open float64) []float64 {
		if v == nil {
			return slices.Repeat([]float64{open}, n)
		}
		return v
	}
	return m, slices.Concat(fill(p.RowLower, m, -inf), fill(p.Lower, len(p.Cost), -inf)),
		slices.Concat(fill(p.RowUpper, m, inf), fill(p.Upper, len(p.Cost), inf))
}

func sense(p qp.Program) float64 {
	if p.Maximize {
		return -1
	}
	return 1
}

func verify(t *testing.T, p qp.Program, s qp.Solution) {
	t.Helper()
	switch s.Status {
	case extragrad.Solved:
		verifyFeasible(t, p, s.X)
		verifyOptimal(t, p, s)
	case extragrad.Infeasible:
		verifyFarkas(t, p, s.Farkas)
	case extragrad.Unbounded:
		verifyFeasible(t, p, s.X)
		verifyRay(t, p, s.Ray)
	}
}

func verifyFeasible(t *testing.T, p qp.Program, x []float64) {
	t.Helper()
	m, lower, upper := intervals(p)
	ax, terms := times(p.Constraints, false, x, m)
	for i, v := range slices.Concat(ax, x) {
		nearest := min(max(v, lower[i]), upper[i])
		if v != nearest && (i >= m || math.Abs(v-nearest) > 1.01e-6*(1+math.Abs(nearest))+2e-12*terms[i]) {
			t.Errorf("%g is outside interval %d, [%g, %g]", v, i, lower[i], upper[i])
		}
	}
}

// verifyOptimal applies the dual residual and gap tests of PDLP.
func verifyOptimal(t *testing.T, p qp.Program, s qp.Solution) {
	t.Helper()
	m, lower, upper := intervals(p)
	qx, curvatures := times(p.Quadratic, false, s.X, len(s.X))
	aty, terms := times(p.Constraints, true, s.Duals, len(s.X))
	primal := p.Constant + floats.Dot(p.Cost, s.X) + floats.Dot(qx, s.X)/2
	dual, residual := p.Constant-floats.Dot(qx, s.X)/2, 0.0
	var rounding float64 // of the objectives as they are computed here
	for j, c := range p.Cost {
		rounding += 1e-15 * math.Abs(s.X[j]) * (math.Abs(c) + curvatures[j])
		if r := c + qx[j] - aty[j]; math.Abs(r-s.ReducedCosts[j]) > 1e-9*(1+math.Abs(c)+terms[j]) {
			t.Errorf("reduced cost %d is %g, not %g", j, r, s.ReducedCosts[j])
		}
	}
	for i, multiplier := range slices.Concat(s.Duals, s.ReducedCosts) {
		bound := upper[i]
		if sense(p)*multiplier > 0 {
			bound = lower[i]
		}
		switch {
		case multiplier == 0:
		case i >= m && math.Abs(bound-s.X[i-m]) > 1e6*(1+math.Abs(s.X[i-m])):
			residual = math.Hypot(residual, multiplier)
		default:
			dual += multiplier * bound
		}
	}
	if residual > 1.01e-6*(1+floats.Norm(p.Cost, 2)) {
		t.Errorf("the dual residual is %g", residual)
	}
	size := 1 + math.Abs(primal) + math.Abs(dual)
	if !(math.Abs(primal-dual) <= 2e-6*size+rounding && math.Abs(primal-s.Value) <= 1e-9*size+rounding) {
		t.Errorf("the objectives are %g and %g, and Value is %g", primal, dual, s.Value)
	}
}

func verifyFarkas(t *testing.T, p qp.Program, y []float64) {
	t.Helper()
	m, lower, upper := intervals(p)
	if len(y) != m {
		t.Fatalf("the certificate has %d entries for %d rows", len(y), m)
	}
	sums, terms := times(p.Constraints, true, y, len(p.Cost))
	for j := range sums {
		if sums[j] *= -1; math.Abs(sums[j]) <= 2e-12*terms[j] {
			sums[j] = 0
		}
	}
	var least float64 // of y's - y'Ax over the bounds
	for i, weight := range slices.Concat(y, sums) {
		if weight != 0 {
			least += min(weight*lower[i], weight*upper[i])
		}
	}
	if !(least > 0) {
		t.Errorf("the certificate proves only %g > 0", least)
	}
}

func verifyRay(t *testing.T, p qp.Program, d []float64) {
	t.Helper()
	m, lower, upper := intervals(p)
	if slope := sense(p) * floats.Dot(p.Cost, d); !(slope < 0) {
		t.Errorf("the slope of the ray is %g", slope)
	}
	ad, terms := times(p.Constraints, false, d, m)
	for i, move := range slices.Concat(ad, d) {
		blocked := move > 0 && upper[i] < inf || move < 0 && lower[i] > -inf
		if blocked && (i >= m || math.Abs(move) > 2e-12*terms[i]) {
			t.Errorf("interval %d blocks the ray's %g", i, move)
		}
	}
	qd, terms := times(p.Quadratic, false, d, len(d))
	for j, sum := range qd {
		if math.Abs(sum) > 2e-12*terms[j] {
			t.Errorf("entry %d of Qd is %g", j, sum)
		}
	}
}

func verifyValue(t testing.TB, got, want float64) {
	t.Helper()
	if !(math.Abs(got-want) <= 1e-4*(1+math.Abs(want))) {
		t.Errorf("the value is %.10g, want %.10g", got, want)
	}
}

// solve solves within a limit on iterations, and verifies whatever is claimed.
func solve(t *testing.T, p qp.Program, settings extragrad.Settings) qp.Solution {
	t.Helper()
	if settings.MaxIterations == 0 {
		settings.MaxIterations = 100_000
	}
	s, err := p.Solve(t.Context(), settings)
	if err != nil {
		t.Fatal(err)
	}
	verify(t, p, s)
	return s
}
