package method

import (
	"cmp"
	"errors"
	"fmt"
)

// Direction selects what stands in for Fx in a family's extrapolation.
type Direction int

const (
	// Current is u = Fx, at two calls of F per iteration.
	Current Direction = iota
	// Past is the last iteration's Fy, at one call of F per iteration.
	Past
	// General is u = (1 - a) Fx + a Fy + b v, at two calls of F per iteration.
	General
)

// String returns "current", "past" or "general".
func (d Direction) String() string {
	switch d {
	case Current:
		return "current"
	case Past:
		return "past"
	case General:
		return "general"
	}
	return fmt.Sprintf("Direction(%d)", int(d))
}

// Options are the choices that the five families share.
type Options struct {
	// Direction selects u. The default is Current.
	Direction Direction

	// A and B are the weights of the General direction. A defaults to 1/2; B to
	// L/20 in GEAG and GFEGPlus and to 1/20 in the others.
	A, B *float64

	// M > 0 splits the General direction's error between its two terms. It
	// affects only the proven range. The default is 1.
	M float64

	// Custom, if not nil, takes the place of Direction, A, B and M.
	Custom *CustomDirection

	// Unchecked accepts parameters outside the proven range.
	Unchecked bool

	// Restart starts the method afresh from its current point whenever the
	// residual has fallen enough. The family's bound then holds within each epoch.
	Restart bool

	// Adaptive replaces L by the slopes of F that the run meets, and starts
	// afresh whenever that changes the step. No Lipschitz constant is needed,
	// and the parameters that scale with it must be left to their defaults.
	Adaptive bool
}

func (o Options) check() error {
	if o.Direction < Current || o.Direction > General {
		return fmt.Errorf("unknown %v", o.Direction)
	}
	if o.Custom != nil {
		if o.Direction != Current || o.A != nil || o.B != nil || o.M != 0 {
			return errors.New("a custom direction takes the place of Direction, a, b and m, which must be left unset")
		}
		return o.Custom.check()
	}
	if o.Direction != General && (o.A != nil || o.B != nil || o.M != 0) {
		return errors.New("a, b and m belong to the general direction")
	}
	if !(o.M >= 0) {
		return fmt.Errorf("m = %g must be positive", o.M)
	}
	return nil
}

// weights are a direction's a and b, with the constants of its inequality
// |u' - Fx'|^2 <= kappa |Fx' - Fy|^2 + kappaHat |v|^2.
type weights struct {
	// direction selects the proven range, and u too unless custom does.
	direction             Direction
	custom                *CustomDirection
	a, b, kappa, kappaHat float64
}

// weights resolves the direction. bUnit is the unit of b: L or 1.
func (o Options) weights(bUnit float64) weights {
	if o.Custom != nil {
		return o.Custom.weights()
	}
	switch o.Direction {
	case Current:
		return weights{}
	case Past:
		return weights{direction: Past, a: 1, kappa: 1}
	}
	a, b, m := valueOr(o.A, 0.5), valueOr(o.B, bUnit/20), cmp.Or(o.M, 1)
	switch {
	case a == 0 && b == 0:
		return weights{}
	case a == 0 || b == 0:
		return weights{General, nil, a, b, a * a, b * b}
	}
	return weights{General, nil, a, b, (1 + m) * a * a, (1 + 1/m) * b * b}
}

func (w weights) values() map[string]float64 {
	values := map[string]float64{"kappa": w.kappa, "kappa_hat": w.kappaHat}
	if w.custom == nil {
		values["a"], values["b"] = w.a, w.b
	}
	return values
}

func valueOr(value *float64, fallback float64) float64 {
	if value == nil {
		return fallback
	}
	return *value
}
