// Package testproblem generates problems with known answers, for tests and benchmarks.
package testproblem
