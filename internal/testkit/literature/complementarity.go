package literature

import (
	"math"
	"slices"
)

// Complementarity returns problems in the manner of Dirkse and Ferris, "MCPLIB: a collection
// of nonlinear mixed complementarity problems" (1995).
func Complementarity() []Problem {
	return []Problem{
		kojima("kojima-shindo", 10, 9, 9), kojima("josephy", 3, 3, 1), billups(), kanzow(), murty(16), bimatrix(8), hockSchittkowski71(), entropy(6),
		cournot("cournot-5", []float64{10, 8, 6, 4, 2}, []float64{1.2, 1.1, 1, 0.9, 0.8}, 0.2, 1.1, 10),
		cournot("cournot-10", []float64{5, 3, 8, 5, 1, 3, 7, 4, 6, 3}, []float64{1.2, 1, 0.9, 0.6, 1.5, 1, 0.7, 1.1, 0.95, 0.75}, 10, 1.2, 1),
		bertrand(14), mathiesen(), scarf(), shovenWhalley(), ActivityAnalysis(1, 14, 26), growth(20),
		dantzig(), SpatialPrices(1, 6), Traffic(1, 4), Lubrication(100, 2.832, 6.057), obstacleBratu(15), bearing(15),
	}
}

func nonnegative(name string, start []float64, f func(dst, x []float64)) Problem {
	return Problem{Name: name, Start: start, F: f, Lower: make([]float64, len(start)), Complementary: true}
}

// kojima is the problem of Kojima and Shindo (1986), or with other constants Josephy's (1979).
func kojima(name string, a, b, c float64) Problem {
	return nonnegative(name, make([]float64, 4), func(f, x []float64) {
		s, t := x[0]*x[0], x[1]*x[1]
		f[0] = 3*s + 2*x[0]*x[1] + 2*t + x[2] + 3*x[3] - 6
		f[1] = 2*s + x[0] + t + a*x[2] + 2*x[3] - 2
		f[2] = 3*s + x[0]*x[1] + 2*t + 2*x[2] + b*x[3] - c
		f[3] = s + 3*t + 2*x[2] + 3*x[3] - 3
	})
}

// billups (1995) starts at a local minimum of every usual merit function.
func billups() Problem {
	return nonnegative("billups", []float64{0}, func(f, x []float64) { f[0] = (x[0]-1)*(x[0]-1) - 1.01 })
}

// kanzow (1994), after Watson, is steep and has a degenerate solution.
func kanzow() Problem {
	return nonnegative("kanzow", constant(5, 0.1), func(f, x []float64) {
		size := math.Exp(sum(5, func(i int) float64 { return math.Pow(x[i]-float64(i-1), 2) }))
		for i, v := range x {
			f[i] = 2 * (v - float64(i-1)) * size
		}
	})
}

// murty (1978) takes Lemke's method 2^n pivots.
func murty(n int) Problem {
	return nonnegative("murty", make([]float64, n), func(f, x []float64) {
		for i, v := range x {
			f[i] = v - 1 + 2*sum(n-1-i, func(k int) float64 { return x[i+1+k] })
		}
	})
}

// bimatrix is a game of invented losses in the form of Lemke and Howson (1964). It is far from monotone.
func bimatrix(n int) Problem {
	losses := uniform(1)(2*n*n, 1, 10)
	return nonnegative("bimatrix", make([]float64, 2*n), func(f, x []float64) {
		for i := range f {
			other := x[n*(1-i/n):]
			f[i] = sum(n, func(j int) float64 { return losses[i*n+j] * other[j] }) - 1
		}
	})
}

// hockSchittkowski71 is the optimality conditions of that nonconvex program (1981).
func hockSchittkowski71() Problem {
	inf := math.Inf(1)
	p := nonnegative("hock-schittkowski-71", []float64{1, 5, 5, 1, 0, 0}, func(f, x []float64) {
		product, three := x[0]*x[1]*x[2]*x[3], x[0]+x[1]+x[2]
		gradient := [4]float64{x[3] * (x[0] + three), x[0] * x[3], x[0]*x[3] + 1, x[0] * three}
		for i, g := range gradient {
			f[i] = g - x[4]*product/x[i] - 2*x[5]*x[i]
		}
		f[4], f[5] = product-25, sum(4, func(i int) float64 { return x[i] * x[i] })-40
	})
	p.Lower, p.Upper = []float64{1, 1, 1, 1, 0, -inf}, []float64{5, 5, 5, 5, inf, inf}
	return p
}

// entropy is the optimality conditions of Wilson's trip table (1967), on invented data.
// One of its totals is redundant, so the Jacobian is singular everywhere.
func entropy(zones int) Problem {
	draw, trips := uniform(2), zones*zones
	cost, leaving := draw(trips, 0, 8), draw(zones, 500, 6000)
	p := nonnegative("entropy", append(constant(trips, 1), make([]float64, 2*zones)...), func(f, x []float64) {
		for z, total := range leaving {
			f[trips+z], f[trips+2*zones-1-z] = -total, -total
		}
		for k, t := range x[:trips] {
			from, to := trips+k/zones, trips+zones+k%zones
			f[k] = math.Log(t) + cost[k] - x[from] - x[to]
			f[from] += t
			f[to] += t
		}
	})
	copy(p.Lower[trips:], constant(2*zones, math.Inf(-1)))
	return p
}

// Traffic is Wardrop's equilibrium on a square of two-way streets with invented data, in
// the flows of each link to each of two corners and the times from each crossing to them.
// Oncoming traffic adds to a link's delay, so the costs have no potential.
func Traffic(seed uint64, side int) Problem {
	var links [][2]int
	nodes := side * side
	for node := range nodes {
		if node%side > 0 {
			links = append(links, [2]int{node, node - 1}, [2]int{node - 1, node})
		}
		if node >= side {
			links = append(links, [2]int{node, node - side}, [2]int{node - side, node})
		}
	}
	draw, block := uniform(seed), len(links)+nodes
	free, capacity, demand := draw(len(links), 2, 10), draw(len(links), 500, 2000), draw(2*nodes, 0, 400)
	return nonnegative("traffic", make([]float64, 2*block), func(f, x []float64) {
		for d, corner := range []int{0, nodes - 1} {
			flow, time, balance := x[d*block:], x[d*block+len(links):], f[d*block+len(links):]
			for node := range nodes {
				balance[node] = -demand[d*nodes+node]
			}
			for l, link := range links {
				load := (x[l] + x[block+l] + 0.2*(x[l^1]+x[block+(l^1)])) / capacity[l]
				f[d*block+l] = free[l]*(1+0.15*load*load*load*load) + time[link[1]] - time[link[0]]
				balance[link[0]] += flow[l]
				balance[link[1]] -= flow[l]
			}
			balance[corner] = time[corner]
		}
	})
}

// dantzig is the transport model of "Linear Programming and Extensions" (1963) as a market equilibrium.
func dantzig() Problem {
	miles := []float64{2.5, 1.7, 1.8, 2.5, 1.8, 1.4}
	return nonnegative("dantzig", make([]float64, 11), func(f, x []float64) {
		copy(f[6:], []float64{350, 600, -325, -300, -275})
		for k, distance := range miles {
			plant, market := 6+k/3, 8+k%3
			f[k] = x[plant] + 0.09*distance - x[market]
			f[plant] -= x[k]
			f[market] += x[k]
		}
	})
}

// SpatialPrices is trade with isoelastic curves and tariffs on invented data, after Takayama
// and Judge, "Spatial and Temporal Price and Allocation Models" (1971).
func SpatialPrices(seed uint64, regions int) Problem {
	draw, routes := uniform(seed), regions*regions
	east, north, tariff := draw(regions, 0, 3000), draw(regions, 0, 2000), draw(regions, 0, 0.25)
	size, elasticity := draw(2*regions, 500, 20000), draw(2*regions, 0.2, 1.2)
	return nonnegative("spatial-prices", slices.Concat(make([]float64, routes), constant(2*regions, 200)), func(f, x []float64) {
		for r := range regions {
			f[routes+r] = size[r] * math.Pow(x[routes+r]/200, elasticity[r])
			f[routes+regions+r] = -size[regions+r] * math.Pow(x[routes+regions+r]/200, -elasticity[regions+r])
		}
		for k, shipped := range x[:routes] {
			i, j := k/regions, k%regions
			landed := x[routes+i]
			if i != j {
				landed = (landed + 0.02*math.Hypot(east[i]-east[j], north[i]-north[j])) * (1 + tariff[j])
			}
			f[k] = landed - x[routes+regions+j]
			f[routes+i] -= shipped
			f[routes+regions+j] += shipped
		}
	})
}
