// Package control holds the rules that steer an iteration from outside: how
// long its steps are and when it starts afresh.
package control

// The thresholds are those published for restarted primal-dual methods (PDLP).
const (
	// sufficientDecay ends an epoch outright.
	sufficientDecay = 0.2
	// necessaryDecay ends an epoch once the residual turns upwards.
	necessaryDecay = 0.8
	// longestShare is the share of all iterations that one epoch may take. It
	// lets epochs grow without limit, which the guarantee needs.
	longestShare = 0.36
	// shortestLimit keeps the first epochs long enough to achieve something.
	shortestLimit = 10
)

// Restart decides when an epoch of an anchored method should end. The zero
// value is ready for Begin.
type Restart struct {
	// Necessary, if not zero, replaces the decay after which a rise ends an epoch.
	Necessary float64

	first, last   float64
	length, total int
}

// Begin starts an epoch at the given residual.
func (r *Restart) Begin(residual float64) {
	r.first, r.last, r.length = residual, residual, 0
}

// Due records the residual after one more iteration and reports whether to restart.
func (r *Restart) Due(residual float64) bool { return r.DueAfter(1, residual) }

// DueAfter is Due for a residual that is taken only every few iterations.
func (r *Restart) DueAfter(iterations int, residual float64) bool {
	r.length += iterations
	r.total += iterations
	rose := residual > r.last
	r.last = residual
	necessary := necessaryDecay
	if r.Necessary != 0 {
		necessary = r.Necessary
	}
	return residual <= sufficientDecay*r.first ||
		rose && residual <= necessary*r.first ||
		float64(r.length) >= max(shortestLimit, longestShare*float64(r.total))
}
