// Package method holds iterations for 0 in F(x) + T(x).
//
// [GEAG], [GFEG], [GFEGPlus], [GAEG] and [GAEGPlus] are the five families of
// Tran-Dinh and Nguyen-Trung, "Accelerated Extragradient-Type Methods:
// Generalization and Unified Convergence Analysis". [Extragradient], [Popov],
// [FBF] and [FRB] are the classical baselines, and [PrimalDual] is for saddle
// problems with a bilinear coupling. Any type that implements [Method] can
// stand beside them.
//
// The zero value of each method works. A parameter left zero, or nil, takes a
// default that lies in the proven range for the problem's L and rho.
//
// The formulas in this package use the paper's letters:
//
//	J_h        the resolvent (I + hT)^-1
//	xi         the element of T(x) that the iteration produces
//	w          Fx + xi, the residual
//	u          the direction, which stands in for Fx
//	z          u + xi
//	STEP(g)    x' = J_eta(g),  xi' = (g - x')/eta,  wh = Fy + xi',
//	           u' = (1 - a) Fx' + a Fy + b v
//
// A prime marks the next iterate, and each family defines its own v. A
// [CustomDirection] replaces the rule for u'.
package method
