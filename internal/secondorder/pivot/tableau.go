package pivot

import (
	"math"
	"math/big"

	"gonum.org/v1/gonum/mat"
)

const (
	// With payoffs that span s bits, numbers have 4s + spareBits, and count as zero
	// below 2^-(2s + zeroBits). The bounds are nudged by about 2^-(2s + nudgeBits),
	// which breaks ties, and probabilities below 2^-(s + dustBits) come from that.
	spareBits, zeroBits, nudgeBits, dustBits = 320, 180, 110, 70

	// widestSpan keeps a stray 1e-300 from making every operation slow.
	widestSpan = 400
)

// tableau is the condensed simplex tableau of
//
//	max sum(y) with Ay <= 1, y >= 0,
//
// where A is the payoffs moved to lie above zero. Its solution and its duals are
// multiples of the column and the row player's strategies.
type tableau struct {
	// cells has the bounds as its last column, and the costs as its last row.
	cells [][]*big.Float

	// basic and outside give the strategy of each row and column: i for row i of
	// the game, and rows + j for its column j.
	basic, outside []int

	span                 int
	zero, product, spare *big.Float
}

func newTableau(a mat.Matrix) *tableau {
	rows, cols := a.Dims()
	least, most := exponents(a)
	t := &tableau{span: min(most-least, widestSpan), cells: make([][]*big.Float, rows+1)}
	t.zero, t.product, t.spare = t.number(1, -2*t.span-zeroBits), t.number(0, 0), t.number(0, 0)
	one, lift := t.number(1, 0), t.number(2, 0)
	for i := range rows {
		for j := range cols {
			entry := t.number(a.At(i, j), -most)
			t.cells[i] = append(t.cells[i], entry.Add(entry, lift))
		}
		bound := t.number(math.Log(float64(i)+math.E), -2*t.span-nudgeBits)
		t.cells[i], t.basic = append(t.cells[i], bound.Add(bound, one)), append(t.basic, i)
	}
	for j := range cols {
		t.cells[rows], t.outside = append(t.cells[rows], t.number(-1, 0)), append(t.outside, rows+j)
	}
	t.cells[rows] = append(t.cells[rows], t.number(0, 0))
	return t
}

// exponents returns the range of the binary exponents of the nonzero entries.
func exponents(a mat.Matrix) (least, most int) {
	rows, cols := a.Dims()
	smallest, largest := math.MaxFloat64, 0.0
	for i := range rows {
		for j := range cols {
			if size := math.Abs(a.At(i, j)); size > 0 {
				smallest, largest = min(smallest, size), max(largest, size)
			}
		}
	}
	_, least = math.Frexp(min(smallest, largest))
	_, most = math.Frexp(largest)
	return least, most
}

// number returns v 2^exponent at the tableau's precision.
func (t *tableau) number(v float64, exponent int) *big.Float {
	z := big.NewFloat(v).SetPrec(uint(4*t.span + spareBits))
	return z.SetMantExp(z, exponent)
}

// entering returns the column of the most negative cost, or -1 at the optimum.
func (t *tableau) entering() int {
	column, least := -1, t.spare.Neg(t.zero)
	for j, cost := range t.cells[len(t.basic)][:len(t.outside)] {
		if cost.Cmp(least) < 0 {
			column, least = j, cost
		}
	}
	return column
}

// leaving returns the row that first limits a column, or -1 if rounding hides it.
func (t *tableau) leaving(column int) int {
	row, last := -1, len(t.outside)
	for i, cells := range t.cells[:len(t.basic)] {
		if cells[column].Cmp(t.zero) <= 0 {
			continue
		}
		if row < 0 || t.product.Mul(cells[last], t.cells[row][column]).Cmp(t.spare.Mul(t.cells[row][last], cells[column])) < 0 {
			row = i
		}
	}
	return row
}

// exchange swaps the strategies of a row and a column.
func (t *tableau) exchange(row, column int) {
	top := t.cells[row]
	inverse := top[column].Quo(t.spare.SetInt64(1), top[column])
	for j, cell := range top {
		if j != column {
			top[j], t.spare = t.spare.Mul(cell, inverse), cell
		}
	}
	for i, cells := range t.cells {
		if i == row {
			continue
		}
		factor := cells[column]
		for j, cell := range cells {
			if j != column {
				cells[j], t.spare = t.spare.Sub(cell, t.product.Mul(factor, top[j])), cell
			}
		}
		factor.Neg(t.product.Mul(factor, inverse))
	}
	t.basic[row], t.outside[column] = t.outside[column], t.basic[row]
}

// strategies sets x to the row and then the column player's probabilities.
func (t *tableau) strategies(x []float64) {
	clear(x)
	rows, cols := len(t.basic), len(t.outside)
	set := func(strategy int, weight *big.Float) {
		if p, _ := t.spare.Quo(weight, t.cells[rows][cols]).Float64(); p > math.Ldexp(1, -t.span-dustBits) {
			x[strategy] = p
		}
	}
	for i, strategy := range t.basic {
		if strategy >= rows {
			set(strategy, t.cells[i][cols])
		}
	}
	for j, strategy := range t.outside {
		if strategy < rows {
			set(strategy, t.cells[rows][j])
		}
	}
}
