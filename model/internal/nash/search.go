package nash

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/extragrad/extragrad/internal/linalg/kernel"
	"github.com/extragrad/extragrad/internal/problem/counter"
)

const (
	// firstRounds of regret matching cost less than a few factorisations of most games.
	firstRounds = 64

	// secondOrderShare is the work of Newton's method and the path, over that of regret
	// matching, unless the latter is converging.
	secondOrderShare = 8.0
)

// Newton's method and a path are begun only if the allowance covers so many steps.
const newtonSteps, pathSteps = 4, 16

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

	system    *logit  // nil until a factorisation is wanted
	allowance float64 // for work with factorisations, since the search began
}

// count ends an iteration, and reports whether the search may go on.
func (s *search) count() bool {
	s.stopped = s.stopped || !s.yield(struct{}{})
	return !s.stopped
}

// offer keeps c if it is the best so far. Meeting the tolerance comes before all else.
func (s *search) offer(c candidate) {
	better := c.ofUnit < s.best.ofUnit
	if solves := c.strict() <= s.target; solves != (s.best.strict() <= s.target) {
		better = solves
	} else if solves = c.ofRange <= s.target; solves != (s.best.ofRange <= s.target) {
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

func (s *search) done() bool {
	return s.stopped || s.best.strict() <= s.target || s.best.ofUnit <= roundingRegret
}

func (s *search) logit() *logit {
	if s.system == nil {
		s.system = newLogit(s.work, s.game)
	}
	return s.system
}

func (s *search) hasAllowance() bool { return s.logit().jacobian.spent <= s.allowance }

// affords reports whether the allowance covers so many steps with so many free probabilities.
func (s *search) affords(steps, free int) bool {
	j := s.logit().jacobian
	return s.allowance-j.spent >= float64(steps)*j.cost(free)
}

// allowLocalSearch grants the work of a long run of regret matching, and at least a few
// seconds' worth.
func (s *search) allowLocalSearch() {
	const rounds, least = 10_000, 3e10
	s.allowance += max(rounds*s.game.cost(), least)
}

// fromStart keeps the nearest equilibrium that Newton's method finds from the start, or
// else the end of the path that begins there.
func (s *search) fromStart() {
	s.allowLocalSearch()
	g := s.game
	nearest, distance := s.best, math.Inf(1)
	// These guess the support from the actions' advantages, or from the probabilities alone.
	for _, y := range [][]float64{
		g.normalPoint(s.start, 1), g.normalPoint(s.start, 0.1), s.start, g.trimmed(s.start, 0.02), g.trimmed(s.start, 0.2),
	} {
		if !s.stopped && s.affords(newtonSteps, g.free(y)) {
			c := s.newton(y)
			if d := kernel.Distance(c.b, s.start); c.strict() <= s.target && d < distance {
				nearest, distance = c, d
			}
		}
	}
	s.offer(nearest)
	s.followFromStart()
	s.allowance = s.logit().jacobian.spent
	s.alternate()
}

func (s *search) followFromStart() {
	if !s.done() && s.affordsPath() {
		s.follow(s.newPath(s.game.priorNear(s.start, startAdmixture), 4*firstPathSteps))
	}
}

// alternate gives regret matching and the logit paths turns of doubling length.
func (s *search) alternate() {
	g := s.game
	matching, before := newRegretMatching(g, s.start), math.Inf(1)
	paths := pathSequence{random: rand.New(rand.NewPCG(0, 0))}
	for rounds := firstRounds; !s.done(); rounds *= 2 {
		s.work.Enter(counter.FirstOrder)
		for range rounds {
			if matching.step(); !s.count() {
				return
			}
		}
		c := s.offerProfile(matching.average())
		if last := s.offerProfile(matching.b); last.ofUnit < c.ofUnit {
			c = last
		}
		share := secondOrderShare
		if rate := c.ofUnit / before; rounds > firstRounds && c.strict()*rate*rate*rate <= s.target {
			share = 1 // At this rate regret matching needs at most three more turns.
		}
		before = c.ofUnit
		s.allowance += share * float64(rounds) * g.cost()

		if y := g.normalPoint(c.b, 1); c.ofUnit > roundingRegret && s.affords(newtonSteps, g.free(y)) {
			s.offer(s.newton(y))
		}
		paths.advance(s)
	}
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
