// Package solutionfile saves a solution as JSON, CSV or NumPy's .npy, and reads
// the point back from any of them, or from another solver's plain vector.
//
// A format is named by its extension without the dot, such as "json".
package solutionfile
