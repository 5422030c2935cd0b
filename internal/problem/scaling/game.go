package scaling

import (
	"math"
	"slices"

	"github.com/extragrad/extragrad/internal/linalg/kernel"
	"github.com/extragrad/extragrad/internal/linalg/linear"
	"github.com/extragrad/extragrad/internal/linalg/stats"
)

// outstanding is the ratio between sums of payoffs that shows a few huge ones.
const outstanding = 64

// Game finds units for a game min over u, max over v of u'Kv, near a given pair of
// strategies.
//
// No fixed units suit a game with a forbidden move marked -1e9. If its column is
// in play, the row is dead and the column needs an ordinary step; if not, both
// live at a scale of 1e-9. So each strategy gets a trust p, which is 1 unless the
// payoffs it meets are unusually large, and about the weight p_i / (|K| p)_i. For
// any positive p those weights scale K to a norm of at most 1.
type Game struct {
	k         linear.Products
	rows      int
	simplices bool

	trust, scale, scratch []float64
	leastTrust            []float64 // at which a strategy's payoffs weigh as ordinary ones do
}

// NewGame returns the Game of a rows by cols matrix, played on two simplices or else
// on trees, and the units that take every strategy to be in play.
func NewGame(k linear.Products, rows, cols int, simplices bool) (*Game, []float64) {
	n := rows + cols
	g := &Game{
		k: k, rows: rows, simplices: simplices,
		trust: slices.Repeat([]float64{1}, n), scale: make([]float64, n), scratch: make([]float64, n), leastTrust: make([]float64, n),
	}
	level := g.level(g.trust)
	g.sum(g.scale, g.trust, level)
	copy(g.leastTrust, g.scale)
	g.invert(g.leastTrust)
	return g, g.units(level)
}

// Around returns the units for the strategies x. They are valid until the next call.
func (g *Game) Around(x []float64) []float64 {
	level := g.level(x)
	g.sum(g.trust, x, level)
	g.invert(g.trust)
	if g.simplices {
		g.fitToPlay(x)
	}
	g.sum(g.scale, g.trust, level)
	return g.units(level)
}

// level returns a typical payoff. Sizes count from there, since a constant added to
// all payoffs changes nothing.
func (g *Game) level(x []float64) float64 {
	g.k.Mul(g.scratch[:g.rows], x[g.rows:])
	return stats.Median(g.scratch[:g.rows]) / kernel.Sum(x[g.rows:])
}

// sum sets dst to each strategy's |payoff - level|, weighted by the other player's x.
func (g *Game) sum(dst, x []float64, level float64) {
	m := g.rows
	g.k.AbsSums(dst[:m], dst[m:], x[m:], x[:m], level)
}

// invert replaces each size by the player's typical size over it, at most 1.
func (g *Game) invert(sizes []float64) {
	for _, side := range [...][]float64{sizes[:g.rows], sizes[g.rows:]} {
		typical := g.typical(side)
		for i, size := range side {
			side[i] = typical / max(size, typical)
		}
	}
}

// fitToPlay corrects the trusts. A strategy in play needs one near its probability,
// or it could never leave. One that loses by far more than the gap will stay out
// for a while, so its huge payoffs need not hold the other player back.
func (g *Game) fitToPlay(x []float64) {
	m, loss := g.rows, g.scratch
	g.k.MulBoth(loss[:m], loss[m:], x[m:], x[:m])
	kernel.Scale(loss[m:], -1, loss[m:])
	gap := max(-kernel.Min(loss[:m])-kernel.Min(loss[m:]), 0)
	for _, side := range [...][2]int{{0, m}, {m, len(x)}} {
		best, likeliest := kernel.Min(loss[side[0]:side[1]]), kernel.Max(x[side[0]:side[1]])
		for i := side[0]; i < side[1]; i++ {
			if x[i] > 0 {
				g.trust[i] = max(g.trust[i], x[i]/likeliest)
			} else if regret := loss[i] - best; regret > gap {
				g.trust[i] = min(g.trust[i], max(g.leastTrust[i], gap/regret))
			}
		}
	}
}

// units turns the sums in scale into units.
func (g *Game) units(level float64) []float64 {
	if g.simplices && Spread(g.scale) > outstanding {
		g.towardsLengths(level)
	}
	typical := g.typical(g.scale)
	for i, sum := range g.scale {
		if sum == 0 {
			sum = typical
		}
		g.scale[i] = math.Sqrt(g.trust[i]) / math.Sqrt(sum)
	}
	return g.scale
}

// towardsLengths replaces each sum by an estimate of the row's Euclidean length.
// Sums bring a lone huge payoff to 1, but n ordinary ones to a norm of 1/sqrt(n),
// which would slow them as much.
func (g *Game) towardsLengths(level float64) {
	m, p, largest := g.rows, g.trust, g.scratch
	g.k.AbsMax(largest[:m], largest[m:], p[m:], p[:m])
	for i, sum := range g.scale {
		deviation := min(max(largest[i]-math.Abs(level), sum/float64(len(p))), sum)
		g.scale[i] = math.Sqrt(sum) * math.Sqrt(deviation)
	}
}

func (g *Game) typical(sizes []float64) float64 {
	if size := stats.TypicalSize(g.scratch[:copy(g.scratch, sizes)]); size > 0 {
		return size
	}
	return 1
}
