package structure

import "context"

// Prox has the method of prox.Prox, which imports this package.
type Prox interface {
	Resolve(dst, v []float64, step float64)
}

// Preparer is a Prox with parameters to check or scratch to allocate. The
// interfaces below are offered by the Prox that Prepare returns.
type Preparer interface {
	// Prepare returns the same map on n coordinates, for use by one goroutine.
	// Its Resolve does not allocate.
	Prepare(n int) (Prox, error)
}

// Interruptible is a Prox that may take long to prepare or to resolve.
type Interruptible interface {
	// WithContext returns the same map, unprepared. Once ctx has ended, Prepare skips
	// what takes long, and Resolve may give NaN.
	WithContext(ctx context.Context) Prox
}

// WithContext returns t so that it heeds ctx.
func WithContext(ctx context.Context, t Prox) Prox {
	if slow, ok := t.(Interruptible); ok {
		return slow.WithContext(ctx)
	}
	return t
}

// Piece is a Prox on the coordinates from Start up to End.
type Piece struct {
	Start, End int
	Prox       Prox
}

// Composite is a Prox that acts on consecutive pieces independently.
type Composite interface {
	// Pieces returns the pieces in order. None is itself a Composite.
	Pieces() []Piece
}

// Pieces returns the independent pieces of a prepared t on n coordinates.
func Pieces(t Prox, n int) []Piece {
	if c, ok := t.(Composite); ok {
		return c.Pieces()
	}
	return []Piece{{End: n, Prox: t}}
}

// Diagonal is a Prox whose resolvent stays cheap in a diagonal metric.
type Diagonal interface {
	// ResolveDiagonal sets dst = (I + step diag(weights) T)^-1 v, for positive weights.
	ResolveDiagonal(dst, v []float64, step float64, weights []float64)
}

// Separable is a Prox whose T is, in each coordinate alone, the subdifferential
// of a piecewise linear function.
type Separable interface {
	// Intervals sets [lower[i], upper[i]] to the i-th factor of T(x), for x in
	// the domain. The ends differ exactly where x[i] sits on a bound or a kink.
	Intervals(lower, upper, x []float64)

	// Restrict returns the prepared Prox of the given increasing coordinates.
	Restrict(coordinates []int) Prox
}

// Simplex is the projection onto {x >= 0, sum of x = Total}.
type Simplex interface {
	Total() float64
}

// Treeplex is the projection onto a player's strategies in a game tree.
type Treeplex interface {
	Treeplex()
}

// Valued is a Prox whose T is the subdifferential of a function that can be
// evaluated. A projection need not offer it: its function is 0 on the domain.
type Valued interface {
	// Value returns the function at x, which is in the domain.
	Value(x []float64) float64
}
