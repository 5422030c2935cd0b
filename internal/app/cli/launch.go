//go:build !mpi

package cli

import "context"

// Launch is [Run] for the program itself. The build for MPI has another.
func Launch(ctx context.Context, args []string, env Environment) int { return Run(ctx, args, env) }
