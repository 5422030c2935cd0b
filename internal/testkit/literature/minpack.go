package literature

import (
	"fmt"
	"math"
	"slices"
)

// MoreGarbowHillstrom returns the square systems of Moré, Garbow and Hillstrom, "Testing
// unconstrained optimization software" (1981), in the sizes of MINPACK's tests. Chebyquad
// of order 8 is left out, as it has no solution.
func MoreGarbowHillstrom() []Problem {
	return []Problem{
		rosenbrock(2), rosenbrock(100), freudensteinRoth(), powellSingular(4), powellSingular(40), powellBadlyScaled(), wood(), helicalValley(),
		watson(6), watson(9), Chebyquad(5), Chebyquad(6), Chebyquad(7), Chebyquad(9), brown(10), brown(30), brown(40),
		boundaryValue(10), integralEquation(1), integralEquation(10), trigonometric(10), trigonometric(30), variablyDimensioned(10),
		broydenTridiagonal(10), broydenBanded(10),
	}
}

func sized(name string, start []float64, f func(dst, x []float64)) Problem {
	return Problem{Name: fmt.Sprint(name, "-", len(start)), Start: start, F: f}
}

func rosenbrock(n int) Problem {
	return sized("rosenbrock", slices.Repeat([]float64{-1.2, 1}, n/2), func(f, x []float64) {
		for i := 0; i < n; i += 2 {
			f[i], f[i+1] = 10*(x[i+1]-x[i]*x[i]), 1-x[i]
		}
	})
}

func freudensteinRoth() Problem {
	return sized("freudenstein-roth", []float64{0.5, -2}, func(f, x []float64) {
		f[0] = -13 + x[0] + ((5-x[1])*x[1]-2)*x[1]
		f[1] = -29 + x[0] + ((x[1]+1)*x[1]-14)*x[1]
	})
}

func powellSingular(n int) Problem {
	return sized("powell-singular", slices.Repeat([]float64{3, -1, 0, 1}, n/4), func(f, x []float64) {
		for i := 0; i < n; i += 4 {
			a, b, c, d := x[i], x[i+1], x[i+2], x[i+3]
			f[i], f[i+1], f[i+2], f[i+3] = a+10*b, math.Sqrt(5)*(c-d), (b-2*c)*(b-2*c), math.Sqrt(10)*(a-d)*(a-d)
		}
	})
}

func powellBadlyScaled() Problem {
	return sized("powell-badly-scaled", []float64{0, 1}, func(f, x []float64) {
		f[0], f[1] = 1e4*x[0]*x[1]-1, math.Exp(-x[0])+math.Exp(-x[1])-1.0001
	})
}

func wood() Problem {
	return sized("wood", []float64{-3, -1, -3, -1}, func(f, x []float64) {
		s, t := x[1]-x[0]*x[0], x[3]-x[2]*x[2]
		f[0], f[1] = -200*x[0]*s-(1-x[0]), 200*s+20.2*(x[1]-1)+19.8*(x[3]-1)
		f[2], f[3] = -180*x[2]*t-(1-x[2]), 180*t+20.2*(x[3]-1)+19.8*(x[1]-1)
	})
}

func helicalValley() Problem {
	return sized("helical-valley", []float64{-1, 0, 0}, func(f, x []float64) {
		turn := math.Atan2(x[1], x[0]) / (2 * math.Pi)
		if turn < -0.25 {
			turn++
		}
		f[0], f[1], f[2] = 10*(x[2]-10*turn), 10*(math.Hypot(x[0], x[1])-1), x[2]
	})
}

// watson is the gradient of Watson's sum of squares.
func watson(n int) Problem {
	return sized("watson", make([]float64, n), func(f, x []float64) {
		clear(f)
		for i := 1; i <= 29; i++ {
			t, value, slope := float64(i)/29, 0.0, 0.0
			for _, c := range slices.Backward(x) {
				value, slope = value*t+c, slope*t+value
			}
			residual, power := slope-value*value-1, 1/t
			for j := range f {
				f[j] += residual * power * (float64(j) - 2*t*value)
				power *= t
			}
		}
		last := x[1] - x[0]*x[0] - 1
		f[0] += x[0] * (1 - 2*last)
		f[1] += last
	})
}

// Chebyquad asks for the nodes of Chebyshev's quadrature. They exist up to n = 7, and for 9.
func Chebyquad(n int) Problem {
	return sized("chebyquad", tabulate(n, func(j int) float64 { return float64(j+1) / float64(n+1) }), func(f, x []float64) {
		clear(f)
		for _, node := range x {
			y := 2*node - 1
			previous, value := 1.0, y
			for i := range f {
				f[i] += value / float64(n)
				previous, value = value, 2*y*value-previous
			}
		}
		for degree := 2; degree <= n; degree += 2 {
			f[degree-1] += 1 / float64(degree*degree-1)
		}
	})
}

func brown(n int) Problem {
	return sized("brown-almost-linear", constant(n, 0.5), func(f, x []float64) {
		total, product := 0.0, 1.0
		for _, v := range x {
			total, product = total+v, product*v
		}
		for i, v := range x {
			f[i] = v + total - float64(n+1)
		}
		f[n-1] = product - 1
	})
}

func parabola(n int) (h float64, start []float64) {
	h = 1 / float64(n+1)
	return h, tabulate(n, func(i int) float64 { return float64(i+1) * h * (float64(i+1)*h - 1) })
}

func boundaryValue(n int) Problem {
	h, start := parabola(n)
	return sized("boundary-value", start, func(f, x []float64) {
		for i, v := range x {
			f[i] = 2*v - at(x, i-1) - at(x, i+1) + h*h*math.Pow(v+float64(i+1)*h+1, 3)/2
		}
	})
}

func integralEquation(n int) Problem {
	h, start := parabola(n)
	return sized("integral-equation", start, func(f, x []float64) {
		for i, v := range x {
			f[i] = v + h/2*sum(n, func(j int) float64 {
				s, t := float64(i+1)*h, float64(j+1)*h
				u := x[j] + t + 1
				return min(s, t) * (1 - max(s, t)) * u * u * u
			})
		}
	})
}

func trigonometric(n int) Problem {
	return sized("trigonometric", constant(n, 1/float64(n)), func(f, x []float64) {
		shared := sum(n, func(j int) float64 { return 1 - math.Cos(x[j]) })
		for i, v := range x {
			f[i] = shared + float64(i+1)*(1-math.Cos(v)) - math.Sin(v)
		}
	})
}

func variablyDimensioned(n int) Problem {
	return sized("variably-dimensioned", tabulate(n, func(j int) float64 { return 1 - float64(j+1)/float64(n) }), func(f, x []float64) {
		s := sum(n, func(j int) float64 { return float64(j+1) * (x[j] - 1) })
		for i, v := range x {
			f[i] = v - 1 + float64(i+1)*s*(1+2*s*s)
		}
	})
}

func broydenTridiagonal(n int) Problem {
	return sized("broyden-tridiagonal", constant(n, -1), func(f, x []float64) {
		for i, v := range x {
			f[i] = (3-2*v)*v - at(x, i-1) - 2*at(x, i+1) + 1
		}
	})
}

func broydenBanded(n int) Problem {
	return sized("broyden-banded", constant(n, -1), func(f, x []float64) {
		for i, v := range x {
			f[i] = v*(2+5*v*v) + 1
			for _, offset := range []int{-5, -4, -3, -2, -1, 1} {
				f[i] -= at(x, i+offset) * (1 + at(x, i+offset))
			}
		}
	})
}
