package ordering

import (
	"slices"

	"github.com/extragrad/extragrad/internal/linalg/linear"
)

// Singletons returns the variables of a square system that substitution can find, each
// from its own row: those before all others, and those after, in the order to find them.
func Singletons(a linear.Pattern) (before, after []int32) {
	uses, symmetric := offDiagonal(a)
	if symmetric {
		return nil, nil
	}
	before, after = uses.reversed().topological(), uses.topological()
	early := make([]bool, a.Rows)
	for _, v := range before {
		early[v] = true
	}
	slices.Reverse(after)
	return before, slices.DeleteFunc(after, func(v int32) bool { return early[v] })
}

// topological returns the vertices of a directed graph that no cycle leads to, each
// after all that lead to it.
func (g *Graph) topological() (order []int32) {
	waiting := make([]int32, g.Len())
	for _, v := range g.index {
		waiting[v]++
	}
	for v, count := range waiting {
		if count == 0 {
			order = append(order, int32(v))
		}
	}
	for k := 0; k < len(order); k++ {
		for _, v := range g.Neighbours(order[k]) {
			if waiting[v]--; waiting[v] == 0 {
				order = append(order, v)
			}
		}
	}
	return order
}
