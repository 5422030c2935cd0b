package solutionfile

import (
	"fmt"
	"io"
	"math"
	"strconv"

	"github.com/extragrad/extragrad/format/matrixfile"
)

// version is the format_version of the JSON. New fields do not raise it; a change
// to the meaning of an old one does.
const version = 1

// Solution is what a file says of a run.
type Solution struct {
	// Status, Kind and Method are the words for how the run ended, the class of
	// problem and the method. Message, which may be empty, says more of the first.
	Status, Kind, Method, Message string

	// Value is the problem's own value, or NaN if it has none. Residual is the
	// number that the tolerance bounds.
	Value, Residual float64

	// Iterations and Evaluations count the steps and the calls of F.
	Iterations, Evaluations int

	// ReadSeconds is the time spent parsing, and Seconds all the time after it.
	ReadSeconds, Seconds float64

	// Stages has an Object for each stage that ran, and Notes is what the readers
	// and the solver tell a person.
	Stages []Object
	Notes  []string

	Point

	// Details is the answer in the terms of its kind, as further JSON fields.
	Details Object

	// Table is the answer as CSV. The point can be read back if X fills the column
	// named value, probability or flow, and Duals the one named dual. Nil means
	// the column value alone.
	Table []Column
}

// Point is the part of a solution that a solver can start from or check.
type Point struct {
	// X holds the variables.
	X []float64

	// Duals holds the multipliers of a program's rows, or is nil.
	Duals []float64

	// Infeasible, Farkas and Ray are what a file says of a program that has no solution.
	// They are only read: Details and Table write them.
	Infeasible  bool
	Farkas, Ray []float64

	// Assumed holds the notes on how a matrix file was read. It is not written.
	Assumed []string
}

// Object is a JSON object that keeps the order of its fields.
type Object []Field

// Field is a member of an Object. Its Value is a string, a bool, an int, a float64, an
// Object, or a slice of strings, of float64 or of Objects.
type Field struct {
	Name  string
	Value any
}

// Column is a column of labels, or else of numbers. A NaN is an empty cell, as is
// every cell past the column's end.
type Column struct {
	Name    string
	Labels  []string
	Numbers []float64
}

// Write writes s as "json", "csv" or "npy". The last holds X alone. In JSON a
// number that is not finite is null.
func Write(w io.Writer, format string, s Solution) error {
	switch format {
	case "json":
		return s.Fields().WriteJSON(w)
	case "csv":
		if s.Table == nil {
			s.Table = []Column{{Name: pointColumns[0], Numbers: s.X}}
		}
		return writeCSV(w, s.Table)
	case "npy":
		return matrixfile.WriteNPY(w, s.X)
	}
	return fmt.Errorf("solutionfile: cannot write the format %q; want json, csv or npy", format)
}

// Fields returns the members of the JSON, in order.
func (s Solution) Fields() Object {
	fields := Object{{"format_version", version}, {"status", s.Status}}
	if s.Message != "" {
		fields = append(fields, Field{"message", s.Message})
	}
	fields = append(fields, Object{
		{"kind", s.Kind}, {"method", s.Method},
		{"value", s.Value}, {"residual", s.Residual},
		{"iterations", s.Iterations}, {"evaluations", s.Evaluations},
		{"read_seconds", s.ReadSeconds}, {"seconds", s.Seconds},
		{"stages", s.Stages}, {"notes", s.Notes},
		{"x", s.X},
	}...)
	if s.Duals != nil {
		fields = append(fields, Field{"duals", s.Duals})
	}
	return append(fields, s.Details...)
}

// WriteJSON writes o on one line.
func (o Object) WriteJSON(w io.Writer) error {
	var e encoder
	e.object(o)
	e.WriteByte('\n')
	if e.err != nil {
		return e.err
	}
	_, err := e.WriteTo(w)
	return err
}

// appendNumber appends the shortest text that reads back as x, with an exponent
// only where that is easier to read.
func appendNumber(dst []byte, x float64) []byte {
	switch size := math.Abs(x); {
	case x == 0: // of either sign
		return append(dst, '0')
	case size < 1e-5 || size >= 1e16:
		return strconv.AppendFloat(dst, x, 'e', -1, 64)
	}
	return strconv.AppendFloat(dst, x, 'f', -1, 64)
}
