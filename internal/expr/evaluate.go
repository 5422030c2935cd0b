package expr

import (
	"math"
	"slices"
)

// negativeZero starts a sum, since adding it changes no number, not even a zero's sign.
var negativeZero = math.Copysign(0, -1)

func finite(x float64) bool { return math.Abs(x) <= math.MaxFloat64 }

// Evaluator computes with a Graph. It serves one goroutine, and allocates only at the
// first use of each method. Calls at one point share their work.
type Evaluator struct {
	*Graph
	value   []float64 // of each node
	partial []float64 // of each edge: the derivative of the node in that operand
	scratch []float64 // of each node

	evaluated, linearized bool // at the variables in value

	jacobian *jacobian
	hessian  *hessian
}

// NewEvaluator returns an evaluator of g.
func NewEvaluator(g *Graph) *Evaluator {
	return &Evaluator{Graph: g, value: make([]float64, len(g.op))}
}

// Values sets dst to the outputs at x.
func (e *Evaluator) Values(dst, x []float64) {
	e.forward(x)
	for k, i := range e.outputs {
		dst[k] = e.value[i]
	}
}

func (e *Evaluator) forward(x []float64) {
	value, operand, coefficient := e.value, e.operand, e.coefficient
	if e.evaluated && slices.EqualFunc(value[:e.variables], x[:e.variables], sameBits) {
		return
	}
	e.evaluated, e.linearized = true, false
	copy(value, x[:e.variables])
	for i := e.variables; i < len(value); i++ {
		k := e.start[i]
		switch op := e.op[i]; {
		case op == sum:
			total := negativeZero
			for end := e.start[i+1]; k < end; k++ {
				total += float64(coefficient[k] * value[operand[k]]) // The conversion forbids fusing.
			}
			value[i] = total
		case op == constant:
			value[i] = coefficient[k]
		case op < Add:
			value[i] = unaryFunctions[op](value[operand[k]])
		case op < If:
			value[i] = binary(op, value[operand[k]], value[operand[k+1]])
		default:
			value[i] = choose(value[operand[k]], value[operand[k+1]], value[operand[k+2]])
		}
	}
}

// linearize sets the values and the partial derivatives at x.
func (e *Evaluator) linearize(x []float64) {
	if e.scratch == nil {
		e.partial, e.scratch = slices.Clone(e.coefficient), make([]float64, len(e.op))
	}
	if e.forward(x); e.linearized {
		return
	}
	e.linearized = true
	value, operand, partial := e.value, e.operand, e.partial
	for i := e.variables; i < len(value); i++ {
		k := e.start[i]
		switch op := e.op[i]; {
		case op <= sum:
		case op < Add:
			partial[k], _ = unaryDerivatives(op, value[operand[k]], value[i])
		case op < If:
			partial[k], partial[k+1] = binaryGradient(op, value[operand[k]], value[operand[k+1]], value[i], !e.varies(operand[k+1]))
		default:
			partial[k+1] = choose(value[operand[k]], 1, 0)
			partial[k+2] = 1 - partial[k+1]
		}
	}
}

// Gradient sets dst to the gradient at x of the sum of weights[i] times output i, at a
// small multiple of the cost of Values.
func (e *Evaluator) Gradient(dst, x, weights []float64) {
	e.linearize(x)
	copy(dst, e.adjoints(weights)[:e.variables])
}

// adjoints returns the derivative of the weighted sum of outputs in each node.
func (e *Evaluator) adjoints(weights []float64) []float64 {
	adjoint := e.scratch
	clear(adjoint)
	for k, i := range e.outputs {
		adjoint[i] += weights[k]
	}
	for i := Node(len(adjoint) - 1); int(i) >= e.variables; i-- {
		if w := adjoint[i]; w != 0 && e.varies(i) {
			for k, end := e.edges(i); k < end; k++ {
				adjoint[e.operand[k]] += w * e.partial[k]
			}
		}
	}
	return adjoint
}

// Magnitudes sets dst to the size of the terms of each output at x, before they cancel.
// Times the unit roundoff, it estimates the error that comes from rounding x and each
// operation (Higham, "Accuracy and Stability of Numerical Algorithms", section 3.3).
func (e *Evaluator) Magnitudes(dst, x []float64) {
	e.linearize(x)
	size := e.scratch
	for i := range Node(len(size)) {
		inherited := 0.0
		if e.varies(i) {
			for k, end := e.edges(i); k < end; k++ {
				if operand := e.operand[k]; e.op[i] == sum || e.partial[k] != 0 && e.varies(operand) {
					inherited += math.Abs(e.partial[k]) * size[operand]
				}
			}
		}
		size[i] = max(math.Abs(e.value[i]), inherited)
	}
	for k, i := range e.outputs {
		dst[k] = size[i]
	}
}
