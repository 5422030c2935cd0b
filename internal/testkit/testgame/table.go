// Package testgame makes general-sum games for tests and benchmarks.
package testgame

import (
	"iter"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/extragrad/extragrad/model/game"
)

// Shape is a size of table.
type Shape struct {
	Name    string
	Actions []int
}

// Shapes are the sizes of the benchmark.
var Shapes = []Shape{
	{"100x100", []int{100, 100}},
	{"12x12x12", []int{12, 12, 12}},
	{"4^6", slices.Repeat([]int{4}, 6)},
	{"2^10", slices.Repeat([]int{2}, 10)},
}

// Family is a distribution of payoffs. They are normal, and independent between cells.
type Family struct {
	Name string

	// Opposition, from 0 to 1, makes the correlation between any two of n players'
	// payoffs -Opposition/(n-1). At 1 the game is zero-sum.
	Opposition float64

	// Levels, if positive, is the standard deviation of payoffs that are rounded to integers.
	Levels float64
}

// Families are the distributions of the benchmark.
var Families = []Family{
	{Name: "independent"},
	{Name: "integer", Levels: 2},
	{Name: "opposed", Opposition: 0.5},
	{Name: "strongly-opposed", Opposition: 0.9},
	{Name: "integer-opposed", Opposition: 0.9, Levels: 2},
}

// payoffs draws each player's payoffs for a table of the given shape.
func (f Family) payoffs(shape []int, seed uint64) [][]float64 {
	random, n, cells := rand.New(rand.NewPCG(seed, 17)), float64(len(shape)), 1
	for _, actions := range shape {
		cells *= actions
	}
	// The parts of a draw across and along (1, ..., 1) get the covariance's two eigenvalues.
	across, along := math.Sqrt(1+f.Opposition/max(n-1, 1)), math.Sqrt(1-f.Opposition)
	payoffs, draw := make([][]float64, len(shape)), make([]float64, len(shape))
	for range cells {
		var mean float64
		for i := range draw {
			draw[i] = random.NormFloat64()
			mean += draw[i] / n
		}
		for i, z := range draw {
			u := across*(z-mean) + along*mean
			if f.Levels > 0 {
				u = math.Round(f.Levels * u)
			}
			payoffs[i] = append(payoffs[i], u)
		}
	}
	return payoffs
}

// Game draws a game of the given shape.
func (f Family) Game(shape []int, seed uint64) game.NormalForm {
	return game.NormalForm{Shape: shape, Payoffs: f.payoffs(shape, seed)}
}

// Tabulate returns the game with the given payoff to each player for each choice of actions.
func Tabulate(shape []int, payoff func(player int, actions []int) float64) game.NormalForm {
	g := game.NormalForm{Shape: shape, Payoffs: make([][]float64, len(shape))}
	for actions := range cells(shape) {
		for i := range shape {
			g.Payoffs[i] = append(g.Payoffs[i], payoff(i, actions))
		}
	}
	return g
}

// cells yields each choice of actions, the last player's changing fastest.
func cells(shape []int) iter.Seq[[]int] {
	return func(yield func([]int) bool) {
		for actions, i := make([]int, len(shape)), 0; i >= 0 && yield(actions); {
			for i = len(shape) - 1; i >= 0; i-- {
				if actions[i] = (actions[i] + 1) % shape[i]; actions[i] > 0 {
					break
				}
			}
		}
	}
}

// Degenerate draws a table of one to four players with up to the given number of actions
// each. It has many ties and duplicate actions, and may have forbidden moves, payoffs of
// scattered sizes, or players whose payoffs have quite different units and origins.
func Degenerate(actions int, seed uint64) game.NormalForm {
	random := rand.New(rand.NewPCG(seed, 18))
	shape := make([]int, 1+random.IntN(4))
	originals := make([][]int, len(shape)) // the action that each one duplicates
	for i := range shape {
		shape[i] = 1 + random.IntN(actions)
		for a := range shape[i] {
			if random.IntN(5) == 0 {
				a = random.IntN(shape[i])
			}
			originals[i] = append(originals[i], a)
		}
	}
	base := Family{Opposition: 0.95, Levels: 0.5 + 2*random.Float64()}.payoffs(shape, seed)
	for _, payoffs := range base {
		distort(payoffs, seed, random)
	}
	return Tabulate(shape, func(player int, actions []int) float64 {
		cell := 0
		for i, a := range actions {
			cell = cell*shape[i] + originals[i][a]
		}
		return base[player][cell]
	})
}

// distort spoils the scaling of a player's payoffs, in a way that the seed chooses.
func distort(payoffs []float64, seed uint64, random *rand.Rand) {
	unit := math.Pow(10, float64(random.IntN(41)-20))
	for k, u := range payoffs {
		switch seed % 6 {
		case 0:
			payoffs[k] = unit * (u + 1e6)
		case 1:
			if random.IntN(10) == 0 {
				payoffs[k] = -1e9
			}
		case 2:
			payoffs[k] *= math.Pow(10, float64(random.IntN(7)))
		}
	}
}

// AllPayAuction gives a prize to the highest of the players' bids, shared on a tie, and
// all pay what they bid. The players value it differently, and no equilibrium is pure.
func AllPayAuction(players, bids int) game.NormalForm {
	return Tabulate(slices.Repeat([]int{bids}, players), func(player int, bid []int) float64 {
		winners, highest := 0.0, slices.Max(bid)
		for _, b := range bid {
			if b == highest {
				winners++
			}
		}
		if bid[player] < highest {
			return -float64(bid[player])
		}
		return float64(bids)*(1-0.1*float64(player))/winners - float64(highest)
	})
}
