package game

import (
	"math"
	"slices"

	"github.com/extragrad/extragrad/internal/problem/structure"

	"github.com/extragrad/extragrad"
	"github.com/extragrad/extragrad/operator"
	"github.com/extragrad/extragrad/prox"
)

// sequenceForm is a Tree as the bilinear game max_x min_y x'Ay over two
// treeplexes, where A has a term for each play.
//
// A vector of plans is x and then y. A vector of behaviour is the first player's
// action probabilities and then the second's.
type sequenceForm struct {
	players [2]treeplex
	plays   []history // those that chance allows
}

// history sums up the way to a node.
type history struct {
	last   [2]int  // each player's sequence of moves
	chance float64 // the product of chance's probabilities
	payoff float64
}

func (f *sequenceForm) actions() int { return f.players[0].actions + f.players[1].actions }

func (f *sequenceForm) sequences() int { return f.players[0].sequences() + f.players[1].sequences() }

func (f *sequenceForm) splitBehaviour(v []float64) [2][]float64 {
	n := f.players[0].actions
	return [2][]float64{v[:n], v[n:]}
}

func (f *sequenceForm) splitPlans(v []float64) [2][]float64 {
	n := f.players[0].sequences()
	return [2][]float64{v[:n], v[n:]}
}

func (f *sequenceForm) toPlans(dst, behaviour []float64) {
	for player, plan := range f.splitPlans(dst) {
		f.players[player].toPlan(plan, f.splitBehaviour(behaviour)[player])
	}
}

func (f *sequenceForm) toBehaviour(dst, plans []float64) {
	for player, behaviour := range f.splitBehaviour(dst) {
		f.players[player].toBehaviour(behaviour, f.splitPlans(plans)[player])
	}
}

// start returns the plans of a caller's behaviour, or of even chances if that is nil.
func (f *sequenceForm) start(behaviour []float64) []float64 {
	own, plans := make([]float64, f.actions()), make([]float64, f.sequences())
	copy(own, behaviour)
	for player, own := range f.splitBehaviour(own) {
		plex := &f.players[player]
		for i := range plex.sets {
			probabilities := plex.sets[i].inBehaviour(own)
			structure.Apportion(probabilities, probabilities, 1)
		}
		plex.avoidBanned(own)
	}
	f.toPlans(plans, own)
	return plans
}

// problem returns the saddle problem min_x max_y -x'Ay. It leaves out the plays
// that a banned action rules out.
func (f *sequenceForm) problem() (extragrad.Problem, error) {
	rows, cols := f.players[0].sequences(), f.players[1].sequences()
	first, second := f.players[0].playable(), f.players[1].playable()
	plays := slices.DeleteFunc(slices.Clone(f.plays), func(play history) bool { return !first[play.last[0]] || !second[play.last[1]] })
	centre, unit := payoffScale(plays)
	var i, j []int
	var values []float64
	for _, play := range plays {
		if loss := play.chance * (centre - play.payoff) / unit; loss != 0 {
			i, j, values = append(i, play.last[0]), append(j, play.last[1]), append(values, loss)
		}
	}
	coupling, err := operator.Sparse(rows, cols, i, j, values)
	if err != nil {
		return extragrad.Problem{}, err
	}
	return extragrad.Problem{
		F: operator.Saddle(nil, coupling, nil, nil),
		T: prox.Blocks(
			prox.Block{Size: rows, Prox: newProjection(&f.players[0])},
			prox.Block{Size: cols, Prox: newProjection(&f.players[1])},
		),
	}, nil
}

// payoffScale returns a typical payoff and the greatest distance from it. Taking
// out the centre changes no strategy's merit but shrinks the matrix. It is the
// median of the distinct payoffs, which any number of equal penalties barely moves.
func payoffScale(plays []history) (centre, unit float64) {
	if len(plays) == 0 { // their chances were all too small for a float64
		return 0, 1
	}
	payoffs := make([]float64, len(plays))
	for i, play := range plays {
		payoffs[i] = play.payoff
	}
	slices.Sort(payoffs)
	payoffs = slices.Compact(payoffs)
	centre = payoffs[len(payoffs)/2]
	return centre, max(centre-payoffs[0], payoffs[len(payoffs)-1]-centre, math.SmallestNonzeroFloat64)
}
