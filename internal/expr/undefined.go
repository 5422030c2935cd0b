package expr

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
)

// Fault is the reason why an output is not finite.
type Fault struct {
	Output int

	// Cause is the first operation at fault with its operands, in words such as
	// "log(-2) is undefined", "1 / 0 is infinite" or "exp(1000) overflows".
	Cause string

	// Variables are those on which the operands depend, in increasing order.
	Variables []int
}

// Undefined explains the first output that is not finite at x, if there is one.
func (e *Evaluator) Undefined(x []float64) (fault Fault, found bool) {
	e.forward(x)
	output := slices.IndexFunc(e.outputs, func(i Node) bool { return !finite(e.value[i]) })
	if output < 0 {
		return Fault{}, false
	}
	i := e.outputs[output]
	for next := e.culprit(i); next != i; next = e.culprit(i) {
		i = next
	}
	fault = Fault{Output: output, Cause: e.describe(i)}
	for j, reached := range e.reached([]Node{i})[:e.variables] {
		if reached {
			fault.Variables = append(fault.Variables, j)
		}
	}
	return fault, true
}

// culprit returns an operand that keeps i from being finite, or else i.
func (e *Evaluator) culprit(i Node) Node {
	operands := e.operands(i)
	if e.op[i] == If && !math.IsNaN(e.value[operands[0]]) {
		return operands[int(choose(e.value[operands[0]], 1, 2))]
	}
	for _, operand := range operands {
		if !finite(e.value[operand]) {
			return operand
		}
	}
	return i
}

func (e *Evaluator) describe(i Node) string {
	op := e.op[i]
	if op <= constant {
		return fmt.Sprintf("a %v is %v", op, e.value[i])
	}
	if op == sum {
		return "a sum or a product overflows"
	}
	var operands []string
	verdict := "overflows"
	for _, operand := range e.operands(i) {
		x := e.value[operand]
		operands = append(operands, strconv.FormatFloat(x, 'g', 6, 64))
		if x == 0 || math.Abs(x) == 1 && op < Add {
			verdict = "is infinite"
		}
	}
	if math.IsNaN(e.value[i]) {
		verdict = "is undefined"
	}
	if op < Mul || op > Pow {
		return fmt.Sprintf("%v(%s) %s", op, strings.Join(operands, ", "), verdict)
	}
	if op == Pow && operands[0][0] == '-' {
		operands[0] = "(" + operands[0] + ")"
	}
	return fmt.Sprintf("%s %v %s %s", operands[0], op, operands[1], verdict)
}
