package nash

import "github.com/extragrad/extragrad/internal/linalg/kernel"

// regretMatching is predictive regret matching+ at every set, with the players taking
// turns; see Farina, Kroer and Sandholm, "Faster game solving via predictive Blackwell
// approachability" (2021). It has no step to choose and soon drops dominated actions.
// It converges in constant-sum games of two players, and often in others.
type regretMatching struct {
	game                *Game
	b, plans            []float64
	regrets, advantages []float64
	sum                 []float64 // of the plans, each weighted by the square of its round
	rounds              float64
}

func newRegretMatching(g *Game, start []float64) *regretMatching {
	return &regretMatching{
		game: g, b: append([]float64(nil), start...), plans: g.plansOf(start),
		regrets: g.vector(), advantages: g.vector(), sum: g.vector(),
	}
}

func (r *regretMatching) step() {
	for i := range r.game.players {
		p := &r.game.players[i]
		r.game.payoffs.gains(r.advantages, r.plans, i)
		p.advantages(r.advantages, r.b)
		for k := range p.sets {
			set := &p.sets[k]
			var total float64
			for a := set.First; a < set.End; a++ {
				r.regrets[a] = max(r.regrets[a]+r.advantages[a], 0)
				r.advantages[a] = max(r.regrets[a]+r.advantages[a], 0) // predicted to recur
				total += r.advantages[a]
			}
			for a := set.First; a < set.End && total > 0; a++ {
				r.b[a] = r.advantages[a] / total
			}
		}
		toPlans(r.plans, r.b, p.sets)
	}
	r.rounds++
	kernel.Combine2(r.sum, 1, r.sum, r.rounds*r.rounds, r.plans)
}

// average returns the profile of the average plans.
func (r *regretMatching) average() []float64 {
	b := append([]float64(nil), r.sum...)
	r.game.Normalize(b)
	return b
}
