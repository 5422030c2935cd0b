package frontend

import (
	"math"

	"github.com/extragrad/extragrad/internal/linalg/kernel"
	"github.com/extragrad/extragrad/model/game"
)

// commonSum is the interval of numbers that are within rounding of two players' total
// in each outcome so far. A game in which it stays open has a value.
type commonSum struct{ least, most float64 }

func anySum() commonSum { return commonSum{math.Inf(-1), math.Inf(1)} }

// admits narrows the interval to an outcome, and reports whether anything is left.
func (c *commonSum) admits(first, second float64) bool {
	sum, slack := first+second, 4*kernel.Epsilon*(math.Abs(first)+math.Abs(second))
	c.least, c.most = max(c.least, sum-slack), min(c.most, sum+slack)
	return c.least <= c.most
}

func tableIsConstantSum(g game.NormalForm) bool {
	if len(g.Payoffs) != 2 || len(g.Payoffs[0]) != len(g.Payoffs[1]) {
		return false
	}
	sum := anySum()
	for cell, first := range g.Payoffs[0] {
		if !sum.admits(first, g.Payoffs[1][cell]) {
			return false
		}
	}
	return true
}

func treeIsConstantSum(g game.ExtensiveForm) bool {
	sum := anySum()
	return len(g.Players) == 2 && sum.admitsPlays(g.Root, 0, 0)
}

// admitsPlays takes each play through a node, given the payoffs above it.
func (c *commonSum) admitsPlays(node game.Node, first, second float64) bool {
	if node.Payoffs != nil {
		first, second = first+node.Payoffs[0], second+node.Payoffs[1]
	}
	for _, child := range node.Children {
		if !c.admitsPlays(child, first, second) {
			return false
		}
	}
	return len(node.Children) > 0 || c.admits(first, second)
}
