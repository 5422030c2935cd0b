package algebraic

import (
	"context"
	"slices"

	"github.com/extragrad/extragrad/internal/expr"
)

// Pyomo never writes F(x) complementary to x. It writes an auxiliary variable b, the
// equation b = F(x), and b complementary to x; or to a second auxiliary, if x stands in
// an expression. That doubles the model, and [0 I; -F' I] is not monotone where F is.
// The passes here undo it.

// A reduction is a model without its auxiliary variables.
type reduction struct {
	Model
	rows, variables []int             // their places in the file
	expansions      []*expr.Evaluator // from the variables after each pass to those before
}

// reduce stops early, with a valid result, if the context ends.
func reduce(ctx context.Context, m Model) (*reduction, error) {
	r := &reduction{Model: m, rows: sequence(len(m.RowLower)), variables: sequence(len(m.Lower))}
	r.RowNames, r.VariableNames = nil, nil
	var p *pass
	for _, rule := range []func(*pass, int){(*pass).inlineRow, (*pass).swapSides, (*pass).inlineRow, (*pass).inlineVariable, (*pass).boundVariable} {
		if ctx.Err() != nil {
			break
		}
		if p == nil {
			var err error
			if p, err = newPass(r.Model); err != nil {
				return nil, err
			}
		}
		for i := range p.RowLower {
			rule(p, i)
		}
		if p.changed {
			p.apply(r)
			p = nil
		}
	}
	return r, nil
}

// expand returns the variables of the file.
func (r *reduction) expand(x []float64) []float64 {
	x = slices.Clone(x[:len(r.variables)])
	for _, e := range slices.Backward(r.expansions) {
		count, _ := e.Dims()
		before := make([]float64, count)
		e.Values(before, x)
		x = before
	}
	return x
}

// A pass applies one rule to every row of a model.
type pass struct {
	*verifier         // with the functions and their slopes at the origin
	nonlinear []bool  // of each variable
	uses      [][]int // the first three rows that have it
	paired    []bool
	changed   bool

	definition []int // of each variable: the equation that replaces it, or -1
	dropped    []bool
	factor     []float64      // of each row
	replaced   map[int]offset // of some rows
}

// An offset is a variable minus its bound.
type offset struct {
	variable int
	bound    float64
}

func newPass(m Model) (*pass, error) {
	v, err := newVerifier(m.normalized()) // It copies what the rules change.
	if err != nil {
		return nil, err
	}
	n, rows := len(m.Lower), len(m.RowLower)
	p := &pass{
		verifier: v, nonlinear: m.graph().Nonlinear(), uses: make([][]int, n), paired: make([]bool, n),
		definition: slices.Repeat([]int{-1}, n), dropped: make([]bool, rows),
		factor: slices.Repeat([]float64{1}, rows), replaced: map[int]offset{},
	}
	origin := make([]float64, n)
	v.functions.Values(v.values, origin)
	v.functions.Jacobian(v.slopes, origin)
	for i, complement := range m.Complement {
		columns, _ := v.row(i)
		for _, j := range columns {
			if len(p.uses[j]) < 3 {
				p.uses[j] = append(p.uses[j], i)
			}
		}
		if complement >= 0 {
			p.paired[complement] = true
		}
	}
	return p, nil
}

func (p *pass) coefficient(i, j int) float64 {
	columns, slopes := p.row(i)
	k, _ := slices.BinarySearch(columns, int32(j))
	return slopes[k]
}

// lone returns the variable of an affine row that has one besides except, or else -1.
func (p *pass) lone(i, except int) int {
	columns, _ := p.row(i)
	if p.graph().Degree(i) != expr.Affine || len(columns) > 2 {
		return -1
	}
	others := slices.DeleteFunc(slices.Clone(columns), func(j int32) bool { return int(j) == except })
	if len(others) != 1 || p.coefficient(i, int(others[0])) == 0 || p.paired[others[0]] {
		return -1
	}
	return int(others[0])
}

// defining returns the equation that can be solved for j, if j is in no other row but
// except, or else -1.
func (p *pass) defining(j, except int) int {
	rows := slices.DeleteFunc(slices.Clone(p.uses[j]), func(i int) bool { return i == except })
	if len(rows) != 1 || p.nonlinear[j] || !p.isEquation(rows[0]) || p.dropped[rows[0]] || p.coefficient(rows[0], j) == 0 {
		return -1
	}
	return rows[0]
}

func (p *pass) eliminate(j, equation int) {
	p.definition[j], p.dropped[equation], p.changed = equation, true, true
}

// apply replaces the model of r by what the pass has made of it.
func (p *pass) apply(r *reduction) {
	var next Model
	var variables, rows []int
	place := make([]int, len(p.Lower))
	for j, equation := range p.definition {
		if equation < 0 {
			place[j], variables = len(variables), append(variables, r.variables[j])
			next.Lower, next.Upper = append(next.Lower, p.Lower[j]), append(next.Upper, p.Upper[j])
		}
	}
	b := expr.NewBuilder(len(variables))
	nodes := make([]expr.Node, len(p.Lower))
	for j, equation := range p.definition {
		if nodes[j] = b.Variable(place[j]); equation >= 0 {
			nodes[j] = b.Constant(0)
		}
	}
	rest := b.Substitute(p.graph(), nodes)
	for j, equation := range p.definition {
		if equation >= 0 {
			a := p.coefficient(equation, j)
			nodes[j] = b.Sum(expr.Term{Coefficient: -1 / a, Node: rest[equation]}, expr.Term{Coefficient: 1, Node: b.Constant(p.RowLower[equation] / a)})
		}
	}
	functions := b.Substitute(p.graph(), nodes)
	var outputs []expr.Node
	for i, complement := range p.Complement {
		if p.dropped[i] {
			continue
		}
		if s, ok := p.replaced[i]; ok {
			functions[i] = b.Apply(expr.Sub, nodes[s.variable], b.Constant(s.bound))
		}
		if complement >= 0 {
			complement = place[complement]
		}
		rows, outputs = append(rows, r.rows[i]), append(outputs, b.Sum(expr.Term{Coefficient: p.factor[i], Node: functions[i]}))
		next.RowLower, next.RowUpper = append(next.RowLower, p.RowLower[i]), append(next.RowUpper, p.RowUpper[i])
		next.Complement = append(next.Complement, complement)
	}
	next.Functions, next.Start = b.Graph(append(outputs, b.Constant(0))...), make([]float64, len(variables))
	*r = reduction{next, rows, variables, append(r.expansions, expr.NewEvaluator(b.Graph(nodes...)))}
}
