package literature

import "math"

// Engineering returns systems of equations from chemistry, circuits and mechanics, most of
// them badly scaled and with limits on their unknowns.
func Engineering() []Problem {
	return []Problem{titration(), propane(), hiebert(), bullardBiegler(), ferrarisTronconi(), robotArm(), transistor(), semiconductor(), chandrasekhar(50), troesch(50)}
}

// titration is acetic acid past its equivalence point, where x[1] is 2e-13.
func titration() Problem {
	return Problem{Name: "titration", Start: constant(4, 1), Lower: constant(4, 0), F: func(f, x []float64) {
		oh, h, acid, salt := x[0], x[1], x[2], x[3]
		f[0], f[1], f[2], f[3] = h*oh-1e-14, h*salt-1.8e-5*acid, acid+salt-0.1, h+0.15-oh-salt
	}}
}

// propane burns in air: Meintjes and Morgan, "Chemical equilibrium systems as numerical test problems" (1990).
func propane() Problem {
	return Problem{Name: "propane", Start: append(constant(10, 1), 10), Lower: constant(11, 0), F: func(f, x []float64) {
		co2, h2o, n2, co, h2, h, oh, o, no, o2, p := x[0], x[1], x[2], x[3], x[4], x[5], x[6], x[7], x[8], x[9], 40/x[10]
		f[0], f[1], f[2], f[3] = co2+co-3, 2*co2+h2o+co+oh+o+no+2*o2-10, 2*h2o+2*h2+h+oh-8, 2*n2+no-40
		f[4] = 0.193*h2o*co - co2*h2
		f[5] = 2.597e-3*math.Sqrt(h2o*co) - h*math.Sqrt(co2*p)
		f[6] = 3.448e-3*math.Sqrt(co2*h2o) - oh*math.Sqrt(co*p)
		f[7] = 1.799e-5*co2 - co*o*p
		f[8] = 2.155e-4*co2*math.Sqrt(n2) - co*no*math.Sqrt(p)
		f[9] = 3.846e-5*co2*co2 - co*co*o2*p
		f[10] = x[10] - sum(10, func(i int) float64 { return x[i] })
	}}
}

// hiebert is the second chemical problem of Hiebert, "An evaluation of mathematical
// software that solves systems of nonlinear equations" (1982).
func hiebert() Problem {
	return Problem{Name: "hiebert", Start: constant(6, 1), Lower: constant(6, 0), F: func(f, x []float64) {
		f[0], f[1] = x[0]+x[1]+x[3]-0.001, x[4]+x[5]-55
		f[2] = x[0] + x[1] + x[2] + 2*x[4] + x[5] - 110.001
		f[3], f[4], f[5] = x[0]-0.1*x[1], x[0]-1e4*x[2]*x[3], 1e-14*x[4]-55*x[2]*x[5]
	}}
}

// The next three are in Floudas and others, "Handbook of Test Problems in Local and Global
// Optimization" (1999), chapter 14. They start in the middle of their bounds.
func boxed(name string, lower, upper []float64, f func(dst, x []float64)) Problem {
	start := tabulate(len(lower), func(i int) float64 { return (lower[i] + upper[i]) / 2 })
	return Problem{Name: name, Start: start, Lower: lower, Upper: upper, F: f}
}

func bullardBiegler() Problem {
	return boxed("bullard-biegler", []float64{5.49e-6, 2.196e-3}, []float64{4.553, 18.21}, func(f, x []float64) {
		f[0], f[1] = 1e4*x[0]*x[1]-1, math.Exp(-x[0])+math.Exp(-x[1])-1.001
	})
}

func ferrarisTronconi() Problem {
	return boxed("ferraris-tronconi", []float64{0.25, 1.5}, []float64{1, 2 * math.Pi}, func(f, x []float64) {
		f[0] = 0.5*math.Sin(x[0]*x[1]) - 0.25*x[1]/math.Pi - 0.5*x[0]
		f[1] = (1-0.25/math.Pi)*(math.Exp(2*x[0])-math.E) + math.E*x[1]/math.Pi - 2*math.E*x[0]
	})
}

func robotArm() Problem {
	return boxed("robot-arm", constant(8, -1), constant(8, 1), func(f, x []float64) {
		f[0] = 4.731e-3*x[0]*x[2] - 0.3578*x[1]*x[2] - 0.1238*x[0] + x[6] - 1.637e-3*x[1] - 0.9338*x[3] - 0.3571
		f[1] = 0.2238*x[0]*x[2] + 0.7623*x[1]*x[2] + 0.2638*x[0] - x[6] - 0.07745*x[1] - 0.6734*x[3] - 0.6022
		f[2] = x[5]*x[7] + 0.3578*x[0] + 4.731e-3*x[1]
		f[3] = -0.7623*x[0] + 0.2238*x[1] + 0.3461
		for k := range 4 {
			f[4+k] = x[2*k]*x[2*k] + x[2*k+1]*x[2*k+1] - 1
		}
	})
}

// transistor is the design problem of Ebers and Moll's model, as in Ratschek and Rokne,
// "Experiments using interval analysis for solving a circuit design problem" (1993).
func transistor() Problem {
	g := [4][5]float64{
		{0.485, 0.369, 5.2095, 23.3037, 28.5132}, {0.752, 1.254, 10.0677, 101.779, 111.8467},
		{0.869, 0.703, 22.9274, 111.461, 134.3884}, {0.982, 1.455, 20.2153, 191.267, 211.4823},
	}
	return boxed("transistor", constant(9, 0), constant(9, 10), func(f, x []float64) {
		gain := 1 - x[0]*x[1]
		for k, g := range g {
			f[k] = gain*x[2]*math.Expm1(x[4]*(g[0]-1e-3*g[2]*x[6]-1e-3*g[4]*x[7])) - g[4] + g[3]*x[1]
			f[4+k] = gain*x[3]*math.Expm1(x[5]*(g[0]-g[1]-1e-3*g[2]*x[6]+1e-3*g[3]*x[8])) - g[4]*x[0] + g[3]
		}
		f[8] = x[0]*x[2] - x[1]*x[3]
	})
}

// semiconductor is a boundary condition from Nowak and Weimann, "A family of Newton codes
// for systems of highly nonlinear equations" (1991), with its rows divided by the doping.
func semiconductor() Problem {
	const alpha, doping, voltage = 38.683, 1e17 / 1.22e10, 100
	return Problem{Name: "semiconductor", Start: constant(6, 1), F: func(f, x []float64) {
		f[0], f[1], f[2] = (math.Exp(alpha*(x[2]-x[0]))-math.Exp(alpha*(x[0]-x[1])))/doping-1, x[1], x[2]
		f[3], f[4], f[5] = (math.Exp(alpha*(x[5]-x[3]))-math.Exp(alpha*(x[3]-x[4])))/doping+1, x[4]-voltage, x[5]-voltage
	}}
}

// chandrasekhar is the H-equation of radiative transfer, close to its singular albedo of 1.
func chandrasekhar(n int) Problem {
	return sized("chandrasekhar", constant(n, 1), func(f, x []float64) {
		for i, v := range x {
			f[i] = v - 1/(1-0.9999/float64(2*n)*sum(n, func(j int) float64 { return (float64(i) + 0.5) * x[j] / float64(i+j+1) }))
		}
	})
}

// troesch is u_tt = 10 sinh(10 u) from u(0) = 0 to u(1) = 1, the confinement of a plasma column.
func troesch(n int) Problem {
	h := 1 / float64(n+1)
	return sized("troesch", constant(n, 0.5), func(f, x []float64) {
		for i, v := range x {
			f[i] = 2*v - at(x, i-1) - at(x, i+1) + 10*h*h*math.Sinh(10*v)
		}
		f[n-1]--
	})
}
