package traffic_test

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/floats"

	"github.com/extragrad/extragrad"
	"github.com/extragrad/extragrad/method"
	"github.com/extragrad/extragrad/model/traffic"
)

// grid is a square of two-way streets with random trips. load is the mean demand
// of a trip as a share of the mean capacity.
func grid(seed uint64, side int, load float64, powers ...float64) traffic.Network {
	rng := rand.New(rand.NewPCG(seed, 1))
	var n traffic.Network
	street := func(a, b int) {
		for _, ends := range [][2]int{{a, b}, {b, a}} {
			n.Links = append(n.Links, traffic.Link{
				From: ends[0], To: ends[1], FreeFlowTime: float64(rng.IntN(10)), B: 0.15 * float64(rng.IntN(5)),
				Capacity: 500 + 1000*rng.Float64(), Power: powers[rng.IntN(len(powers))], Toll: rng.Float64(), Length: rng.Float64(),
			})
		}
	}
	for node := range side * side {
		if node%side > 0 {
			street(node-1, node)
		}
		if node >= side {
			street(node-side, node)
		}
		for range 2 {
			n.Trips = append(n.Trips, traffic.Trip{From: node, To: rng.IntN(side * side), Demand: 1000 * load * rng.ExpFloat64()})
		}
	}
	return n
}

func TestRandomGrids(t *testing.T) {
	seeds := 6
	if testing.Short() {
		seeds = 1
	}
	for _, powers := range [][]float64{{4}, {1}, {0.5}, {0, 0.3, 1, 2.5, 8}} {
		for _, load := range []float64{0.01, 0.3, 2} {
			t.Run(fmt.Sprint(powers, load), func(t *testing.T) {
				for seed := range seeds {
					n := grid(uint64(seed), 3+seed%4, load, powers...)
					n.TollFactor, n.DistanceFactor = float64(seed%2), float64(seed%3)
					solveAndVerify(t, n, extragrad.Settings{Tolerance: 1e-8})
				}
			})
		}
	}
}

// Loads of many times the capacity make the links' slopes differ by many orders of magnitude.
func TestHeavyCongestion(t *testing.T) {
	for seed, powers := range [][]float64{{4}, {10}, {0.5, 4, 16}} {
		solveAndVerify(t, grid(uint64(seed), 8, 3, powers...), extragrad.Settings{Tolerance: 1e-8})
	}
}

// The same costs, given as a function, take the way of costs without an objective.
func TestBothWaysOfBalancingAgree(t *testing.T) {
	for seed, powers := range [][]float64{{4}, {1}, {0.5}, {0, 0.3, 1, 2.5, 8}} {
		plain := grid(uint64(seed), 5, 0.5, powers...)
		n := plain
		n.Cost = func(dst, flows []float64) { copy(dst, linkCosts(plain, flows)) }
		want := solveAndVerify(t, plain, extragrad.Settings{Tolerance: 1e-9})
		got, err := plain.Check(solveAndVerify(t, n, extragrad.Settings{Tolerance: 1e-9}).X)
		if err != nil || math.Abs(got.Objective-want.Objective) > 1e-9*want.TotalCost {
			t.Errorf("powers %v: objectives %v and %v, error %v", powers, got.Objective, want.Objective, err)
		}
	}
}

func TestThreadsChangeNothing(t *testing.T) {
	n := grid(1, 12, 0.05, 4)
	one := solveAndVerify(t, n, extragrad.Settings{Tolerance: 1e-6, Threads: 1})
	if several := solveAndVerify(t, n, extragrad.Settings{Tolerance: 1e-6, Threads: 3}); !reflect.DeepEqual(one, several) {
		t.Error("the solutions differ")
	}
}

func TestResultSaysWhatWasDone(t *testing.T) {
	for _, m := range []method.Method{nil, method.FBF{}} {
		n := grid(2, 3, 0.7, 4)
		n.Trips = append(slices.DeleteFunc(n.Trips, func(t traffic.Trip) bool { return t.From == t.To }), traffic.Trip{From: 1, To: 1, Demand: 12})
		s := solveAndVerify(t, n, extragrad.Settings{Method: m, Tolerance: 1e-6})
		if want := []extragrad.Stage{{Name: "first-order", Iterations: s.Iterations}}; s.Iterations == 0 || !slices.Equal(s.Stages, want) {
			t.Errorf("stages %v, want %v", s.Stages, want)
		}
		if want := []string{"a demand of 12 ends where it starts, and uses no link"}; !slices.Equal(s.Notes, want) {
			t.Errorf("notes %q, want %q", s.Notes, want)
		}
	}
}

func TestLargeNetworkStopsDuringItsFirstSearches(t *testing.T) {
	for calls, note := range map[int]string{1: "no flow is assigned", 2: "their gap is unknown"} {
		ctx, cancel := context.WithCancel(t.Context())
		n := grid(1, 25, 0.1, 1)
		n.Cost = func(dst, _ []float64) { // A search begins by asking for the costs.
			if calls--; calls == 0 {
				cancel()
			}
			clear(dst)
		}
		s, err := n.Solve(ctx, extragrad.Settings{})
		cancel()
		if err != nil || s.Status != extragrad.Interrupted || !math.IsInf(s.Accuracy, 1) || !strings.Contains(strings.Join(s.Notes, ";"), note) {
			t.Fatalf("%v at %g, notes %q, error %v", s.Status, s.Accuracy, s.Notes, err)
		}
		if carried := s.Imbalance < 1e-14; len(s.X) != len(n.Links) || carried != (note == "their gap is unknown") {
			t.Errorf("%s, yet the imbalance is %g", note, s.Imbalance)
		}
	}
}

func TestUnitsDoNotMatter(t *testing.T) {
	want := solveAndVerify(t, grid(1, 4, 0.5, 4), extragrad.Settings{Tolerance: 1e-10}).Objective
	for _, unit := range [][2]float64{{1e-9, 1e-9}, {1e9, 1e-9}, {1e-9, 1e9}, {1e30, 1e30}} {
		n := grid(1, 4, 0.5, 4)
		for i := range n.Links {
			n.Links[i].FreeFlowTime *= unit[0]
			n.Links[i].Capacity *= unit[1]
		}
		for i := range n.Trips {
			n.Trips[i].Demand *= unit[1]
		}
		if got := solveAndVerify(t, n, extragrad.Settings{Tolerance: 1e-10}).Objective / (unit[0] * unit[1]); math.Abs(got/want-1) > 1e-9 {
			t.Errorf("units %v: objective %v, want %v", unit, got, want)
		}
	}
}

// Each street is slowed by the one before it and sped by the one after, more than
// by its own flow. The Jacobian is far from symmetric, so there is no objective.
func TestCostsWithoutAnObjective(t *testing.T) {
	for seed := range uint64(3) {
		n := grid(seed, 4, 0.2, 1)
		n.Cost = func(dst, flows []float64) {
			if slices.Min(flows) < 0 {
				t.Error("Cost was given a negative flow")
			}
			for i, flow := range flows {
				before, after := flows[(i+len(flows)-1)%len(flows)], flows[(i+1)%len(flows)]
				dst[i] = 50 + n.Links[i].FreeFlowTime + (flow+3*(before-after))/1000
			}
		}
		if s := solveAndVerify(t, n, extragrad.Settings{Tolerance: 1e-8}); !math.IsNaN(s.Objective) {
			t.Errorf("objective %v, want NaN", s.Objective)
		}
	}
}

func TestEveryMethodSolvesANetwork(t *testing.T) {
	methods := []method.Method{method.Extragradient{}, method.Popov{}, method.FBF{}, method.FRB{}}
	for _, o := range []method.Options{{}, {Direction: method.Past}, {Direction: method.General}, {Restart: true, Adaptive: true}} {
		methods = append(methods, method.GEAG{Options: o}, method.GFEG{Options: o}, method.GFEGPlus{Options: o},
			method.GAEG{Options: o}, method.GAEGPlus{Options: o})
	}
	for i, m := range methods {
		t.Run(fmt.Sprintf("%d %T", i, m), func(t *testing.T) {
			solveAndVerify(t, grid(2, 3, 0.7, 4), extragrad.Settings{Method: m, Tolerance: 1e-6})
		})
	}
}

func road(from, to int, time float64) traffic.Link {
	return traffic.Link{From: from, To: to, FreeFlowTime: time}
}

func TestSmallNetworks(t *testing.T) {
	type links = []traffic.Link
	type trips = []traffic.Trip
	detour := links{road(1, 2, 1), road(2, 3, 1), road(1, 3, 5)}
	for name, c := range map[string]struct {
		network traffic.Network
		flows   []float64
	}{
		"through a zone":  {traffic.Network{Links: detour, Trips: trips{{1, 3, 7}}}, []float64{7, 7, 0}},
		"around a zone":   {traffic.Network{Links: detour, Trips: trips{{1, 3, 7}, {2, 3, 1}}, FirstThroughNode: 3}, []float64{0, 1, 7}},
		"no trips":        {traffic.Network{Links: detour}, []float64{0, 0, 0}},
		"trips that stay": {traffic.Network{Links: detour, Trips: trips{{2, 2, 7}}}, []float64{0, 0, 0}},
		"repeated trips":  {traffic.Network{Links: detour, Trips: trips{{1, 2, 1}, {2, 3, 4}, {1, 2, 2}}}, []float64{3, 4, 0}},
		"free loops":      {traffic.Network{Links: links{road(1, 1, 0), road(1, 2, 0), road(2, 1, 0)}, Trips: trips{{1, 2, 1}}}, []float64{0, 1, 0}},
		"parallel links": {traffic.Network{
			Links: links{road(1, 2, 3), {From: 1, To: 2, FreeFlowTime: 1, B: 1, Capacity: 2, Power: 1}}, Trips: trips{{1, 2, 10}},
		}, []float64{6, 4}},
	} {
		t.Run(name, func(t *testing.T) {
			if s := solveAndVerify(t, c.network, extragrad.Settings{Tolerance: 1e-10}); !floats.EqualApprox(s.X, c.flows, 1e-8) {
				t.Errorf("flows %v, want %v", s.X, c.flows)
			}
		})
	}
}

func TestUnusableNetworksAreRefused(t *testing.T) {
	type network = traffic.Network
	type settings = extragrad.Settings
	for want, spoil := range map[string]func(*network, *settings){
		"no links":                            func(n *network, _ *settings) { n.Links = nil },
		"from node 3 to node 1 have no route": func(n *network, _ *settings) { n.Trips[0] = traffic.Trip{From: 3, To: 1, Demand: 1} },
		"from node 1 to node 3 have no route": func(n *network, _ *settings) { n.FirstThroughNode = 3 },
		"no link touches node 9":              func(n *network, _ *settings) { n.Trips[0].To = 9 },
		"node 1 to node 3 is -1":              func(n *network, _ *settings) { n.Trips[0].Demand = -1 },
		"node 3): the free-flow time is NaN":  func(n *network, _ *settings) { n.Links[1].FreeFlowTime = math.NaN() },
		"the capacity is 0":                   func(n *network, _ *settings) { n.Links[0].B, n.Links[0].Power = 1, 4 },
		"link 1 (from node 1 to node 2) cost": func(n *network, _ *settings) { n.Links[0].Toll, n.TollFactor = -5, 1 },
		"toll factor +Inf":                    func(n *network, _ *settings) { n.TollFactor = math.Inf(1) },
		"overflows":                           func(n *network, _ *settings) { n.Trips[0].Demand = math.MaxFloat64 },
		"route costs overflow":                func(n *network, _ *settings) { n.Links = []traffic.Link{road(1, 2, 1e308), road(2, 3, 1e308)} },
		"Settings.Start has 1 flows":          func(_ *network, s *settings) { s.Start = []float64{1} },
		"Settings.Tolerance":                  func(_ *network, s *settings) { s.Tolerance = -1 },
		"Settings.Method":                     func(_ *network, s *settings) { s.Method = method.GEAG{Nu: 0.5} },
	} {
		n := network{Links: []traffic.Link{road(1, 2, 1), road(2, 3, 1)}, Trips: []traffic.Trip{{From: 1, To: 3, Demand: 1}}}
		var s settings
		spoil(&n, &s)
		if _, err := n.Solve(t.Context(), s); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("error %v, want %q", err, want)
		}
	}
}

func TestEarlyStopsCarryTheTrips(t *testing.T) {
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	expired, release := context.WithDeadline(t.Context(), time.Time{})
	defer release()
	n := grid(3, 5, 0.5, 4)
	for _, c := range []struct {
		ctx      context.Context
		settings extragrad.Settings
		want     extragrad.Status
	}{
		{cancelled, extragrad.Settings{}, extragrad.Interrupted},
		{expired, extragrad.Settings{}, extragrad.TimeLimit},
		{t.Context(), extragrad.Settings{MaxIterations: 7}, extragrad.IterationLimit},
		{t.Context(), extragrad.Settings{Progress: func(p extragrad.Progress) bool { return p.Iterations == 0 }}, extragrad.Interrupted},
		{t.Context(), extragrad.Settings{RelativeTolerance: 0.1}, extragrad.Solved},
	} {
		s, err := n.Solve(c.ctx, c.settings)
		if err != nil || s.Status != c.want || c.settings.MaxIterations > 0 && s.Iterations != c.settings.MaxIterations {
			t.Fatalf("%v after %d iterations, want %v; error %v", s.Status, s.Iterations, c.want, err)
		}
		if checked, err := n.Check(s.X); err != nil || checked.Accuracy != s.Accuracy || checked.Imbalance > 1e-14 {
			t.Errorf("%v: accuracy %g, but Check gives %g with imbalance %g; error %v", c.want, s.Accuracy, checked.Accuracy, checked.Imbalance, err)
		}
	}
}

func TestAnImpossibleToleranceEnds(t *testing.T) {
	s, err := grid(3, 4, 0.5, 4).Solve(t.Context(), extragrad.Settings{Tolerance: 1e-30})
	if err != nil || s.Status != extragrad.Stalled || s.Accuracy > 1e-13 {
		t.Errorf("%v at %g, error %v", s.Status, s.Accuracy, err)
	}
}

func TestSolvesRepeatAndLeaveTheStartAlone(t *testing.T) {
	n := grid(4, 4, 0.5, 4)
	start := solveAndVerify(t, n, extragrad.Settings{Tolerance: 1e-3}).X
	settings := extragrad.Settings{Tolerance: 1e-8, Start: slices.Clone(start)}
	if !slices.Equal(solveAndVerify(t, n, settings).X, solveAndVerify(t, n, settings).X) || !slices.Equal(settings.Start, start) {
		t.Error("two solves differ, or the start was changed")
	}
}

func TestCheckRejectsFlowsThatDoNotCarryTheTrips(t *testing.T) {
	n := traffic.Network{
		Links: []traffic.Link{road(1, 2, 1), road(2, 3, 1), road(1, 3, 2), road(1, 3, 2)},
		Trips: []traffic.Trip{{From: 1, To: 3, Demand: 4}}, FirstThroughNode: 3,
	}
	for name, flows := range map[string][]float64{
		"none": {0, 0, 0, 0}, "too few": {0, 0, 1, 1}, "negative": {0, 0, 6, -2}, "through a zone": {4, 4, 0, 0},
	} {
		if s, err := n.Check(flows); err != nil || s.Accuracy < 0.5 {
			t.Errorf("%s: accuracy %g, error %v", name, s.Accuracy, err)
		}
	}
}
