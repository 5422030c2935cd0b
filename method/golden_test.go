package method

import (
	"encoding/json"
	"fmt"
	"math"
	"os"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/extragrad/extragrad/internal/linalg/kernel"
	"github.com/extragrad/extragrad/operator"
	"github.com/extragrad/extragrad/prox"
)

type goldenProblem struct {
	Name, Parameters string
	M                []vec
	Q, X0, Xi0       vec
	Solution         vec `json:"x_star"`
	L, Rho           float64
	T                struct {
		Type   string
		Sizes  []int
		Weight float64
	}
	Runs []goldenRun
}

type goldenRun struct {
	Family    string
	Direction Direction // from 1
	Params    values
	X, Xi     []vec
	V, Bound  vec
}

func (g goldenProblem) problem() problem {
	n, t := len(g.Q), prox.Zero()
	switch g.T.Type {
	case "l1":
		t = prox.L1(g.T.Weight)
	case "simplices":
		var blocks []prox.Block
		for _, size := range g.T.Sizes {
			blocks = append(blocks, prox.Block{Size: size, Prox: prox.Simplex(1)})
		}
		t = prox.Blocks(blocks...)
	}
	f := operator.Affine(mat.NewDense(n, n, slices.Concat(g.M...)), g.Q)
	return problem{Setup{F: f, T: prepared(t, n), Lipschitz: g.L, Rho: g.Rho, X: g.X0, Xi: g.Xi0}, g.Solution}
}

func TestGoldenTrajectories(t *testing.T) {
	data, err := os.ReadFile("testdata/trajectories.json")
	if err != nil {
		t.Fatal(err)
	}
	var golden struct {
		Ks       []int
		Problems []goldenProblem
	}
	if err := json.Unmarshal(data, &golden); err != nil {
		t.Fatal(err)
	}
	for _, path := range kernel.Paths() {
		restore, runs := kernel.Use(path), 0
		for _, g := range golden.Problems {
			for _, want := range g.Runs {
				v := variant{want.Family, want.Direction - 1}
				t.Run(fmt.Sprint(path, "/", g.Name, "/", v), func(t *testing.T) { g.replay(t, v, want, golden.Ks, false) })
				t.Run(fmt.Sprint(path, "/", g.Name, "/", v, "/custom"), func(t *testing.T) { g.replay(t, v, want, golden.Ks, true) })
				runs++
			}
		}
		restore()
		if runs != 45 {
			t.Errorf("the file has %d runs, not 45", runs)
		}
	}
}

func (g goldenProblem) replay(t *testing.T, v variant, want goldenRun, ks []int, custom bool) {
	given := want.Params
	if g.Parameters == "defaults" {
		given = nil
	}
	options := Options{Unchecked: v.family == "GEAG" && g.Rho > 0}
	if custom {
		options.Custom = rebuilt(want.Params)
	}
	m := v.with(options, given)
	guarantee, err := m.Guarantee(g.L, g.Rho)
	if err != nil {
		t.Fatal(err)
	}
	for name, value := range want.Params {
		if !custom || name != "a" && name != "b" {
			near(t, name, vec{guarantee.Parameters[name]}, vec{value}, 1e-13)
		}
	}
	th := theory{v, g.problem(), guarantee.Parameters}
	D, W := g.X0.minus(g.Solution).norm(), th.f(g.X0).plus(1, g.Xi0).norm()
	run, done := mustStart(t, m, th.Setup), 0
	for i, k := range ks {
		mustStep(t, run, k-done)
		done = k
		V, _ := th.lyapunov(th.stateOf(run, k))
		near(t, fmt.Sprint("x at ", k), run.Point().X, want.X[i], 1e-11)
		near(t, fmt.Sprint("xi at ", k), run.Point().Xi, want.Xi[i], 1e-11)
		near(t, fmt.Sprint("V and the bound at ", k), vec{V, square(guarantee.Bound(k, D, W))}, vec{want.V[i], want.Bound[i]}, 1e-9)
	}
}

func near(t *testing.T, what string, got, want vec, tolerance float64) {
	t.Helper()
	if !slices.EqualFunc(got, want, func(g, w float64) bool { return math.Abs(g-w) <= tolerance*(1+math.Abs(w)) }) {
		t.Fatalf("%s: got %v, want %v", what, got, want)
	}
}
