package game_test

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/extragrad/extragrad"
	"github.com/extragrad/extragrad/internal/testkit/testgame"
	"github.com/extragrad/extragrad/method"
	"github.com/extragrad/extragrad/model/game"
)

type generalSum interface {
	Solve(context.Context, extragrad.Settings) (game.Profile, error)
	Equilibria(context.Context, int, extragrad.Settings) ([]game.Profile, error)
	Check([]float64) (game.Profile, error)
}

// recompute fails unless the profile's payoffs and regrets are right, and returns its accuracy.
func recompute(t testing.TB, g generalSum, p game.Profile) float64 {
	t.Helper()
	var regrets []testgame.Regret
	switch g := g.(type) {
	case game.NormalForm:
		regrets = testgame.TableRegrets(g, p.Players)
	case game.ExtensiveForm:
		regrets = testgame.TreeRegrets(g, p.Players)
	}
	for i, want := range regrets {
		got, slack := p.Players[i], 1e-12*want.Range+1e-14*math.Abs(want.Payoff)
		if !(math.Abs(got.Payoff-want.Payoff) <= slack && math.Abs(got.Regret-want.Gain) <= slack) {
			t.Errorf("%s has payoff %v and regret %v, want %+v", got.Name, got.Payoff, got.Regret, want)
		}
	}
	return testgame.Accuracy(regrets)
}

func solveGeneral(t testing.TB, name string, g generalSum, settings extragrad.Settings) game.Profile {
	t.Helper()
	settings.Threads = 1
	p, err := g.Solve(t.Context(), settings)
	if err != nil || p.Status != extragrad.Solved {
		t.Fatalf("%s: %v at %g (%v)", name, p.Status, p.Accuracy, err)
	}
	if accuracy := recompute(t, g, p); !(accuracy <= settings.Tolerance) {
		t.Errorf("%s: solved with a regret of %g", name, accuracy)
	}
	return p
}

var (
	tight  = extragrad.Settings{Tolerance: 1e-9}
	battle = game.NormalForm{Shape: []int{2, 2}, Payoffs: [][]float64{{3, 0, 0, 2}, {2, 0, 0, 3}}}
)

func TestDegenerateGames(t *testing.T) {
	for seed := range uint64(400) {
		solveGeneral(t, fmt.Sprint("table ", seed), testgame.Degenerate(7, seed), tight)
		solveGeneral(t, fmt.Sprint("tree ", seed), testgame.RandomTree(6, seed), tight)
	}
}

func TestStructuredGames(t *testing.T) {
	for name, g := range map[string]generalSum{
		"Kuhn poker for three": testgame.KuhnPoker(3, 4, 0),
		"with more cards":      testgame.KuhnPoker(3, 6, 0.02),
		"with a rake":          testgame.KuhnPoker(2, 13, 0.05),
		"all-pay auction":      testgame.AllPayAuction(2, 60),
		"with three bidders":   testgame.AllPayAuction(3, 12),
		"lopsided":             testgame.Family{Opposition: 0.95}.Game([]int{2000, 5}, 0),
		"Shapley's":            game.NormalForm{Shape: []int{3, 3}, Payoffs: [][]float64{{0, 1, 0, 0, 0, 2, 3, 0, 0}, {0, 0, 1, 1, 0, 0, 0, 1, 0}}},
		"all payoffs equal":    game.NormalForm{Shape: []int{2, 1}, Payoffs: [][]float64{{7, 7}, {0, 0}}},
		"nobody moves":         game.ExtensiveForm{Players: []string{""}, Root: game.Node{Payoffs: []float64{3}}},
	} {
		solveGeneral(t, name, g, tight)
	}
	for _, shape := range testgame.Shapes {
		solveGeneral(t, shape.Name, testgame.Family{Opposition: 0.9}.Game(shape.Actions, 0), tight)
	}
}

func TestStrictlyCompetitiveGamesAreSolvedAsZeroSum(t *testing.T) {
	g := testgame.Family{Opposition: 1, Levels: 10}.Game([]int{20, 30}, 0)
	for k, u := range g.Payoffs[0] {
		g.Payoffs[1][k] = 5 - 3*u
	}
	want, _ := game.Matrix{Payoffs: mat.NewDense(20, 30, g.Payoffs[0])}.Solve(t.Context(), extragrad.Settings{Tolerance: 1e-9, Threads: 1})
	if got := solveGeneral(t, "table", g, tight); got.Iterations != want.Iterations || !floats.EqualApprox(got.X, want.X, 1e-14) {
		t.Errorf("%d iterations to %v, want %d to %v", got.Iterations, got.X, want.Iterations, want.X)
	}
	// At this origin, rounding makes any small game look opposed.
	const far = 1e15
	solveGeneral(t, "far", game.NormalForm{Shape: []int{2, 2}, Payoffs: [][]float64{{far + 3, far, far, far + 1}, {far, far + 1, far + 4, far}}}, tight)
	if p := solveGeneral(t, "tree", testgame.KuhnPoker(2, 3, 0), tight); math.Abs(p.Players[0].Payoff+1.0/18) > 1e-8 {
		t.Errorf("Kuhn poker is worth %v", p.Players[0].Payoff)
	}
}

func TestHugePayoffDoesNotHideTheOthers(t *testing.T) {
	const forbidden = -1e15
	g := game.NormalForm{Shape: []int{3, 3}, Payoffs: [][]float64{
		{3, 0, 1, 0, 1, forbidden, forbidden, forbidden, 2}, {0, 1, forbidden, 4, 0, forbidden, 1, 0, 0.5},
	}}
	if p := solveGeneral(t, "", g, extragrad.Settings{Tolerance: 1e-6}); !floats.EqualApprox(p.X, []float64{0.8, 0.2, 0, 0.25, 0.75, 0}, 1e-9) {
		t.Errorf("got %v", p.X)
	}
}

func leaf(action string, payoffs ...float64) game.Node {
	return game.Node{Action: action, Payoffs: payoffs}
}

func TestPerfectInformationGivesBackwardInduction(t *testing.T) {
	// In this centipede both stop at every turn, although only the first turn is reached.
	node := leaf("pass", 40.5, 39.5)
	for turn := 39; turn >= 0; turn-- {
		stop := leaf("stop", float64(turn+2-3*(turn%2)), float64(turn-1+3*(turn%2)))
		node = game.Node{Action: "pass", Player: 1 + turn%2, InfoSet: fmt.Sprint(turn), Children: []game.Node{node, stop}}
	}
	for _, player := range solveGeneral(t, "", game.ExtensiveForm{Players: []string{"", ""}, Root: node}, tight).Players {
		for _, d := range player.Decisions {
			if reached := d.InfoSet == "0"; d.Probabilities[1] != 1 || reached != (d.Reach == 1) {
				t.Errorf("%s: %+v", player.Name, d)
			}
		}
	}
}

// repeated plays a game of three actions each, without a pure equilibrium, so many times.
func repeated(rounds int, history string) game.Node {
	if rounds == 0 {
		return game.Node{}
	}
	first := game.Node{Player: 1, InfoSet: history + "."}
	for a := range 3 {
		second := game.Node{Player: 2, InfoSet: history + "."}
		for b := range 3 {
			next := repeated(rounds-1, fmt.Sprint(history, a, b))
			next.Payoffs = [][]float64{{0, 0}, {float64(1 + a), 0}, {0, float64(3 - b)}}[(a-b+3)%3]
			second.Children = append(second.Children, next)
		}
		first.Children = append(first.Children, second)
	}
	return first
}

func TestSubgamesAreSolvedApart(t *testing.T) {
	const length = 200
	centipede := leaf("", length+1, length+1)
	for k := length - 1; k >= 0; k-- {
		take := leaf("", float64(k), float64(k))
		take.Payoffs[k%2] += 2.5
		centipede = game.Node{Player: k%2 + 1, InfoSet: fmt.Sprint(k), Children: []game.Node{take, centipede}}
	}
	p := solveGeneral(t, "centipede", game.ExtensiveForm{Players: []string{"", ""}, Root: centipede}, tight)
	if !slices.Equal(p.X, slices.Repeat([]float64{1, 0}, length)) {
		t.Errorf("backward induction takes at every node, not %v", p.X)
	}

	g := game.ExtensiveForm{Players: []string{"", ""}, Root: repeated(3, "")}
	p = solveGeneral(t, "repeated", g, tight)
	for _, player := range p.Players { // The stage game has one equilibrium.
		for _, d := range player.Decisions {
			if !floats.EqualApprox(d.Probabilities, player.Decisions[0].Probabilities, 1e-8) {
				t.Fatalf("%s plays %v at %s, and %v at first", player.Name, d.Probabilities, d.InfoSet, player.Decisions[0].Probabilities)
			}
		}
	}
	stop := func(at extragrad.Progress) bool { return len(at.X) != len(p.X) }
	for want, settings := range map[extragrad.Status]extragrad.Settings{
		extragrad.IterationLimit: {MaxIterations: 100}, extragrad.Interrupted: {Progress: stop},
	} {
		cut, err := g.Solve(t.Context(), settings)
		if err != nil || cut.Status != want || want == extragrad.IterationLimit && cut.Iterations > 100 || math.Abs(recompute(t, g, cut)-cut.Accuracy) > 1e-12 {
			t.Errorf("%v after %d iterations at %g (%v), want %v", cut.Status, cut.Iterations, cut.Accuracy, err, want)
		}
	}
}

func TestCheckTakesWholeStrategies(t *testing.T) {
	// Stopping at both sets cannot be bettered at either one alone.
	g := game.ExtensiveForm{Players: []string{"Ann"}, Root: game.Node{Player: 1, InfoSet: "first", Children: []game.Node{
		leaf("stop", 2), {Action: "go", Player: 1, InfoSet: "second", Children: []game.Node{leaf("stop", 1), leaf("go", 5)}},
	}}}
	if p, err := g.Check([]float64{1, 0, 1, 0}); err != nil || p.Status != 0 || p.Players[0].Regret != 3 || p.Accuracy != 0.75 {
		t.Errorf("got %+v (%v)", p, err)
	}
	if p, err := g.Check([]float64{0, 1.5, 0, 1}); err != nil || p.Accuracy < 0.49 || !strings.Contains(p.Message, "Ann") {
		t.Errorf("probabilities that add up to 1.5 give %+v (%v)", p, err)
	}
	for seed := range uint64(50) {
		for _, g := range []generalSum{testgame.Degenerate(4, seed), testgame.RandomTree(5, seed)} {
			start, _ := g.Solve(t.Context(), extragrad.Settings{MaxIterations: 1})
			for a := range start.X {
				start.X[a] = float64(a * a % 5)
			}
			p, err := g.Check(start.X)
			if err != nil || p.Accuracy < recompute(t, g, p)-1e-12 {
				t.Errorf("seed %d: accuracy %g (%v)", seed, p.Accuracy, err)
			}
		}
	}
}

func TestLimitsKeepTheBestProfile(t *testing.T) {
	g := testgame.Family{Opposition: 0.9}.Game([]int{30, 30}, 0)
	whole := solveGeneral(t, "", g, tight)
	for limit := 1; limit < whole.Iterations-10; limit += whole.Iterations / 7 {
		p, err := g.Solve(t.Context(), extragrad.Settings{Tolerance: 1e-9, MaxIterations: limit})
		if err != nil || p.Status != extragrad.IterationLimit || p.Iterations != limit || math.Abs(p.Accuracy-recompute(t, g, p)) > 1e-12 {
			t.Errorf("limit %d: %v after %d iterations (%v)", limit, p.Status, p.Iterations, err)
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	p, err := g.Solve(ctx, extragrad.Settings{Progress: func(p extragrad.Progress) bool {
		if p.Iterations > 0 {
			cancel()
		}
		return true
	}})
	if err != nil || p.Status != extragrad.Interrupted {
		t.Errorf("cancelled: %v (%v)", p.Status, err)
	}
	if p, err := g.Solve(t.Context(), extragrad.Settings{Tolerance: 1e-30}); err != nil || p.Status != extragrad.Stalled || p.Accuracy > 1e-14 {
		t.Errorf("below rounding: %v at %g (%v)", p.Status, p.Accuracy, err)
	}
}

func TestNamedMethodTakesAGeneralSumGame(t *testing.T) {
	dilemma := game.NormalForm{Shape: []int{2, 2}, Payoffs: [][]float64{{3, 0, 5, 1}, {3, 5, 0, 1}}}
	p := solveGeneral(t, "", dilemma, extragrad.Settings{Tolerance: 1e-9, Method: method.GFEG{Options: method.Options{Adaptive: true}}})
	if p.Iterations == 0 {
		t.Error("the method took no step")
	}
}

func TestGeneralSumFaults(t *testing.T) {
	choice := func(player int, set string, children ...game.Node) game.Node {
		return game.Node{Player: player, InfoSet: set, Children: children}
	}
	three := []string{"", "", "Cy"}
	forgetful := choice(3, "again", leaf("", 0, 0, 0), leaf("", 0, 0, 1))
	for want, g := range map[string]generalSum{
		"needs a player":                        game.NormalForm{},
		"1 tables of payoffs for 2 players":     game.NormalForm{Shape: []int{1, 1}, Payoffs: [][]float64{{0}}},
		"player 2 has 0 actions":                game.NormalForm{Shape: []int{1, 0}, Payoffs: [][]float64{{}, {}}},
		"has 3 payoffs, but the shape [2 2]":    game.NormalForm{Shape: []int{2, 2}, Payoffs: [][]float64{{1, 2, 3}, {1, 2, 3}}},
		"actions [2 1]: the payoff is NaN":      game.NormalForm{Shape: []int{2, 2}, Payoffs: [][]float64{{1, 2, math.NaN(), 4}, {1, 2, 3, 4}}},
		"1 names for 2 actions":                 game.NormalForm{Shape: []int{2}, Payoffs: [][]float64{{1, 2}}, Actions: [][]string{{"a"}}},
		"Players is empty":                      game.ExtensiveForm{},
		"player 4 moves":                        game.ExtensiveForm{Players: three, Root: choice(4, "", game.Node{})},
		`after "a": there are 2 payoffs for 3`:  game.ExtensiveForm{Players: three, Root: choice(1, "", leaf("a", 1, 2))},
		"Payoff is for a Tree":                  game.ExtensiveForm{Players: three, Root: game.Node{Payoff: 1}},
		`imperfect recall: information set "ag`: game.ExtensiveForm{Players: three, Root: choice(3, "", forgetful, forgetful)},
	} {
		if _, err := g.Solve(t.Context(), tight); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("error %v, want %q", err, want)
		}
	}
	_, short := battle.Check([]float64{1, 0})
	_, infinite := battle.Solve(t.Context(), extragrad.Settings{Start: []float64{1, 0, math.Inf(1), 0}})
	_, negative := battle.Solve(t.Context(), extragrad.Settings{Tolerance: -1})
	_, none := battle.Equilibria(t.Context(), 0, tight)
	_, unequal := game.Bimatrix(mat.NewDense(2, 3, nil), mat.NewDense(3, 2, nil))
	if errs := []error{short, infinite, negative, none, unequal}; slices.Contains(errs, nil) {
		t.Errorf("errors %v", errs)
	}
}

// BenchmarkRandomGames solves 50 games of each size and family, and reports the slowest.
func BenchmarkRandomGames(b *testing.B) {
	for _, shape := range testgame.Shapes {
		for _, family := range testgame.Families {
			b.Run(shape.Name+"/"+family.Name, func(b *testing.B) {
				var slowest float64
				for b.Loop() {
					for seed := range uint64(50) {
						g, before := family.Game(shape.Actions, seed), b.Elapsed()
						solveGeneral(b, fmt.Sprint("seed ", seed), g, extragrad.Settings{Tolerance: 1e-6})
						slowest = max(slowest, (b.Elapsed() - before).Seconds())
					}
				}
				b.ReportMetric(slowest, "s/slowest")
			})
		}
	}
}

func BenchmarkKuhnPokerForThree(b *testing.B) {
	g := testgame.KuhnPoker(3, 4, 0)
	for b.Loop() {
		solveGeneral(b, "", g, extragrad.Settings{Tolerance: 1e-8})
	}
}
