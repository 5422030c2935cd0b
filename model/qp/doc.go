// Package qp solves linear and convex quadratic programs.
//
// After presolve, a Program becomes the saddle problem of its Lagrangian. That is solved
// by interior-point steps where a factorisation is affordable, and otherwise by a
// first-order method, which needs only products with its matrices. The stopping test and
// the certificates of infeasibility and unboundedness are computed on the Program as
// given. The page docs/programs.md states them in full.
package qp
