package nash

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/extragrad/extragrad/internal/linalg/kernel"
	"github.com/extragrad/extragrad/internal/problem/counter"
)

// roundingRegret is a regret, in a player's unit, that no further step can be trusted to reduce.
const roundingRegret = 4 * kernel.Epsilon

var (
	// firstRounds of regret matching cost less than a few factorisations of most games.
	firstRounds = 64

	// secondOrderShare is the work of Newton's method and the path, over that of regret
	// matching, unless the latter is converging.
	secondOrderShare = 8.0
)

// candidate is a profile with its accuracy.
type candidate struct {
	b []float64
	accuracy
}

// search looks for one equilibrium.
type search struct {
	game   *Game
	work   *counter.Counter
	start  []float64
	target float64
	yield  func(struct{}) bool

	best     candidate
	improved bool
	stopped  bool

	logit     *logit // nil until a factorisation is wanted
	tooLarge  bool
	allowance float64 // for work with factorisations
}

// count ends an iteration of the given cost, and reports whether the search may go on.
func (s *search) count(cost float64) bool {
	s.allowance -= cost
	s.stopped = s.stopped || !s.yield(struct{}{})
	return !s.stopped
}

// offer keeps c if it is the best so far.
func (s *search) offer(c candidate) {
	better := c.ofUnit < s.best.ofUnit
	if solves := c.ofRange <= s.target; solves != (s.best.ofRange <= s.target) {
		better = solves
	}
	if better {
		s.best, s.improved = candidate{slices.Clone(c.b), c.accuracy}, true
	}
}

func (s *search) offerProfile(b []float64) candidate {
	c := candidate{b, s.game.measure(b)}
	s.offer(c)
	return c
}

// done asks more than the tolerance does, so that one huge payoff cannot make the others
// count for nothing.
func (s *search) done() bool {
	return s.stopped || s.best.ofUnit <= max(s.target, roundingRegret)
}

// prepare reports whether the game's Jacobian can be factorised.
func (s *search) prepare() bool {
	if s.logit == nil && !s.tooLarge {
		j, err := newJacobian(s.work, s.game)
		if s.tooLarge = err != nil; !s.tooLarge {
			s.logit = newLogit(s.game, j)
		} else if s.work.Context.Err() == nil {
			s.work.Note("only regret matching is used, which need not converge: " + err.Error())
		}
	}
	return !s.tooLarge
}

// affords reports whether the allowance covers so many steps on a support of that size.
func (s *search) affords(steps, support int) bool {
	return s.prepare() && s.allowance >= float64(steps)*s.logit.jacobian.cost(support)
}

// fromStart keeps the nearest equilibrium that Newton's method finds from the start, or
// else the end of the path that begins there.
func (s *search) fromStart() {
	if !s.prepare() {
		s.alternate()
		return
	}
	nearest, distance := s.best, math.Inf(1)
	for _, step := range []float64{1, 0.1, 0.001} {
		c := s.newton(s.game.normalPoint(s.start, step))
		if s.stopped {
			return
		}
		if d := kernel.Distance(c.b, s.start); c.ofUnit <= s.target && d < distance {
			nearest, distance = c, d
		}
	}
	if s.offer(nearest); !s.done() {
		s.pathOnly()
	}
	s.alternate()
}

// alternate gives regret matching and the logit path turns of doubling length.
func (s *search) alternate() {
	const newtonSteps, pathSteps = 4, 16 // that are worth a beginning
	g := s.game
	matching, random := newRegretMatching(g, s.start), rand.New(rand.NewPCG(0, 0))
	before, paths := math.Inf(1), 0
	var path *path
	for rounds := firstRounds; !s.done(); rounds *= 2 {
		s.work.Enter(counter.FirstOrder)
		for range rounds {
			if matching.step(); !s.count(0) {
				return
			}
		}
		c := s.offerProfile(matching.average())
		if last := s.offerProfile(matching.b); last.ofUnit < c.ofUnit {
			c = last
		}
		share := secondOrderShare
		if c.ofUnit < before/2 {
			share = 1
		}
		before = min(before, c.ofUnit)
		s.allowance += share * float64(rounds) * g.cost()

		if y := g.normalPoint(c.b, 1); c.ofUnit > roundingRegret && s.affords(newtonSteps, support(y)) {
			s.offer(s.newton(y))
		}
		for !s.done() && s.allowance > 0 && (path != nil || s.affords(pathSteps, g.actions)) {
			if path == nil {
				prior := g.uniform()
				if paths++; paths > 1 {
					prior = g.randomProfile(random)
				}
				path = s.newPath(prior)
			}
			if s.follow(path) {
				path = nil
			}
		}
	}
}

// priorNear mixes a little of every action into b.
func (g *Game) priorNear(b []float64) []float64 {
	const admixture = 1e-3
	prior := g.uniform()
	kernel.Combine2(prior, admixture, prior, 1-admixture, b)
	return prior
}

// randomProfile draws evenly from each simplex.
func (g *Game) randomProfile(random *rand.Rand) []float64 {
	b := g.vector()
	for a := range b {
		b[a] = random.ExpFloat64()
	}
	g.Normalize(b)
	return b
}
