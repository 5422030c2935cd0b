package traffic_test

import (
	"math"
	"strings"
	"testing"

	"github.com/extragrad/extragrad"
	"github.com/extragrad/extragrad/model/traffic"
)

func TestClosedRoad(t *testing.T) {
	inf := math.Inf(1)
	n := traffic.Network{Trips: []traffic.Trip{{From: 1, To: 2, Demand: 400}}, Links: []traffic.Link{
		{From: 1, To: 2, FreeFlowTime: inf, B: 1, Power: 4},
		{From: 1, To: 2, FreeFlowTime: 10, B: 1, Power: 1, Capacity: 100},
		{From: 1, To: 2, FreeFlowTime: 40, B: 1, Power: 1, Capacity: inf},
	}}
	s, err := n.Solve(t.Context(), extragrad.Settings{Tolerance: 1e-10})
	if err != nil || s.Status != extragrad.Solved || s.X[0] != 0 || s.Costs[0] != inf || math.Abs(s.X[1]-300) > 1e-6 || math.Abs(s.Objective-11500) > 1e-5 {
		t.Errorf("got %+v, %v", s, err)
	}
	if s, err := n.Check([]float64{100, 300, 0}); err != nil || s.Imbalance != 0.25 {
		t.Errorf("flow on the closed road gives %+v, %v", s, err)
	}
	n.Links = n.Links[:1]
	if _, err := n.Solve(t.Context(), extragrad.Settings{}); err == nil || !strings.Contains(err.Error(), "no route") {
		t.Errorf("got %v", err)
	}
}
