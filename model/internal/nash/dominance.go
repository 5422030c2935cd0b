package nash

import (
	"cmp"
	"context"
	"slices"

	"github.com/extragrad/extragrad/internal/linalg/kernel"
)

const (
	// Another round of elimination follows one that leaves less than this share of the
	// cells, so all rounds together cost a few passes over the table.
	dominanceProgress = 0.9

	// A player's comparisons may read each payoff this many times over.
	dominancePasses = 16
)

// undominated returns a table without its weakly dominated and duplicate actions, and
// the place in g of each action that is left. An equilibrium of that table is one of g.
func (g *Game) undominated(ctx context.Context) (*Game, []int) {
	places := make([]int, g.actions)
	for a := range places {
		places[a] = a
	}
	for t, ok := g.payoffs.(*table); ok && ctx.Err() == nil; t = g.payoffs.(*table) {
		var kept [][]int
		var left []int
		share := 1.0
		for i, m := range t.matrices {
			kept = append(kept, undominatedRows(m))
			for _, a := range kept[i] {
				left = append(left, places[g.players[i].first+a])
			}
			share *= float64(len(kept[i])) / float64(m.Rows)
		}
		if share < 1 {
			g, places = t.restricted(kept), left
		}
		ok = share < dominanceProgress
	}
	return g, places
}

// undominatedRows goes by falling sums, so that a row can be dominated only by an earlier one.
func undominatedRows(m kernel.Block[float64]) (kept []int) {
	order, sums := make([]int, m.Rows), make([]float64, m.Rows)
	for a := range order {
		order[a], sums[a] = a, kernel.Sum(m.Row(a))
	}
	slices.SortFunc(order, func(a, b int) int { return cmp.Or(cmp.Compare(sums[b], sums[a]), a-b) })
	allowance := dominancePasses * len(m.Data)
	for _, a := range order {
		row, dominated := m.Row(a), false
		for k := 0; k < len(kept) && !dominated && allowance > 0; k++ {
			rival, j := m.Row(kept[k]), 0
			for j < len(row) && row[j] <= rival[j] {
				j++
			}
			dominated, allowance = j == len(row), allowance-j-1
		}
		if !dominated {
			kept = append(kept, a)
		}
	}
	slices.Sort(kept)
	return kept
}

// restricted returns the game in which each player has only the given actions.
func (t *table) restricted(actions [][]int) *Game {
	cells, shape := []int{0}, make([]int, len(actions))
	for i, own := range actions {
		longer := make([]int, 0, len(cells)*len(own))
		for _, cell := range cells {
			for _, a := range own {
				longer = append(longer, cell*t.shape[i]+a)
			}
		}
		cells, shape[i] = longer, len(own)
	}
	payoffs, whole := make([][]float64, len(actions)), make([]float64, product(t.shape))
	for i, m := range t.matrices {
		t.eachCell(i, func(cell, action, others int) { whole[cell] = m.Data[action*m.Cols+others] })
		payoffs[i] = make([]float64, len(cells))
		for k, cell := range cells {
			payoffs[i][k] = whole[cell]
		}
	}
	return NewTable(shape, payoffs)
}
