// Package nl reads the .nl files that Pyomo, JuMP and AMPL write for a solver, in text
// or binary form.
//
// It reads defined variables, complementarity conditions, piecewise-linear terms, and
// the arithmetic, conditional and logical operators. It refuses imported functions,
// logical constraints, special ordered sets, and operators on strings or for
// constraint programming. Of several objectives it takes the first.
package nl
