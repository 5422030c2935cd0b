// Package mps reads linear and quadratic programs from MPS and QPS files, in
// fixed or free form.
//
// The sections are NAME, OBJSENSE, OBJNAME, ROWS, COLUMNS, RHS, RANGES, BOUNDS,
// QUADOBJ, QSECTION, QMATRIX and ENDATA. Any other is an error, as is a repeated
// entry. Of several sets of right-hand sides, ranges or bounds, the first is used.
// The page docs/programs.md lists the conventions.
package mps
