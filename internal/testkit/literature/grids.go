package literature

import (
	"fmt"
	"math"

	"github.com/extragrad/extragrad/operator"
)

// grid is the inner nodes of a square, side by side, counted row by row.
type grid struct{ side int }

func (g grid) spacing() float64 { return 1 / float64(g.side+1) }

// at returns u at node (i, j), or zero on the boundary.
func (g grid) at(u []float64, i, j int) float64 {
	if min(i, j) < 0 || max(i, j) >= g.side {
		return 0
	}
	return u[i*g.side+j]
}

// stencil lists the entries between each node and those within reach steps of it.
func (g grid) stencil(reach int) (j operator.Jacobian) {
	for node := range g.side * g.side {
		r, c := node/g.side, node%g.side
		for row := max(r-reach, 0); row <= min(r+reach, g.side-1); row++ {
			left := reach - max(row-r, r-row)
			for column := max(c-left, 0); column <= min(c+left, g.side-1); column++ {
				j.Rows, j.Cols = append(j.Rows, node), append(j.Cols, row*g.side+column)
			}
		}
	}
	return j
}

// Bratu is solid fuel ignition, -Laplacian u = 6 exp u, with its exact Jacobian: Averick,
// Carter, Moré and Xue, "The MINPACK-2 test problem collection" (1992).
func Bratu(side int) Problem {
	g := grid{side}
	stiffness, jacobian := 1/(g.spacing()*g.spacing()), g.stencil(1)
	jacobian.Values = func(dst, u []float64) {
		for k, i := range jacobian.Rows {
			if dst[k] = -stiffness; i == jacobian.Cols[k] {
				dst[k] = 4*stiffness - 6*math.Exp(u[i])
			}
		}
	}
	p := sized("bratu", make([]float64, side*side), func(f, u []float64) {
		for i := range side {
			for j := range side {
				v := u[i*side+j]
				f[i*side+j] = stiffness*(4*v-g.at(u, i-1, j)-g.at(u, i+1, j)-g.at(u, i, j-1)-g.at(u, i, j+1)) - 6*math.Exp(v)
			}
		}
	})
	p.Jacobian = jacobian
	return p
}

// Cavity is the flow in a square whose lid slides, from rest, with the pattern of its
// Jacobian. The unknown is the stream function psi, and with w = -Laplacian psi and
// Thom's condition on the walls, Laplacian w = reynolds (psi_y w_x - psi_x w_y).
func Cavity(side int, reynolds float64) Problem {
	g := grid{side}
	h, wide := g.spacing(), side+2
	w := make([]float64, wide*wide)
	f := func(f, psi []float64) {
		for k := range side {
			w[k+1], w[(side+1)*wide+k+1] = -2*g.at(psi, 0, k)/(h*h), -2*(g.at(psi, side-1, k)+h)/(h*h)
			w[(k+1)*wide], w[(k+1)*wide+side+1] = -2*g.at(psi, k, 0)/(h*h), -2*g.at(psi, k, side-1)/(h*h)
			for j := range side {
				w[(k+1)*wide+j+1] = (4*g.at(psi, k, j) - g.at(psi, k-1, j) - g.at(psi, k+1, j) - g.at(psi, k, j-1) - g.at(psi, k, j+1)) / (h * h)
			}
		}
		for node := range f {
			i, j := node/side, node%side
			k := (i+1)*wide + j + 1
			carried := (g.at(psi, i+1, j)-g.at(psi, i-1, j))*(w[k+1]-w[k-1]) - (g.at(psi, i, j+1)-g.at(psi, i, j-1))*(w[k+wide]-w[k-wide])
			f[node] = 4*w[k] - w[k-1] - w[k+1] - w[k-wide] - w[k+wide] + reynolds*carried/4
		}
	}
	return Problem{Name: fmt.Sprint("cavity-", side, "-", reynolds), Start: make([]float64, side*side), F: f, Jacobian: g.stencil(2)}
}

// obstacleBratu is Bratu's problem under a ceiling, which the flame reaches: Hoppe and
// Mittelmann, "A multi-grid continuation strategy for parameter-dependent variational inequalities" (1989).
func obstacleBratu(side int) Problem {
	p := Bratu(side)
	p.Name, p.Complementary, p.Lower, p.Upper = "obstacle-bratu", true, constant(side*side, 0), constant(side*side, 0.5)
	return p
}

// bearing is the pressure in a journal bearing of eccentricity 0.1, from the MINPACK-2 collection.
func bearing(side int) Problem {
	g := grid{side}
	around, along := 2*math.Pi*g.spacing(), 20*g.spacing()
	film := func(i float64) float64 { return math.Pow(1+0.1*math.Cos((i+1)*around), 3) }
	p := nonnegative("bearing", make([]float64, side*side), func(f, u []float64) {
		for node, v := range u {
			i, j := node/side, node%side
			t := float64(i)
			f[node] = (film(t+0.5)*(v-g.at(u, i+1, j))+film(t-0.5)*(v-g.at(u, i-1, j)))/(around*around) +
				film(t)*(2*v-g.at(u, i, j-1)-g.at(u, i, j+1))/(along*along) - 0.1*math.Sin((t+1)*around)
		}
	})
	p.Jacobian = g.stencil(1)
	return p
}

// Lubrication is the pressure at n points between two elastic cylinders, and last the
// offset of their gap: Kostreva, "Elasto-hydrodynamic lubrication: a non-linear
// complementarity problem" (1984). His first case has load 2.832 and speed 6.057.
func Lubrication(n int, load, speed float64) Problem {
	const inlet = -3
	dx := 5 / float64(n)
	kernel := tabulate(2*n+1, func(k int) float64 {
		s := (float64(k-n) - 0.5) * dx
		return s * math.Log(math.Abs(s)) / math.Pi
	})
	start := tabulate(n, func(i int) float64 { return max(0, 1-math.Abs(inlet+1+float64(i+1)*dx)/2) })
	gap, flux, rise := make([]float64, n+1), make([]float64, n+1), make([]float64, n+1)
	p := nonnegative(fmt.Sprint("lubrication-", load), append(start, 1.6), func(f, x []float64) {
		p := x[:n]
		for l := range rise {
			rise[l] = at(p, l) - at(p, l-2)
		}
		rise[0], rise[n] = rise[0]/2, rise[n]/2
		for j := range gap {
			s := inlet + (float64(j)+0.5)*dx
			gap[j] = s*s + x[n] + 1
			for l, r := range rise {
				gap[j] += kernel[n+l-j] * r
			}
			flux[j] = speed*gap[j] - gap[j]*gap[j]*gap[j]*(at(p, j)-at(p, j-1))/dx*math.Exp(-load*(at(p, j)+at(p, j-1))/2)
		}
		for i := range p {
			f[i] = (flux[i+1] - flux[i]) / dx
		}
		f[n] = 1 - 2*dx/math.Pi*(sum(n, func(i int) float64 { return p[i] })-p[n-1]/2)
	})
	p.Lower[n] = math.Inf(-1)
	return p
}
