package gambit

import (
	"errors"
	"math"
)

// ErrNotConstantSum is in the error of ReadNFG or ReadEFG for a game that needs
// ReadNormalForm or ReadExtensiveForm.
var ErrNotConstantSum = errors.New("this reader takes only constant-sum games of two players")

// payoffs holds what each player receives.
type payoffs []float64

// readPayoffs reads the rest of a list of payoffs, whose opening brace has been read.
func readPayoffs(l *lexer, players int) payoffs {
	p := make(payoffs, players)
	line, n := l.line, 0
	for ; l.more(); n++ {
		p[n%players] = l.number("a payoff")
	}
	if n != len(p) {
		l.failAt(line, "an outcome has %d payoffs for %d players; decimals take a point, as a comma separates numbers", n, players)
	}
	return p
}

// total is the sum of both players' payoffs along a play, with a bound on its
// rounding error. The bound comes from that play alone, so a huge payoff does
// not loosen the comparison of the others.
type total struct{ sum, slack float64 }

// rounding covers a fraction's two numbers and their quotient, and an addition.
const rounding = 4 * 0x1p-53

func (t total) plus(p payoffs) total {
	if p[0] == 0 && p[1] == 0 {
		return t
	}
	sum := t.sum + (p[0] + p[1])
	return total{sum, t.slack + rounding*math.Abs(p[0]) + rounding*math.Abs(p[1]) + rounding*math.Abs(sum)}
}

// play is a total with the line that completes it.
type play struct {
	total
	line int
}

// constantSum tests that one number lies within rounding of every play's total.
type constantSum struct {
	// The plays that bound that number most tightly, from below and from above.
	floor, ceiling play
}

func (c *constantSum) add(l *lexer, p play) {
	if math.IsInf(p.sum, 0) {
		l.failAt(p.line, "the payoffs are too large to add up")
	}
	first := c.floor.line == 0
	if first || p.sum-p.slack > c.floor.sum-c.floor.slack {
		c.floor = p
	}
	if first || p.sum+p.slack < c.ceiling.sum+c.ceiling.slack {
		c.ceiling = p
	}
	if c.floor.sum-c.floor.slack > c.ceiling.sum+c.ceiling.slack {
		other := c.floor
		if other == p {
			other = c.ceiling
		}
		l.failAt(p.line, "the game is general-sum: the players' payoffs add up to %v here but to %v on line %d; %w",
			p.sum, other.sum, other.line, ErrNotConstantSum)
	}
}
