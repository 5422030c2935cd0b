package traffic

import (
	"errors"
	"fmt"
	"math"

	"github.com/extragrad/extragrad"
	"github.com/extragrad/extragrad/internal/linalg/kernel"
)

// Network is a road network with the demand for travel on it. Nodes are named
// by any integers, and exist by being the end of a link.
type Network struct {
	Links []Link
	Trips []Trip

	// FirstThroughNode, if positive, closes the nodes with lower numbers to
	// through traffic: a route may only start or end at them.
	FirstThroughNode int

	// TollFactor and DistanceFactor convert a link's Toll and Length to time,
	// which is added to its cost.
	TollFactor, DistanceFactor float64

	// Cost, if not nil, replaces the links' travel times. It sets dst[i] to the
	// time on link i, given the flows on all links, which it must neither change
	// nor keep. The flows are never negative, and the times must not be. The map
	// should be continuous and monotone: (Cost(f) - Cost(g)) . (f - g) >= 0.
	Cost func(dst, flows []float64)
}

// Link is a one-way road. Its travel time is that of the Bureau of Public Roads,
//
//	FreeFlowTime * (1 + B * (flow/Capacity)^Power).
type Link struct {
	From, To int

	// None of these may be negative. Capacity must be positive if the time
	// depends on the flow, and may be infinite. An infinite FreeFlowTime closes the road.
	FreeFlowTime, B, Capacity, Power float64

	// Length and Toll count through the factors of the Network.
	Length, Toll float64
}

// Trip is a demand for travel. Trips with the same ends add up, and one that
// ends where it starts uses no link.
type Trip struct {
	From, To int
	Demand   float64
}

// Solution is an assignment of the trips to the network.
//
// X holds the flow on each link. Accuracy is the larger of RelativeGap and
// Imbalance. Residual is the cost that the average traveller would save by
// taking a cheapest route.
type Solution struct {
	extragrad.Result

	// Costs holds the cost of each link at X, with its toll and distance terms.
	Costs []float64

	// TotalCost is the sum of flow times cost over the links.
	TotalCost float64

	// RelativeGap is the share of TotalCost that would be saved if every trip
	// took a cheapest route at these Costs.
	RelativeGap float64

	// Imbalance is the largest flow that is negative or on a closed link, or that
	// appears, vanishes or passes illegally at a node, as a share of the total demand.
	Imbalance float64

	// Objective is Beckmann's: the sum over the links of the cost's integral up
	// to the flow. It is NaN if Network.Cost is set, as there may be none.
	Objective float64
}

func (n Network) validate() error {
	if len(n.Links) == 0 {
		return errors.New("traffic: the network has no links")
	}
	if !kernel.Finite(n.TollFactor) || !kernel.Finite(n.DistanceFactor) {
		return fmt.Errorf("traffic: the toll factor %v and the distance factor %v must be finite", n.TollFactor, n.DistanceFactor)
	}
	for i, link := range n.Links {
		if err := n.validateLink(link); err != nil {
			return fmt.Errorf("traffic: %s: %w", n.linkName(i), err)
		}
	}
	for _, trip := range n.Trips {
		if !nonnegative(trip.Demand) {
			return fmt.Errorf("traffic: the demand from node %d to node %d is %v; it must be finite and not negative", trip.From, trip.To, trip.Demand)
		}
	}
	return nil
}

func (n Network) validateLink(l Link) error {
	if n.isClosed(l) {
		return nil
	}
	if !kernel.Finite(n.surcharge(l)) {
		return fmt.Errorf("the toll %v and the length %v must give a finite cost", l.Toll, l.Length)
	}
	if n.Cost != nil {
		return nil
	}
	names := [...]string{"free-flow time", "B", "capacity", "power"}
	for i, value := range [...]float64{l.FreeFlowTime, l.B, min(l.Capacity, math.MaxFloat64), l.Power} {
		if !nonnegative(value) {
			return fmt.Errorf("the %s is %v; it must be finite and not negative", names[i], value)
		}
	}
	if l.Capacity == 0 && l.congests() {
		return errors.New("the capacity is 0, so any flow takes forever; remove the link or give it a capacity")
	}
	return nil
}

// notes says what a person may not expect of the network's data.
func (n Network) notes() []string {
	var staying float64
	for _, trip := range n.Trips {
		if trip.From == trip.To {
			staying += trip.Demand
		}
	}
	if staying == 0 {
		return nil
	}
	return []string{fmt.Sprintf("a demand of %.6g ends where it starts, and uses no link", staying)}
}

// validateFlows checks that a caller's vector has a finite flow for each link.
func (n Network) validateFlows(name string, flows []float64) error {
	if len(flows) != len(n.Links) {
		return fmt.Errorf("traffic: %s has %d flows, but the network has %d links", name, len(flows), len(n.Links))
	}
	if i := kernel.FirstNotFinite(flows); i >= 0 {
		return fmt.Errorf("traffic: %s has the flow %v on %s", name, flows[i], n.linkName(i))
	}
	return nil
}

// linkName counts from 1, like the rows of a file.
func (n Network) linkName(i int) string {
	return fmt.Sprintf("link %d (from node %d to node %d)", i+1, n.Links[i].From, n.Links[i].To)
}

func nonnegative(x float64) bool { return kernel.Finite(x) && x >= 0 }
