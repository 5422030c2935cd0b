package game_test

import (
	"reflect"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/extragrad/extragrad"
	"github.com/extragrad/extragrad/internal/testkit/testgame"
	"github.com/extragrad/extragrad/model/game"
)

func TestStartLeadsToANearbyEquilibrium(t *testing.T) {
	for _, c := range [][2][]float64{
		{{0.9, 0.1, 0.8, 0.2}, {1, 0, 1, 0}},
		{{0.2, 0.8, 0.1, 0.9}, {0, 1, 0, 1}},
		{{0.65, 0.35, 0.5, 0.5}, {0.6, 0.4, 0.4, 0.6}},
	} {
		if p := solveGeneral(t, "", battle, extragrad.Settings{Tolerance: 1e-9, Start: c[0]}); !floats.EqualApprox(p.X, c[1], 1e-9) {
			t.Errorf("from %v: got %v, want %v", c[0], p.X, c[1])
		}
	}
	g := testgame.Family{Opposition: 0.5}.Game([]int{6, 6, 6}, 0)
	found, _ := g.Equilibria(t.Context(), 8, tight)
	for _, want := range found {
		start := slices.Clone(want.X)
		floats.AddConst(0.003, start)
		if p := solveGeneral(t, "", g, extragrad.Settings{Tolerance: 1e-9, Start: start}); !floats.EqualApprox(p.X, want.X, 1e-6) {
			t.Errorf("got %v, want %v", p.X, want.X)
		}
	}
}

func TestEquilibria(t *testing.T) {
	coordination := testgame.Tabulate([]int{4, 4}, func(_ int, a []int) float64 { return float64((1 + a[0]) * max(1-(a[0]-a[1])*(a[0]-a[1]), 0)) })
	// Whatever deters entry is one equilibrium; entering is the other.
	entry := game.ExtensiveForm{Players: []string{"", ""}, Root: game.Node{Player: 1, InfoSet: "enter?", Children: []game.Node{
		leaf("out", 0, 2), {Action: "in", Player: 2, InfoSet: "fight?", Children: []game.Node{leaf("fight", -1, -1), leaf("yield", 1, 1)}},
	}}}
	for name, c := range map[string]struct {
		g           generalSum
		asked, want int
	}{"battle": {battle, 10, 3}, "fewer": {battle, 2, 2}, "coordination": {coordination, 100, 15}, "random": {testgame.Family{Opposition: 0.5}.Game([]int{15, 15}, 0), 4, 4}, "entry": {entry, 5, 2}} {
		found, err := c.g.Equilibria(t.Context(), c.asked, tight)
		if err != nil || len(found) != c.want {
			t.Errorf("%s: found %d, want %d (%v)", name, len(found), c.want, err)
		}
		for k, p := range found {
			repeated := slices.ContainsFunc(found[:k], func(q game.Profile) bool { return floats.EqualApprox(p.X, q.X, 1e-3) })
			if p.Status != extragrad.Solved || recompute(t, c.g, p) > 1e-9 || repeated {
				t.Errorf("%s: equilibrium %d is %+v", name, k, p)
			}
		}
		if again, _ := c.g.Equilibria(t.Context(), c.asked, tight); !reflect.DeepEqual(found, again) {
			t.Errorf("%s: a second search differs", name)
		}
	}
	found, _ := battle.Equilibria(t.Context(), 10, extragrad.Settings{MaxIterations: 20})
	if first := found[0]; first.Status != extragrad.Solved || first.Iterations != 20 || len(first.Notes) != 1 {
		t.Errorf("with a limit, the first is %+v", first)
	}
}

// countEquilibria tries all pairs of supports of a square game that is not degenerate.
func countEquilibria(g game.NormalForm) (count int) {
	n := g.Shape[0]
	members := func(set int) (actions []int) {
		for a := range n {
			if set>>a&1 == 1 {
				actions = append(actions, a)
			}
		}
		return actions
	}
	// supports reports whether some mixture of the columns makes exactly the rows best replies.
	supports := func(payoffs mat.Matrix, rows, columns []int) bool {
		k := len(rows)
		system, right, x := mat.NewDense(k+1, k+1, nil), mat.NewVecDense(k+1, nil), new(mat.VecDense)
		for i := range k {
			for j := range k {
				system.Set(i, j, payoffs.At(rows[i], columns[j]))
			}
			system.Set(i, k, -1)
			system.Set(k, i, 1)
		}
		right.SetVec(k, 1)
		if x.SolveVec(system, right) != nil || slices.Min(x.RawVector().Data[:k]) < 0 {
			return false
		}
		mixture, values := mat.NewVecDense(n, nil), new(mat.VecDense)
		for j, column := range columns {
			mixture.SetVec(column, x.AtVec(j))
		}
		values.MulVec(payoffs, mixture)
		return mat.Max(values) < x.AtVec(k)+1e-10
	}
	for pair := range 1 << (2 * n) {
		rows, columns := members(pair), members(pair>>n)
		if len(rows) == len(columns) && len(rows) > 0 &&
			supports(mat.NewDense(n, n, g.Payoffs[0]), rows, columns) && supports(mat.NewDense(n, n, g.Payoffs[1]).T(), columns, rows) {
			count++
		}
	}
	return count
}

func TestEquilibriaFindsNearlyAll(t *testing.T) {
	var found, all int
	for seed := range uint64(10) {
		g := testgame.Family{}.Game([]int{7, 7}, seed)
		profiles, err := g.Equilibria(t.Context(), 100, tight)
		want := countEquilibria(g)
		if err != nil || len(profiles) > want {
			t.Errorf("seed %d: found %d of %d (%v)", seed, len(profiles), want, err)
		}
		found, all = found+len(profiles), all+want
	}
	if t.Logf("found %d of %d", found, all); found < all*9/10 {
		t.Fail()
	}
}
