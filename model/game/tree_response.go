package game

import "math"

// bestResponse measures behaviour strategies against exact best responses. It works
// from the plays of the tree, not from the matrix that the solver sees.
type bestResponse struct {
	form *sequenceForm

	// For each sequence of both players:
	plans []float64
	gains []float64 // the player's gain over the value from the plays that end with it
	sizes []float64 // the size of the payoffs in that gain, which bounds its rounding
}

func newBestResponse(form *sequenceForm) *bestResponse {
	n := form.sequences()
	return &bestResponse{form: form, plans: make([]float64, n), gains: make([]float64, n), sizes: make([]float64, n)}
}

// assess returns the value, the bounds and the accuracy without allocating.
func (r *bestResponse) assess(behaviour []float64) TreeSolution {
	form := r.form
	form.toPlans(r.plans, behaviour)
	clear(r.gains)
	clear(r.sizes)
	plans, gains, sizes := form.splitPlans(r.plans), form.splitPlans(r.gains), form.splitPlans(r.sizes)

	var value, spread float64
	for _, play := range form.plays {
		value += play.chance * plans[0][play.last[0]] * plans[1][play.last[1]] * play.payoff
	}
	for _, play := range form.plays {
		row, col := play.last[0], play.last[1]
		x, y := plans[0][row], plans[1][col]
		gain := play.chance * (play.payoff - value)
		size := math.Abs(gain)
		gains[0][row] += y * gain
		gains[1][col] -= x * gain
		sizes[0][row] += y * size
		sizes[1][col] += x * size
		spread += x * y * size
	}
	above, sizeAbove := form.players[0].bestResponse(gains[0], sizes[0])
	below, sizeBelow := form.players[1].bestResponse(gains[1], sizes[1])

	s := TreeSolution{Value: value, Lower: value - max(below, 0), Upper: value + max(above, 0), Exploitability: max(above+below, 0)}
	s.Accuracy = relativeGap(s.Exploitability, spread, s.Exploitability <= rounding*(sizeAbove+sizeBelow+math.Abs(value)))
	return s
}

// describe is like assess, and also lists the strategies by name.
func (r *bestResponse) describe(behaviour []float64) TreeSolution {
	solution := r.assess(behaviour)
	plans := r.form.splitPlans(r.plans)
	for player, own := range r.form.splitBehaviour(behaviour) {
		for _, set := range r.form.players[player].sets {
			d := Decision{InfoSet: set.name, Actions: set.actions, Probabilities: append([]float64(nil), set.inBehaviour(own)...)}
			for _, e := range set.entries {
				d.Reach += e.chance * plans[1-player][e.opponent] * plans[player][set.parent]
			}
			solution.Strategies[player] = append(solution.Strategies[player], d)
		}
	}
	return solution
}
