// Package traffic finds the user equilibrium of a road network: link flows at
// which no traveller has a cheaper route (Wardrop's first principle).
//
// The equilibrium is a variational inequality over the flows on routes, those
// of each origin and destination lying on a simplex whose total is the demand.
// Routes are too many to list, so [Network.Solve] alternates between searching
// for cheapest routes and balancing the flow among those found so far. It can
// do with link costs and no objective function, so costs may interact asymmetrically.
package traffic
