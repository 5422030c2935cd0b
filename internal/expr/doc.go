// Package expr is the expression graph behind formulas and .nl files. It gives the
// values of many expressions at once, their exact sparse Jacobian, and the sparse
// Hessian of a weighted sum of them.
//
// A Builder makes a Graph, which never changes and may be shared. An Evaluator holds
// the scratch of one goroutine. Nodes are numbered so that operands come before their
// users, so every pass is a loop, however deep the expression.
//
// Wherever a value is finite, the derivatives are meant to be of use to Newton's
// method. At a kink they are an element of Clarke's generalised gradient: abs has
// slope 1 at zero, and a tie in min or max is shared equally. Steps, such as floor and
// the comparisons, have slope 0. A slope that is infinite on the edge of a domain, as
// that of sqrt at 0, is taken just inside. What is undefined in the branch that an If
// does not take has no effect.
package expr
