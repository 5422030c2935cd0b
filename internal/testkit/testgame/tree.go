package testgame

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"

	"github.com/extragrad/extragrad/model/game"
)

// KuhnPoker deals each player one of so many cards. Each antes 1, and in turn may bet 1;
// after a bet, each of the others calls or folds. The house takes the rake's share of the pot.
func KuhnPoker(players, cards int, rake float64) game.ExtensiveForm {
	var deal func(hands []int) game.Node
	deal = func(hands []int) (node game.Node) {
		if len(hands) == players {
			return kuhnBetting(hands, "", rake)
		}
		for card := range cards {
			if !slices.Contains(hands, card) {
				child := deal(append(slices.Clip(hands), card))
				child.Action, child.Probability = strconv.Itoa(card), 1/float64(cards-len(hands))
				node.Children = append(node.Children, child)
			}
		}
		return node
	}
	return game.ExtensiveForm{Players: make([]string, players), Root: deal(nil)}
}

// kuhnBetting returns the tree after the moves so far, each p for pass or b for bet.
func kuhnBetting(hands []int, moves string, rake float64) game.Node {
	n, opened := len(hands), strings.IndexByte(moves, 'b')
	if len(moves) < n+max(opened, 0) {
		player := len(moves) % n
		node := game.Node{Player: player + 1, InfoSet: strconv.Itoa(hands[player]) + moves}
		for _, action := range []string{"p", "b"} {
			child := kuhnBetting(hands, moves+action, rake)
			child.Action = action
			node.Children = append(node.Children, child)
		}
		return node
	}
	payoffs, winner := slices.Repeat([]float64{-1}, n), -1
	for k, move := range moves {
		if move == 'b' {
			payoffs[k%n]--
		}
		if (move == 'b' || opened < 0) && (winner < 0 || hands[k%n] > hands[winner]) {
			winner = k % n
		}
	}
	payoffs[winner] += (1 - rake) * float64(n+strings.Count(moves, "b"))
	return game.Node{Payoffs: payoffs}
}

// RandomTree draws a tree of up to the given depth, for one to four players who each see
// only some moves. It has ties, outcomes at inner nodes, moves that chance never makes,
// sets with one action, and may be as badly scaled as a [Degenerate] table.
func RandomTree(depth int, seed uint64) game.ExtensiveForm {
	random := rand.New(rand.NewPCG(seed, 19))
	n := 1 + random.IntN(4)
	type level struct {
		player, actions int
		seenBy          []bool
	}
	levels := make([]level, depth)
	for d := range levels {
		levels[d] = level{player: random.IntN(n + 1), actions: []int{1, 2, 2, 2, 3, 3}[random.IntN(6)]}
		for i := range n {
			levels[d].seenBy = append(levels[d].seenBy, i+1 == levels[d].player || random.IntN(3) == 0)
		}
	}
	var outcomes [][]float64
	var grow func(d int, known []string) game.Node
	grow = func(d int, known []string) (node game.Node) {
		leaf := d == depth || d > 1 && random.IntN(8) == 0
		if leaf || random.IntN(8) == 0 {
			node.Payoffs = slices.Concat(Family{Opposition: 0.95, Levels: 2}.payoffs(slices.Repeat([]int{1}, n), random.Uint64())...)
			outcomes = append(outcomes, node.Payoffs)
		}
		if leaf {
			return node
		}
		l, total := levels[d], 0.0
		if node.Player = l.player; l.player > 0 {
			node.InfoSet = fmt.Sprint(d, ":", known[l.player-1])
		}
		for a := range l.actions {
			later := slices.Clone(known)
			for i := range later {
				if l.seenBy[i] {
					later[i] += strconv.Itoa(a)
				}
			}
			child := grow(d+1, later)
			child.Action, child.Probability = strconv.Itoa(a), float64(random.IntN(4)+max(1-a, 0))
			node.Children, total = append(node.Children, child), total+child.Probability
		}
		for a := range node.Children {
			node.Children[a].Probability /= total
		}
		return node
	}
	g := game.ExtensiveForm{Players: make([]string, n), Root: grow(0, make([]string, n))}
	own := make([]float64, len(outcomes))
	for i := range n {
		for k, payoffs := range outcomes {
			own[k] = payoffs[i]
		}
		distort(own, seed, random)
		for k, payoffs := range outcomes {
			payoffs[i] = own[k]
		}
	}
	return g
}
