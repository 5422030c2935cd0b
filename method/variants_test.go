package method

import (
	"fmt"
	"testing"
)

// A variant is one of the 15 pairs of family and direction.
type variant struct {
	family    string
	direction Direction
}

func (v variant) String() string { return fmt.Sprint(v.family, " ", v.direction) }

func eachVariant(t *testing.T, test func(*testing.T, variant)) {
	for _, name := range []string{"GEAG", "GFEG", "GFEG+", "GAEG", "GAEG+"} {
		for _, direction := range []Direction{Current, Past, General} {
			v := variant{name, direction}
			t.Run(v.String(), func(t *testing.T) { test(t, v) })
		}
	}
}

// values are parameters by the paper's names. A missing one takes its default.
type values map[string]float64

func (p values) optional(name string) *float64 {
	if value, ok := p[name]; ok {
		return &value
	}
	return nil
}

func (v variant) with(o Options, p values) Family {
	if o.Custom == nil {
		o.Direction = v.direction
	}
	if o.Direction == General {
		o.A, o.B, o.M = p.optional("a"), p.optional("b"), p["m"]
	}
	switch v.family {
	case "GEAG":
		return GEAG{Options: o, Nu: p["nu"], Sigma: p["sigma"], Eta: p["eta"]}
	case "GFEG":
		return GFEG{Options: o, Nu: p["nu"], Eta: p["eta"], Beta: p.optional("beta")}
	case "GFEG+":
		return GFEGPlus{Options: o, Mu: p["mu"], R: p["r"], Eta: p["eta"], Gamma: p["gamma"]}
	case "GAEG":
		return GAEG{Options: o, R: p["r"], Lambda: p["lambda"]}
	}
	return GAEGPlus{Options: o, R: p["r"], Mu: p["mu"], Eta: p["eta"], Beta: p.optional("beta"), T0: p["t0"]}
}

// eachMethod covers the variants with their defaults, and the baselines.
func eachMethod(t *testing.T, test func(*testing.T, Method)) {
	eachVariant(t, func(t *testing.T, v variant) { test(t, v.with(Options{}, nil)) })
	for _, m := range []Method{Extragradient{}, Popov{}, FBF{}, FRB{}} {
		t.Run(fmt.Sprintf("%T", m), func(t *testing.T) { test(t, m) })
	}
}

func mustStart(t *testing.T, m Method, s Setup) Run {
	t.Helper()
	run, err := m.Start(s)
	if err != nil {
		t.Fatal(err)
	}
	return run
}

func mustStep(t *testing.T, run Run, iterations int) {
	t.Helper()
	for range iterations {
		if _, err := run.Step(); err != nil {
			t.Fatal(err)
		}
	}
}
