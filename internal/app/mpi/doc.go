//go:build mpi

// Package mpi spreads matrices over the ranks of an MPI job, by blocks of rows.
//
// Rank 0 runs the solver, to which such a matrix is one more linear.Matrix. Each
// thing that it asks of the matrix is an order: rank 0 broadcasts it, and then all
// ranks, rank 0 among them, run the same function on their own rows.
package mpi
