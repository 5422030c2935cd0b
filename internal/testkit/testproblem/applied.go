package testproblem

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/extragrad/extragrad/internal/linalg/linear"
)

// Bounded is a complementarity problem: Lower <= x <= Upper against Mx + Q.
type Bounded struct {
	M               *linear.Sparse
	Q, Lower, Upper []float64
}

// Error returns how far one projected Jacobi step moves x, relative to its size.
func (b Bounded) Error(x []float64) float64 {
	var move, size float64
	for i, at := range x {
		columns, values := b.M.Row(i)
		f, norm := b.Q[i], 0.0
		for k, j := range columns {
			f, norm = f+values[k]*x[j], norm+math.Abs(values[k])
		}
		move, size = max(move, math.Abs(at-min(max(at-f/norm, b.Lower[i]), b.Upper[i]))), max(size, math.Abs(at))
	}
	return move / size
}

func constant(n int, value float64) []float64 { return slices.Repeat([]float64{value}, n) }

// grid is the inner points of the unit cube, with side of them along each of dims axes.
type grid struct{ side, dims int }

func (g grid) size() int { return int(math.Round(math.Pow(float64(g.side), float64(g.dims)))) }

// sample evaluates f at each point.
func (g grid) sample(f func(at []float64) float64) []float64 {
	values, at := make([]float64, g.size()), make([]float64, g.dims)
	for i := range values {
		for axis, rest := 0, i; axis < g.dims; axis, rest = axis+1, rest/g.side {
			at[axis] = float64(rest%g.side+1) / float64(g.side+1)
		}
		values[i] = f(at)
	}
	return values
}

// laplacian returns minus the Laplacian, plus an upwind drift along the first axis. With
// free edges nothing flows out, and constants are in the null space.
func (g grid) laplacian(wind float64, freeEdges bool) *linear.Sparse {
	n, h := g.size(), 1/float64(g.side+1)
	return linear.Assemble(n, n, func(visit func(i, j int, value float64)) {
		for i := range n {
			for axis, stride := 0, 1; axis < g.dims; axis, stride = axis+1, stride*g.side {
				for _, way := range [...]int{-1, 1} {
					weight, next := 1/(h*h), i/stride%g.side+way
					if axis == 0 && way < 0 {
						weight += wind / h
					}
					inside := next >= 0 && next < g.side
					if inside {
						visit(i, i+way*stride, -weight)
					}
					if inside || !freeEdges {
						visit(i, i, weight)
					}
				}
			}
		}
	})
}

// bumps returns an obstacle of a few hills.
func (g grid) bumps() []float64 {
	return g.sample(func(at []float64) float64 {
		height := 0.3
		for axis, x := range at {
			height *= math.Sin((9.8 - 1.9*float64(axis)) * x)
		}
		return height - 0.1
	})
}

// Obstacle is a loaded membrane over bumps. With wind its matrix is not symmetric.
func Obstacle(side, dims int, wind float64) Bounded {
	g := grid{side, dims}
	return Bounded{g.laplacian(wind, false), constant(g.size(), 8), g.bumps(), constant(g.size(), math.Inf(1))}
}

// LooseMembrane is Obstacle with free edges, so that its matrix is singular.
func LooseMembrane(side int) Bounded {
	b := Obstacle(side, 2, 0)
	b.M = grid{side, 2}.laplacian(0, true)
	return b
}

// Plate is Obstacle for a simply supported plate, or a beam, which is of fourth order.
func Plate(side, dims int) Bounded {
	b := Obstacle(side, dims, 0)
	second, n := b.M, len(b.Q)
	b.M, b.Q = linear.Assemble(n, n, func(visit func(i, j int, value float64)) {
		second.DoNonZero(func(i, k int, outer float64) {
			columns, values := second.Row(k)
			for l, j := range columns {
				visit(i, int(j), outer*values[l])
			}
		})
	}), constant(n, 500)
	return b
}

// Torsion is a twisted elastic-plastic bar, whose bounds are the distance to its edge.
func Torsion(side int) Bounded {
	g := grid{side, 2}
	distance := func(at []float64) float64 { return min(at[0], at[1], 1-at[0], 1-at[1]) }
	lower := g.sample(func(at []float64) float64 { return -distance(at) })
	return Bounded{g.laplacian(0, false), constant(g.size(), -10), lower, g.sample(distance)}
}

// AmericanPut is one implicit step of a year of the Black-Scholes equation, for prices up
// to four times the strike. It is tridiagonal and not symmetric.
func AmericanPut(n int) Bounded {
	const variance, rate = 0.09, 0.05
	b := Bounded{Q: make([]float64, n), Lower: make([]float64, n), Upper: constant(n, math.Inf(1))}
	for i := range n {
		b.Lower[i] = max(1-4*float64(i+1)/float64(n+1), 0)
		b.Q[i] = -b.Lower[i]
	}
	b.Q[0] -= variance / 2
	b.M = linear.Assemble(n, n, func(visit func(i, j int, value float64)) {
		for i := range n {
			price := float64(i + 1)
			down, up := variance*price*price/2, variance*price*price/2+rate*price
			if visit(i, i, down+up+rate+1); i > 0 {
				visit(i, i-1, -down)
			}
			if i < n-1 {
				visit(i, i+1, -up)
			}
		}
	})
	return b
}

// Markets is a spatial price equilibrium on a square grid of roads: a flow for each way
// of a road, and then a price for each town. With loss, that share of a flow never
// arrives although it is paid for, and the matrix has no symmetric form.
func Markets(rng *rand.Rand, side int, loss float64) Bounded {
	var arcs [][2]int
	for town := range side * side {
		if town%side < side-1 {
			arcs = append(arcs, [2]int{town, town + 1}, [2]int{town + 1, town})
		}
		if town/side < side-1 {
			arcs = append(arcs, [2]int{town, town + side}, [2]int{town + side, town})
		}
	}
	first, n := len(arcs), len(arcs)+side*side
	b, slopes := Bounded{Q: make([]float64, n), Lower: make([]float64, n), Upper: constant(n, math.Inf(1))}, make([]float64, n)
	for i := range n {
		if b.Q[i] = 0.1 + 1.9*rng.Float64(); i >= first {
			slopes[i] = math.Pow(10, 4*rng.Float64()-2)
			b.Q[i] = -slopes[i] * (5 + 45*rng.Float64())
		}
	}
	b.M = linear.Assemble(n, n, func(visit func(i, j int, value float64)) {
		for i, slope := range slopes {
			visit(i, i, slope)
		}
		for i, arc := range arcs {
			from, to := first+arc[0], first+arc[1]
			visit(i, from, 1)
			visit(i, to, -1)
			visit(from, i, -1)
			visit(to, i, 1-loss)
		}
	})
	return b
}

// Contacts is a chain of blocks without friction, in which each contact is listed twice.
// The matrix is singular, and the forces are not unique.
func Contacts(rng *rand.Rand, blocks int) Bounded {
	n := 2 * blocks
	b, lightness := Bounded{Q: make([]float64, n), Lower: make([]float64, n), Upper: constant(n, math.Inf(1))}, make([]float64, blocks)
	for k := range blocks {
		lightness[k] = math.Pow(10, 4*rng.Float64()-2)
		b.Q[2*k] = rng.NormFloat64() - 0.5
		b.Q[2*k+1] = b.Q[2*k]
	}
	b.M = linear.Assemble(n, n, func(visit func(i, j int, value float64)) {
		for k, weight := range lightness {
			for i := 2 * k; i < min(2*k+4, n); i++ {
				for j := 2 * k; j < min(2*k+4, n); j++ {
					visit(i, j, weight*float64(1-2*((i/2+j/2)%2)))
				}
			}
		}
	})
	return b
}
