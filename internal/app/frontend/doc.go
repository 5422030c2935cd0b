// Package frontend is what the command and the C library share: it reads a file of
// any kind into a problem, runs a method that is chosen by name, and presents the
// answer as text, JSON or a table. It holds no mathematics.
//
// A kind of problem is a file kind_NAME.go, with a function that wraps its model in a
// problem and presents its solution as an answer. A format is a row of readers.
package frontend
