package game_test

import (
	"context"
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/extragrad/extragrad"
	"github.com/extragrad/extragrad/internal/fileio/text"
	"github.com/extragrad/extragrad/method"
	"github.com/extragrad/extragrad/model/game"
)

// move returns a node whose actions are numbered, and equally likely for chance.
func move(player int, infoSet string, children ...game.Node) game.Node {
	for i := range children {
		children[i].Action, children[i].Probability = strconv.Itoa(i+1), 1/float64(len(children))
	}
	return game.Node{Player: player, InfoSet: infoSet, Children: children}
}

func leaves(payoffs ...float64) []game.Node {
	nodes := make([]game.Node, len(payoffs))
	for i, payoff := range payoffs {
		nodes[i].Payoff = payoff
	}
	return nodes
}

// simultaneous writes a table as a tree.
func simultaneous(rows ...[]float64) game.Node {
	var replies []game.Node
	for _, row := range rows {
		replies = append(replies, move(2, "column", leaves(row...)...))
	}
	return move(1, "row", replies...)
}

// kuhn is Kuhn's poker, whose value is -1/18, with each payoff mapped by pay.
// A forbidden move, if not zero, is one more answer to a bet that costs so much.
func kuhn(pay func(float64) float64, forbidden float64) game.Tree {
	answers := func(sign, fold, call float64) []game.Node {
		if forbidden == 0 {
			return leaves(pay(fold), pay(call))
		}
		return leaves(pay(fold), pay(call), sign*forbidden)
	}
	var deals []game.Node
	for i, first := range []string{"J", "Q", "K"} {
		for j, second := range []string{"J", "Q", "K"} {
			if win := math.Copysign(1, float64(i-j)); i != j {
				deals = append(deals, move(1, first,
					move(2, second+" after a check", game.Node{Payoff: pay(win)}, move(1, first+" facing a bet", answers(-1, -1, 2*win)...)),
					move(2, second+" facing a bet", answers(1, 1, 2*win)...)))
			}
		}
	}
	return game.Tree{Root: move(0, "", deals...)}
}

func plainKuhn() game.Tree { return kuhn(func(x float64) float64 { return x }, 0) }

func solveTree(t *testing.T, tree game.Tree, settings extragrad.Settings) game.TreeSolution {
	t.Helper()
	s, err := tree.Solve(t.Context(), settings)
	if err != nil || s.Status != extragrad.Solved {
		t.Fatalf("%v at %g after %d iterations, error %v", s.Status, s.Accuracy, s.Iterations, err)
	}
	return s
}

func TestKuhnPokerInAnyUnits(t *testing.T) {
	for name, c := range map[string]struct{ unit, offset, forbidden float64 }{
		"plain": {1, 0, 0}, "tiny": {1e-200, 0, 0}, "huge": {1e200, 0, 0}, "offset": {1, 1e6, 0},
		"costly moves": {1, 0, 1e3}, "forbidden moves": {1, 0, 1e9},
	} {
		t.Run(name, func(t *testing.T) {
			s := solveTree(t, kuhn(func(x float64) float64 { return c.unit*x + c.offset }, c.forbidden), extragrad.Settings{Tolerance: 1e-8})
			if value := (s.Value - c.offset) / c.unit; math.Abs(value+1.0/18) > 2e-8 {
				t.Errorf("value %v, want -1/18", value)
			}
			// The second player's equilibrium strategy is unique.
			i := slices.IndexFunc(s.Strategies[1], func(d game.Decision) bool { return d.InfoSet == "Q facing a bet" })
			if call := s.Strategies[1][i].Probabilities[1]; math.Abs(call-1.0/3) > 1e-6 {
				t.Errorf("the queen calls with probability %v, want 1/3", call)
			}
			if reach := s.Strategies[0][0].Reach; math.Abs(reach-1.0/3) > 1e-15 {
				t.Errorf("the jack is dealt with probability %v", reach)
			}
		})
	}
}

func TestDegenerateTrees(t *testing.T) {
	chain := game.Node{Payoff: 1}
	for depth := range text.MaxDepth {
		chain = move(1+depth%2, "", game.Node{Payoff: float64(depth%2) * 2}, chain)
	}
	for name, c := range map[string]struct {
		root  game.Node
		value float64
	}{
		"no move":       {game.Node{Payoff: 3}, 3},
		"chance alone":  {move(0, "", leaves(1, 2, 6)...), 3},
		"first alone":   {move(1, "", leaves(1, 5, 2)...), 5},
		"second alone":  {move(2, "", leaves(1, 5, -2)...), -2},
		"one by one":    {simultaneous([]float64{7}), 7},
		"single row":    {simultaneous([]float64{4, 2, 3}), 2},
		"constant":      {simultaneous([]float64{0.1, 0.1, 0.1}, []float64{0.1, 0.1, 0.1}), 0.1},
		"all zero":      {simultaneous([]float64{0, 0}, []float64{0, 0}), 0},
		"repeated rows": {simultaneous([]float64{2, -1}, []float64{2, -1}, []float64{-1, 1}), 0.2},
		"pure saddle":   {simultaneous([]float64{0, 3}, []float64{-2, 5}), 0},
		"exact threat":  {move(1, "", game.Node{Payoff: 0.2}, simultaneous([]float64{2, -1}, []float64{-1, 1})), 0.2},
		"deepest":       {chain, backwardInduction(chain)},
	} {
		t.Run(name, func(t *testing.T) {
			if s := solveTree(t, game.Tree{Root: c.root}, extragrad.Settings{Tolerance: 1e-9}); math.Abs(s.Value-c.value) > 1e-8 {
				t.Errorf("value %v, want %v", s.Value, c.value)
			}
		})
	}
}

// backwardInduction is the value of a tree without chance or hidden moves.
func backwardInduction(node game.Node) float64 {
	values := []float64{0}
	for i, child := range node.Children {
		values = append(values[:i], backwardInduction(child))
	}
	if node.Player == 1 {
		return node.Payoff + slices.Max(values)
	}
	return node.Payoff + slices.Min(values)
}

func TestPerfectInformationNeedsNoIteration(t *testing.T) {
	// The moves that play never reaches are the best ones too.
	entry := move(1, "enter", game.Node{Payoff: 1}, move(2, "fight", game.Node{Payoff: 0.5}, move(1, "again", leaves(-1, 0)...)))
	s := solveTree(t, game.Tree{Root: entry}, extragrad.Settings{})
	if want := []float64{1, 0, 0, 1, 0, 1}; s.Iterations > 0 || !slices.Equal(s.X, want) {
		t.Errorf("%v after %d iterations, want %v at once", s.X, s.Iterations, want)
	}
}

func TestEveryMethodSolvesATree(t *testing.T) {
	methods := []method.Method{method.Extragradient{}, method.Popov{}, method.FBF{}, method.FRB{}}
	for _, o := range []method.Options{{}, {Direction: method.Past}, {Direction: method.General}, {Restart: true, Adaptive: true}} {
		methods = append(methods, method.GEAG{Options: o}, method.GFEG{Options: o}, method.GFEGPlus{Options: o},
			method.GAEG{Options: o}, method.GAEGPlus{Options: o})
	}
	for _, m := range methods {
		s, err := plainKuhn().Solve(t.Context(), extragrad.Settings{Method: m, Tolerance: 1e-3})
		if err != nil || s.Status != extragrad.Solved || math.Abs(s.Value+1.0/18) > 2e-3 {
			t.Errorf("%#v: %v with value %v, error %v", m, s.Status, s.Value, err)
		}
	}
}

func TestUnusableTreesAreRefused(t *testing.T) {
	odds := func(p ...float64) game.Node {
		node := move(0, "", leaves(p...)...)
		for i := range p {
			node.Children[i].Probability = p[i]
		}
		return node
	}
	cycle := make([]game.Node, 1)
	cycle[0] = game.Node{Player: 1, Children: cycle}
	two := func() []game.Node { return leaves(0, 1) }
	for name, c := range map[string]struct {
		root game.Node
		want string
	}{
		"forgets a move":   {move(1, "a", move(1, "b", two()...), move(1, "b", two()...)), `after "2": the game has imperfect recall`},
		"forgets a signal": {move(0, "", move(2, "a", move(2, "c", two()...)), move(2, "b", move(2, "c", two()...))), "imperfect recall"},
		"absent-minded":    {move(1, "a", game.Node{}, move(1, "a", two()...)), "imperfect recall"},
		"other actions":    {move(0, "", move(1, "a", two()...), move(1, "a", leaves(1)...)), "other actions"},
		"third player":     {move(3, "", two()...), "player 3"},
		"short odds":       {odds(0.5, 0.4), "add up to 0.9"},
		"negative odds":    {odds(1.5, -0.5), "probability -0.5"},
		"NaN odds":         {odds(math.NaN(), 1), "probability NaN"},
		"infinite payoff":  {move(1, "", leaves(0, math.Inf(1))...), "the payoff is +Inf"},
		"cycle":            {cycle[0], "moves deep"},
	} {
		if _, err := (game.Tree{Root: c.root}).Solve(t.Context(), extragrad.Settings{}); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s: error %v, want %q", name, err, c.want)
		}
	}
}

func TestTreeStartAndProgressAreBehaviour(t *testing.T) {
	tree := plainKuhn()
	first := solveTree(t, tree, extragrad.Settings{Tolerance: 1e-10, Progress: func(p extragrad.Progress) bool {
		if s, err := tree.Check(p.X); err != nil || s.Accuracy != p.Accuracy {
			t.Fatalf("reported %v, but Check gives %v, error %v", p.Accuracy, s.Accuracy, err)
		}
		return true
	}})
	start := slices.Clone(first.X)
	if again := solveTree(t, tree, extragrad.Settings{Start: start}); again.Iterations > 0 || !slices.Equal(start, first.X) {
		t.Errorf("%d iterations from an equilibrium, or the start was changed", again.Iterations)
	}
	for _, start := range [][]float64{{1}, slices.Repeat([]float64{math.NaN()}, len(start))} {
		if _, err := tree.Solve(t.Context(), extragrad.Settings{Start: start}); err == nil || !strings.Contains(err.Error(), "Settings.Start") {
			t.Errorf("start %v: error %v", start, err)
		}
	}
	floats.Scale(2, start)
	if s, err := tree.Check(start); err != nil || s.Accuracy < 0.99 {
		t.Errorf("doubled probabilities have accuracy %v, error %v", s.Accuracy, err)
	}
}

func TestCancelledTreeStillBoundsTheValue(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	s, err := plainKuhn().Solve(ctx, extragrad.Settings{})
	if err != nil || s.Status != extragrad.Interrupted || s.Lower > -1.0/18 || s.Upper < -1.0/18 {
		t.Errorf("%v with bounds [%v, %v], error %v", s.Status, s.Lower, s.Upper, err)
	}
}
