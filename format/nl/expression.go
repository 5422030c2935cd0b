package nl

import (
	"math"

	"github.com/extragrad/extragrad/internal/expr"
)

// absent stands for an expression that the file has not given.
const absent expr.Node = -1

// A pending operator waits until the stack of operands has grown from first to end.
type pending struct{ opcode, first, end int }

// expression reads an expression in prefix order. It keeps its own stacks, so no depth
// is too great; some writers nest a long sum.
func (r *reader) expression() expr.Node {
	waiting, operands := r.waiting[:0], r.operands[:0]
	for r.err == nil {
		if key := r.key(); key == 'o' {
			opcode, count := r.operator()
			waiting = append(waiting, pending{opcode, len(operands), len(operands) + count})
		} else {
			operands = append(operands, r.leaf(key))
		}
		for r.err == nil && len(waiting) > 0 && waiting[len(waiting)-1].end == len(operands) {
			top := waiting[len(waiting)-1]
			waiting = waiting[:len(waiting)-1]
			operands = append(operands[:top.first], operators[top.opcode].build(r.builder, operands[top.first:]))
		}
		if len(waiting) == 0 {
			r.waiting, r.operands = waiting, operands
			return operands[0]
		}
	}
	return absent
}

func (r *reader) operator() (opcode, operands int) {
	opcode = r.index("the operator", math.MaxInt32)
	if opcode >= len(operators) || operators[opcode].build == nil {
		r.fail("operator %d is not supported", opcode)
		return 0, 1
	}
	kind := operators[opcode].operands
	if kind > 0 {
		return opcode, kind
	}
	r.record()
	if operands = r.count("the number of operands"); operands == 0 && opcode != opcodeSum {
		r.fail("operator %d has no operands", opcode)
	}
	if kind == piecewise {
		operands *= 2
	}
	return opcode, operands
}

const opcodeSum = 54

func (r *reader) leaf(key byte) expr.Node {
	switch key {
	case 'n':
		return r.builder.Constant(r.real("a constant"))
	case 's':
		return r.builder.Constant(float64(r.integer("a constant", 2)))
	case 'l':
		return r.builder.Constant(float64(r.integer("a constant", 4)))
	case 'v':
		return r.variable()
	}
	r.fail("expected an operator, a constant or a variable, found %q", key)
	return absent
}

// variable reads the number of a variable, which may be a defined one.
func (r *reader) variable() expr.Node {
	j := r.index("the variable", r.Variables+r.Defined)
	switch {
	case r.err != nil:
		return absent
	case j < r.Variables:
		return r.builder.Variable(j)
	case r.defined[j-r.Variables] == absent:
		r.fail("variable %d is used before it is defined", j)
	}
	return r.defined[j-r.Variables]
}

// linear reads records of a variable and its coefficient. It leaves out those of zero,
// which only say that the variable occurs in the nonlinear part.
func (r *reader) linear(count int) []expr.Term {
	terms := make([]expr.Term, 0, count+1)
	for k := 0; k < count && r.err == nil; k++ {
		r.record()
		if node, coefficient := r.variable(), r.finite("the coefficient"); coefficient != 0 {
			terms = append(terms, expr.Term{Coefficient: coefficient, Node: node})
		}
	}
	return terms
}

// A function is a row or an objective, whose two parts come in separate segments.
type function struct {
	linear    []expr.Term
	nonlinear expr.Node
}

func (f function) sum(b *expr.Builder) expr.Node {
	if f.nonlinear != absent {
		if value, isNumber := b.Value(f.nonlinear); !isNumber || value != 0 {
			return b.Sum(append(f.linear, expr.Term{Coefficient: 1, Node: f.nonlinear})...)
		}
	}
	return b.Sum(f.linear...)
}
