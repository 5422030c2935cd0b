package strategy

import (
	"errors"
	"math"

	"github.com/extragrad/extragrad/internal/problem/counter"
	"github.com/extragrad/extragrad/internal/stage"
	"github.com/extragrad/extragrad/method"
)

const (
	// The stages are first asked after firstLook iterations, and then whenever those
	// have grown by lookSpacing.
	firstLook, lookSpacing = 8, 0.25

	// foresight is the most that a forecast is believed, as a multiple of the work behind it.
	foresight = 8

	// localShare is the share of the other stages' work that a local stage may add.
	localShare = 0.25

	// spareWork, about 0.1 ms, may be spent on a local stage beyond that share, at the
	// start and again at the end. It is what makes small problems come out exact.
	spareWork = 1e6

	// Once the first-order stage has failed, the others may take fallbackFactor times its
	// work, and at least fallbackWork, about ten seconds.
	fallbackFactor, fallbackWork = 100, 1e11

	// restartGain is how much better than its own best a point must be for the
	// first-order stage to give up what it has learnt and start from there.
	restartGain = 10
)

// schedule is the one rule by which the stages take turns. The first-order stage runs
// by default. Another gets a turn when its own estimate fits in its allowance:
//
//	global stage:  max(W, min(R, foresight W), prior) - its work so far
//	shortcut:      min(R, foresight W) - its work so far
//	local stage:   min(localShare V - its work so far, R) + spareWork
//
// W is the first-order work so far, V that of all the other stages, and R the forecast
// of what the first-order stage still needs. So whichever stage wins, the others have cost at most
// a fixed multiple of its work.
type schedule struct {
	setup   method.Setup
	fx      []float64 // F at the start, or nil
	counter *counter.Counter
	monitor Monitor // nil for a subproblem, which has local stages only

	stages []*entry
	prior  float64 // the first-order work that is expected before any is done
	warm   bool    // whether a local stage should go before the first global one

	startFirstOrder func(s method.Setup, fx []float64) stage.Run
	first           stage.Run // nil until it is needed
	earlierWork     float64   // of the first-order runs before that one
	forecast        forecast
	iterations, due int
	failure         error // of the first-order stage

	turn   *entry // nil while the first-order stage runs
	shown  method.Run
	before float64 // the shortfall when the first-order stage last ran
}

// entry is a second-order stage with its place in the rule.
type entry struct {
	stage.SecondOrder
	name string

	// A global stage is expected to solve the problem from anywhere. Any other is local:
	// it follows each global turn, and if periodic also tries the first-order iterates.
	global, periodic bool

	// A shortcut is a global stage that only spares the first-order one its last digits.
	shortcut bool

	begun bool // whether it has had a turn
}

// Point implements method.Run.
func (s *schedule) Point() method.Point {
	if s.shown == nil { // The first step was cancelled.
		return method.Point{}
	}
	return s.shown.Point()
}

// Step implements method.Run.
func (s *schedule) Step() (float64, error) {
	if s.turn == nil && s.failure == nil && s.iterations >= s.due {
		s.look()
	}
	for {
		for s.turn != nil {
			s.counter.Enter(s.turn.name)
			if estimate, err := s.turn.Step(); err == nil || errors.As(err, new(stage.Final)) {
				s.shown = s.turn
				return estimate, err
			}
			s.endTurn()
		}
		if s.failure != nil || s.first == nil {
			if s.counter.Context.Err() != nil { // The solver is about to stop.
				return math.Inf(1), nil
			}
			if s.failure != nil {
				return math.Inf(1), s.failure
			}
		}
		s.resume()
		s.iterations++
		estimate, err := s.first.Step()
		if err == nil || !s.FallBack(err) {
			return estimate, err
		}
	}
}

// resume returns to the first-order stage, and starts it if need be.
func (s *schedule) resume() {
	s.counter.Enter(counter.FirstOrder)
	if s.first == nil {
		s.first = s.startFirstOrder(s.setup, s.fx)
	}
	s.shown = s.first
}

// FallBack is told that the first-order stage has failed, and reports whether another
// has taken over. If that fails as well, Step returns the error.
func (s *schedule) FallBack(failure error) bool {
	if s.turn == nil && s.monitor != nil && s.failure == nil {
		s.failure = failure
		_, s.before = s.monitor.Best()
		if !s.beginGlobal() && !s.beginFromBest(0) {
			s.failure = nil
		}
	}
	return s.turn != nil
}

// look offers the stages a turn.
func (s *schedule) look() {
	s.due = s.iterations + max(firstLook, int(lookSpacing*float64(s.iterations)))
	if s.monitor != nil {
		_, s.before = s.monitor.Best()
		s.forecast.record(s.firstOrderWork(), s.before)
	}
	if s.iterations == 0 || !s.beginPeriodic() {
		s.beginGlobal()
	}
}

// endTurn decides what follows the turn that has ended.
func (s *schedule) endTurn() {
	ended := s.turn
	s.turn = nil
	if s.monitor == nil || s.counter.Context.Err() != nil || ended.global && s.beginFromBest(0) || s.beginGlobal() {
		return
	}
	if x, shortfall := s.monitor.Best(); restartGain*shortfall < s.before {
		s.earlierWork, s.first, s.failure = s.firstOrderWork(), nil, nil
		s.setup.X, s.setup.Xi, s.fx = append([]float64(nil), x...), nil, nil
		s.forecast = forecast{}
	}
}

func (s *schedule) firstOrderWork() float64 {
	if s.first == nil {
		return s.earlierWork
	}
	return s.earlierWork + s.first.Work()
}

// othersWork returns the work of all stages but one.
func (s *schedule) othersWork(but *entry) float64 {
	work := s.firstOrderWork()
	for _, e := range s.stages {
		if e != but {
			work += e.Work()
		}
	}
	return work
}

// beginGlobal starts the first global stage that its allowance covers.
func (s *schedule) beginGlobal() bool {
	for _, e := range s.stages {
		if !e.global {
			continue
		}
		work := s.firstOrderWork()
		allowance := min(s.forecast.remaining(), foresight*work)
		if !e.shortcut {
			allowance = max(allowance, work, s.prior)
		}
		if s.failure != nil {
			allowance = max(fallbackFactor*s.firstOrderWork(), fallbackWork)
		}
		if x, _ := s.monitor.Best(); s.begin(e, method.Point{X: x, Fx: s.monitor.BestF()}, allowance-e.Work()) {
			if s.warm { // A few local steps may make this turn needless.
				s.warm = false
				s.beginFromBest(allowance)
			}
			return true
		}
		if !e.shortcut && !e.begun && s.failure == nil {
			break // The stages after it would find the same factorisation too dear.
		}
	}
	return false
}

// beginPeriodic starts a local stage from the first-order iterate.
func (s *schedule) beginPeriodic() bool {
	for _, e := range s.stages {
		if e.global || !e.periodic {
			continue
		}
		allowance := localShare*s.othersWork(e) - e.Work()
		if s.forecast.known() {
			allowance = min(allowance, s.forecast.remaining())
		}
		if s.begin(e, s.first.Point(), allowance+spareWork) {
			return true
		}
	}
	return false
}

// beginFromBest starts a local stage from the best point, with at least that allowance.
func (s *schedule) beginFromBest(allowance float64) bool {
	x, _ := s.monitor.Best()
	for _, e := range s.stages {
		if !e.global && s.begin(e, method.Point{X: x}, max(allowance, localShare*max(s.othersWork(e), s.prior))+spareWork) {
			return true
		}
	}
	return false
}

func (s *schedule) begin(e *entry, from method.Point, allowance float64) bool {
	s.counter.Enter(e.name)
	begun := allowance > 0 && e.Begin(from, allowance)
	if begun {
		s.turn, e.begun = e, true
	}
	return begun
}

// Finish returns a more exact point than the best, if a local stage finds one cheaply.
func (s *schedule) Finish() (p method.Point, found bool) {
	x, shortfall := s.monitor.Best()
	for _, e := range s.stages {
		if s.turn = nil; !e.periodic || shortfall == 0 || !s.begin(e, method.Point{X: x}, spareWork) {
			continue
		}
		for _, err := e.Step(); err == nil; _, err = e.Step() {
			p, found = e.Point(), true
		}
	}
	return p, found
}
