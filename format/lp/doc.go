// Package lp reads linear and quadratic programs in the LP format of CPLEX, as that
// solver, Gurobi, HiGHS, PuLP and Pyomo write it and as people type it:
//
//	Maximize
//	 profit: 3 x + 5 y - [ x^2 ] / 2
//	Subject To
//	 wood: x + 2 y <= 14
//	Bounds
//	 x <= 4
//	End
//
// The page docs/programs.md lists the conventions.
package lp
