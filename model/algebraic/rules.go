package algebraic

import (
	"math"

	"github.com/extragrad/extragrad/internal/expr"
)

// inlineRow turns "b complements x, b = F(x)" into "F(x) complements x", for a free b.
func (p *pass) inlineRow(i int) {
	if b := p.lone(i, -1); p.Complement[i] >= 0 && b >= 0 && math.IsInf(p.Lower[b], -1) && math.IsInf(p.Upper[b], 1) {
		if equation := p.defining(b, i); equation >= 0 {
			p.eliminate(b, equation)
		}
	}
}

// swapSides turns "ax + c complements s, s = F(x)" into "s complements x, s = F(x)".
func (p *pass) swapSides(i int) {
	s := p.Complement[i]
	if s < 0 || math.IsInf(p.Lower[s], -1) == math.IsInf(p.Upper[s], 1) || p.RowLower[i] == p.RowUpper[i] || p.defining(s, -1) < 0 {
		return
	}
	x := p.lone(i, -1)
	if x < 0 {
		return
	}
	bound := p.Lower[s]
	if math.IsInf(bound, -1) {
		bound = p.Upper[s]
	}
	a := p.coefficient(i, x)
	lower, upper := preimage(p.RowLower[i], p.RowUpper[i], a, p.values[i])
	if p.pair(i, x, lower, upper, a) {
		p.replaced[i], p.factor[i] = offset{s, bound}, math.Copysign(1, a)
		p.Lower[s], p.Upper[s], p.paired[s] = math.Inf(-1), math.Inf(1), false
	}
}

// inlineVariable turns "F complements v, v = ax + c" into "F complements x".
func (p *pass) inlineVariable(i int) {
	v := p.Complement[i]
	if v < 0 {
		return
	}
	equation := p.defining(v, -1)
	if equation < 0 {
		return
	}
	x := p.lone(equation, v)
	if x < 0 {
		return
	}
	own := p.coefficient(equation, v)
	a := -p.coefficient(equation, x) / own
	lower, upper := preimage(p.Lower[v], p.Upper[v], a, (p.RowLower[equation]-p.values[equation])/own)
	if p.pair(i, x, lower, upper, a) {
		p.factor[i] = math.Copysign(1, a)
		p.eliminate(v, equation)
	}
}

// pair makes x, with the given bounds besides its own, the complement of row i times the
// sign of a. It refuses if one of its own would take the place of a bound in the condition.
func (p *pass) pair(i, x int, lower, upper, a float64) bool {
	rowLower, rowUpper := preimage(p.RowLower[i], p.RowUpper[i], math.Copysign(1, a), 0)
	if p.Lower[x] > lower && rowUpper > 0 || p.Upper[x] < upper && rowLower < 0 || max(p.Lower[x], lower) >= min(p.Upper[x], upper) {
		return false
	}
	p.Lower[x], p.Upper[x] = max(p.Lower[x], lower), min(p.Upper[x], upper)
	p.RowLower[i], p.RowUpper[i] = rowLower, rowUpper
	p.Complement[i], p.paired[x], p.changed = x, true, true
	return true
}

// boundVariable turns an inequality in one unpaired variable into its bounds, which the
// solver never leaves, and drops one that says nothing.
func (p *pass) boundVariable(i int) {
	if p.Complement[i] >= 0 {
		return
	}
	if p.graph().Degree(i) == expr.Constant || math.IsInf(p.RowLower[i], -1) && math.IsInf(p.RowUpper[i], 1) {
		p.dropped[i], p.changed = true, true
	} else if x := p.lone(i, -1); x >= 0 && !p.isEquation(i) {
		lower, upper := preimage(p.RowLower[i], p.RowUpper[i], p.coefficient(i, x), p.values[i])
		if lower, upper = max(lower, p.Lower[x]), min(upper, p.Upper[x]); lower <= upper {
			p.Lower[x], p.Upper[x], p.dropped[i], p.changed = lower, upper, true, true
		}
	}
}

// preimage returns the bounds on x that keep ax + c within the given ones.
func preimage(lower, upper, a, c float64) (float64, float64) {
	lower, upper = (lower-c)/a+0, (upper-c)/a+0
	return min(lower, upper), max(lower, upper)
}
