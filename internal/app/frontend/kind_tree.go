package frontend

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/extragrad/extragrad/format/gambit"
	"github.com/extragrad/extragrad/internal/fileio/solutionfile"
	"github.com/extragrad/extragrad/model/game"
)

func readGameTree(in *Input) (problem, error) {
	return parseGambit(in, gambit.ReadEFG, zeroSumTree, gambit.ReadExtensiveForm, extensiveFormProblem)
}

func zeroSumTree(tree game.Tree) problem {
	players := [2]string{cmp.Or(tree.Players[0], "player 1"), cmp.Or(tree.Players[1], "player 2")}
	return problem{
		solver:  solverOf(tree, func(s game.TreeSolution) answer { return presentTree(players, s) }),
		kind:    "tree",
		summary: "game tree, " + count(countNodes(tree.Root), "node"),
		measure: "relative gap",
		empty:   !hasMoves(tree.Root),
	}
}

func countNodes(node game.Node) int {
	n := 1
	for _, child := range node.Children {
		n += countNodes(child)
	}
	return n
}

// hasMoves reports whether anyone but chance moves in a tree.
func hasMoves(node game.Node) bool {
	return node.Player > 0 || slices.ContainsFunc(node.Children, hasMoves)
}

func presentTree(players [2]string, s game.TreeSolution) answer {
	lines := []line{
		{"value", gameValue(shorten(players[0]), s.Lower, s.Value, s.Upper)},
		{"", fmt.Sprintf("exploitability %.3g", s.Exploitability)},
	}
	var strategies []solutionfile.Object
	var named []game.Player
	for p, decisions := range s.Strategies {
		lines = append(lines, decisionLines(players[p], decisions)...)
		strategies = append(strategies, solutionfile.Object{field("name", players[p]), field("information_sets", informationSets(decisions))})
		named = append(named, game.Player{Name: players[p], Decisions: decisions})
	}
	return answer{
		Result: s.Result,
		value:  s.Value,
		lines:  lines,
		details: solutionfile.Object{field("lower", s.Lower), field("upper", s.Upper),
			field("exploitability", s.Exploitability), field("players", strategies)},
		table: decisionTable(named, s.X),
	}
}

func informationSets(decisions []game.Decision) (sets []solutionfile.Object) {
	for _, d := range decisions {
		sets = append(sets, solutionfile.Object{field("name", d.InfoSet), field("actions", d.Actions),
			field("probabilities", d.Probabilities), field("reach", d.Reach)})
	}
	return sets
}

func decisionTable(players []game.Player, x []float64) []solutionfile.Column {
	var owners, infoSets, actions []string
	for _, p := range players {
		for _, d := range p.Decisions {
			for _, action := range d.Actions {
				owners, infoSets, actions = append(owners, p.Name), append(infoSets, d.InfoSet), append(actions, action)
			}
		}
	}
	return []solutionfile.Column{labelColumn("player", owners), labelColumn("information_set", infoSets),
		labelColumn("action", actions), numberColumn("probability", x)}
}

// decisionLines shows a player's first few information sets.
func decisionLines(player string, decisions []game.Decision) (lines []line) {
	label := shorten(player)
	for _, d := range decisions[:min(len(decisions), longestList)] {
		lines = append(lines, line{label, shorten(d.InfoSet) + ": " + list(d.Actions, d.Probabilities)})
		label = ""
	}
	if len(lines) < len(decisions) {
		lines = append(lines, line{"", fmt.Sprintf("... %d information sets in all; --out saves them", len(decisions))})
	}
	return lines
}
