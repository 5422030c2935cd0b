package game

import (
	"math"
	"slices"

	"github.com/extragrad/extragrad/internal/problem/structure"

	"github.com/extragrad/extragrad/internal/linalg/kernel"
)

// treeplex is the set of one player's realization plans. A plan gives each
// sequence of the player's own moves the probability that they play it: 1 for
// the empty sequence, and at each information set the actions share the weight of
// the sequence that leads there.
//
// Sequence 0 is the empty one, and sequence s ends with the action at index s-1
// of a behaviour strategy. A set comes after the one that leads to it.
type treeplex struct {
	sets    []infoSet
	actions int
	banned  []bool // by sequence: its last action is dominated, and gets no weight
}

func newTreeplex() treeplex { return treeplex{banned: []bool{false}} }

type infoSet struct {
	name    string
	actions []string
	entries []entry // one for each node

	// The sequence parent leads here, and those from first up to end leave.
	parent, first, end int

	safest int // the action that stands in for the banned ones
}

// entry is what, beside the player's own moves, brings play to a node.
type entry struct {
	chance   float64
	opponent int // sequence
	children int // the position of the node's first child
}

func (t *treeplex) sequences() int { return t.actions + 1 }

// add appends a set with an action for each child.
func (t *treeplex) add(name string, parent int, children []Node) {
	actions := make([]string, len(children))
	for i := range children {
		actions[i] = children[i].Action
	}
	first := t.sequences()
	t.actions += len(actions)
	t.banned = append(t.banned, make([]bool, len(actions))...)
	t.sets = append(t.sets, infoSet{name: name, actions: actions, parent: parent, first: first, end: t.sequences()})
}

func (s *infoSet) inPlan(plan []float64) []float64 { return plan[s.first:s.end] }

func (s *infoSet) inBehaviour(behaviour []float64) []float64 { return behaviour[s.first-1 : s.end-1] }

func (t *treeplex) toPlan(dst, behaviour []float64) {
	dst[0] = 1
	for i := range t.sets {
		set := &t.sets[i]
		structure.Apportion(set.inPlan(dst), set.inBehaviour(behaviour), dst[set.parent])
	}
}

func (t *treeplex) toBehaviour(dst, plan []float64) {
	for i := range t.sets {
		set := &t.sets[i]
		structure.Apportion(set.inBehaviour(dst), set.inPlan(plan), 1)
	}
	t.avoidBanned(dst)
}

// infeasibility returns how far behaviour is from a distribution at every set.
func (t *treeplex) infeasibility(behaviour []float64) float64 {
	var worst float64
	for i := range t.sets {
		probabilities := t.sets[i].inBehaviour(behaviour)
		var sum float64
		for _, p := range probabilities {
			sum += p
		}
		// Allow for the rounding of the sum itself.
		worst = max(worst, -slices.Min(probabilities), math.Abs(sum-1)-kernel.Epsilon*float64(len(probabilities)))
	}
	return worst
}

// bestResponse returns the most that a plan can collect from gains, one for each
// sequence, and the sum of sizes over the sequences of such a plan. It overwrites both.
func (t *treeplex) bestResponse(gains, sizes []float64) (gain, size float64) {
	for i := range slices.Backward(t.sets) {
		set := &t.sets[i]
		best := set.first
		for s := set.first + 1; s < set.end; s++ {
			if gains[s] > gains[best] {
				best = s
			}
		}
		gains[set.parent] += gains[best]
		sizes[set.parent] += sizes[best]
	}
	return gains[0], sizes[0]
}
