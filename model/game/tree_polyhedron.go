package game

import (
	"math"

	"github.com/extragrad/extragrad/internal/linalg/kernel"
	"github.com/extragrad/extragrad/internal/linalg/linear"
	"github.com/extragrad/extragrad/internal/problem/structure"
)

// Polyhedron states the treeplex by an equation for each information set.
func (p *projection) Polyhedron(int) structure.Polyhedron {
	t, playable := p.plex, p.plex.playable()
	lower, upper, sides := make([]float64, t.sequences()), make([]float64, t.sequences()), make([]float64, len(t.sets))
	for s := range upper {
		if playable[s] {
			upper[s] = math.Inf(1)
		}
	}
	lower[0], upper[0] = 1, 1
	rows := linear.Assemble(len(t.sets), t.sequences(), func(visit func(i, j int, value float64)) {
		for i, set := range t.sets {
			visit(i, set.parent, -1)
			for s := set.first; s < set.end; s++ {
				visit(i, s, 1)
			}
		}
	})
	return structure.Polyhedron{Lower: lower, Upper: upper, Rows: rows, RowLower: sides, RowUpper: sides, Normalize: t.normalize}
}

// normalize makes a plan of weights that are zero on the banned sequences.
func (t *treeplex) normalize(x []float64) {
	for i := range t.sets {
		set := &t.sets[i]
		weights := set.inPlan(x)
		if kernel.Max(weights) <= 0 {
			weights[set.safest] = 1
		}
		structure.Apportion(weights, weights, x[set.parent])
	}
}
