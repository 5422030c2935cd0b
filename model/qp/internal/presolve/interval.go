package presolve

// interval is a pair of bounds, either of which may be infinite.
type interval struct{ lower, upper float64 }

func (v interval) times(a float64) interval {
	if a < 0 {
		return interval{a * v.upper, a * v.lower}
	}
	return interval{a * v.lower, a * v.upper}
}

func (v interval) over(a float64) interval {
	if a < 0 {
		return interval{v.upper / a, v.lower / a}
	}
	return interval{v.lower / a, v.upper / a}
}

func (v interval) plus(w interval) interval { return interval{v.lower + w.lower, v.upper + w.upper} }

func (v interval) minus(w interval) interval { return interval{v.lower - w.upper, v.upper - w.lower} }

// proper reports whether the interval holds a number, which overflow can prevent.
func (v interval) proper() bool { return v.lower <= v.upper && v.lower < inf && v.upper > -inf }

func (v interval) nearest(x float64) float64 {
	if x < v.lower {
		return v.lower
	}
	if x > v.upper {
		return v.upper
	}
	return x
}

// within returns the part of v that lies in w, or else the nearest end of w.
func (v interval) within(w interval) interval {
	return interval{w.nearest(v.lower), w.nearest(v.upper)}
}

// pressed returns the bound on which a nonzero multiplier presses.
func (v interval) pressed(multiplier float64) float64 {
	if multiplier > 0 {
		return v.lower
	}
	return v.upper
}
