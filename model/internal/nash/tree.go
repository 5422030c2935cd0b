package nash

import (
	"slices"

	"github.com/extragrad/extragrad/internal/linalg/kernel"
	"github.com/extragrad/extragrad/internal/linalg/linear"
)

// Play is a way through a tree, to its end.
type Play struct {
	// Moves holds the last action of each player who moves, in the players' order.
	Moves []int

	// Chance is the product of chance's probabilities. It is positive.
	Chance float64

	Payoffs []float64
}

// tree holds the payoffs of a game in sequence form, whose size is linear in the plays.
type tree struct {
	game  *Game
	plays []Play
	terms [][]term // by player
	slots []int    // for each term and each other move, its place in the Jacobian
}

// term is a play's share in the gain of an action: a coefficient times the plans of the
// other moves.
type term struct {
	action      int
	coefficient float64
	moves       []int
}

// NewTree returns the game with the given plays and each player's sets.
func NewTree(sets [][]Set, plays []Play) *Game {
	g := newGame(sets)
	t := &tree{game: g, plays: plays, terms: make([][]term, len(sets))}
	owner, chance := make([]int, g.actions), g.vector()
	payoffs := make([]float64, len(plays))
	for i := range g.players {
		p := &g.players[i]
		for k := range plays {
			payoffs[k] = plays[k].Payoffs[i]
		}
		p.payoffScale = newPayoffScale(payoffs)
		for k := range p.sets {
			set := &p.sets[k]
			above := planOf(chance, set.Parent)
			own := min(set.Chance, above)
			if own == 0 {
				own = above
			}
			set.weight = own / above
			for a := set.First; a < set.End; a++ {
				owner[a], chance[a] = i, own
			}
		}
	}
	for _, play := range plays {
		for _, a := range play.Moves {
			i := owner[a]
			if c := play.Chance / chance[a] * g.players[i].scaled(play.Payoffs[i]); c != 0 {
				t.terms[i] = append(t.terms[i], term{a, c, play.Moves})
			}
		}
	}
	g.payoffs = t
	return g
}

// without returns the term's value if the plan of one more move is left out.
func (t *term) without(move int, plans []float64) float64 {
	value := t.coefficient
	for _, a := range t.moves {
		if a != t.action && a != move {
			value *= plans[a]
		}
	}
	return value
}

func (t *tree) gains(dst, plans []float64, player int) {
	p := &t.game.players[player]
	clear(dst[p.first:p.end])
	for k := range t.terms[player] {
		term := &t.terms[player][k]
		dst[term.action] += term.without(None, plans)
	}
}

func (t *tree) cost() float64 {
	var moves int
	for _, terms := range t.terms {
		for _, term := range terms {
			moves += len(term.moves)
		}
	}
	return 20 * float64(moves)
}

// eachDerivative visits each term with each of its other moves.
func (t *tree) eachDerivative(visit func(term *term, move int)) {
	for _, terms := range t.terms {
		for k := range terms {
			for _, move := range terms[k].moves {
				if move != terms[k].action {
					visit(&terms[k], move)
				}
			}
		}
	}
}

func (t *tree) pattern() linear.Pattern {
	n := t.game.actions
	pattern, _ := linear.Assemble(n, n, func(visit func(i, j int, value float64)) {
		t.eachDerivative(func(term *term, move int) { visit(term.action, move, 1) })
	}).Pattern()
	t.slots = t.slots[:0]
	t.eachDerivative(func(term *term, move int) { t.slots = append(t.slots, slot(pattern, term.action, move)) })
	return pattern
}

// slot returns the place of an entry among a pattern's values.
func slot(p linear.Pattern, row, column int) int {
	k, _ := slices.BinarySearch(p.Index[p.Start[row]:p.Start[row+1]], int32(column))
	return p.Start[row] + k
}

func (t *tree) jacobian(values, plans []float64) {
	clear(values)
	k := 0
	t.eachDerivative(func(term *term, move int) {
		values[t.slots[k]] += term.without(move, plans)
		k++
	})
}

// Outcome is what happens under a profile.
type Outcome struct {
	// Plays gives the probability of each play of a tree, and Actions that of each
	// action's being taken.
	Plays, Actions []float64
}

// Outcome returns that of b.
func (g *Game) Outcome(b []float64) Outcome {
	t, ok := g.payoffs.(*tree)
	if !ok {
		return Outcome{Actions: b}
	}
	o, plans := Outcome{make([]float64, len(t.plays)), g.vector()}, g.plansOf(b)
	for k, play := range t.plays {
		o.Plays[k] = play.Chance
		for _, a := range play.Moves {
			o.Plays[k] *= plans[a]
		}
		for _, a := range play.Moves {
			o.Actions[a] += o.Plays[k]
		}
	}
	for _, set := range slices.Backward(g.sets) {
		if set.Parent != None {
			o.Actions[set.Parent] += kernel.Sum(set.of(o.Actions))
		}
	}
	return o
}
