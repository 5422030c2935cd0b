package interior

import "github.com/extragrad/extragrad/internal/linalg/kernel"

// linearize sets the errors of the linear equations, and the diagonal that is left
// of Newton's system once s and z are eliminated.
func (h *path) linearize() {
	p, r := &h.point, &h.errors
	h.multiply()
	clear(h.theta)
	for i, b := range h.sides {
		r.s[i] = b.sign*(h.values[b.k]-b.bound) - p.s[i]
		h.theta[b.k] += p.z[i] / p.s[i]
		if b.k < h.m {
			r.w[b.k] = 0
		} else {
			r.w[b.k] -= b.sign * p.z[i]
		}
	}
	copy(h.diagonal, h.theta)
	for k, theta := range h.theta[:h.m] {
		if theta > 0 {
			h.diagonal[k] = -1 / theta
		}
	}
}

// predictAndCorrect sets the move.
func (h *path) predictAndCorrect() {
	p := &h.point
	if h.tolerance = roughTolerance; h.tauMove < -collapse {
		h.tolerance = fineTolerance
	}
	for i := range h.centring {
		h.centring[i] = -2 * p.s[i] * p.z[i]
	}
	total := kernel.Dot(p.s, p.z) + p.kappa
	resistance := total - h.newton(&h.stretch, 1)
	mu := total / float64(len(p.s)+1)

	clear(h.move.s)
	clear(h.move.z)
	h.tauMove = 0
	h.aim(0, mu, resistance)
	blocked := 1 - h.reach()
	h.aim(blocked*blocked*blocked, mu, resistance)
}

// aim sets the move towards the point of the path at sigma mu, corrected for the
// second-order terms of the move that it replaces. The equation of the gap, which
// fixes the change t of tau, is written in the errors and not in the data, where
// it would cancel.
func (h *path) aim(sigma, mu, resistance float64) {
	p, d, e := &h.point, &h.move, &h.stretch
	gapTerm := d.kappa * h.tauMove
	terms := gapTerm + kernel.Dot(d.s, d.z)
	for i := range h.centring {
		h.centring[i] = sigma*mu - p.s[i]*p.z[i] - d.s[i]*d.z[i]
	}
	t := (h.newton(d, 1-sigma) - terms) / resistance
	kernel.Combine3(d.w, 1, d.w, t, e.w, t, p.w)
	kernel.Combine3(d.s, 1, d.s, t, e.s, t, p.s)
	kernel.Combine3(d.z, 1, d.z, t, e.z, t, p.z)
	d.kappa, h.tauMove = sigma*mu-p.kappa-gapTerm-p.kappa*t, t
}

// newton finds the d that, at a fixed tau, removes a share of the errors and changes
// each product sz by its centring. It returns the product of d with the errors.
func (h *path) newton(d *vectors, share float64) float64 {
	p, r, m := &h.point, &h.errors, h.m
	kernel.Scale(h.rhs, -share, r.w)
	for i, b := range h.sides {
		h.rhs[b.k] += b.sign * (h.centring[i] - share*p.z[i]*r.s[i]) / p.s[i]
	}
	for k, theta := range h.theta[:m] {
		if theta > 0 {
			h.rhs[k] /= theta
		}
	}
	h.solve(d.w, h.rhs, h.tolerance)
	for i, b := range h.sides {
		change := d.w[b.k]
		if b.k < m { // Taking it from the product with A would magnify the solve's error in z.
			change = h.rhs[b.k] + change/h.theta[b.k]
		}
		d.s[i] = b.sign*change + share*r.s[i]
		d.z[i] = (h.centring[i] - p.z[i]*d.s[i]) / p.s[i]
	}
	return kernel.Dot(d.w[m:], r.w[m:]) - kernel.Dot(d.w[:m], r.w[:m]) + kernel.Dot(d.z, r.s)
}

// reach returns the longest share of the move, up to all, that keeps the point inside.
func (h *path) reach() float64 {
	p, d := &h.point, &h.move
	fastest := max(1, -h.tauMove, -d.kappa/p.kappa)
	for i := range p.s {
		fastest = max(fastest, -d.s[i]/p.s[i], -d.z[i]/p.z[i])
	}
	return 1 / fastest
}
