package solutionfile

import (
	"bytes"
	"errors"
	"fmt"
	"io"

	"github.com/extragrad/extragrad/format/matrixfile"
	"github.com/extragrad/extragrad/internal/fileio/matrixio"
	"github.com/extragrad/extragrad/internal/fileio/matrixio/block"
	"github.com/extragrad/extragrad/internal/fileio/text"
)

// The limits admit the answer to a program with five million rows and columns.
const (
	maxBytes       = 512 << 20
	maxCoordinates = 20_000_000
)

// ErrEmpty is the error for a file that is sound but holds a point without coordinates.
var ErrEmpty = errors.New("the solution has no numbers")

var errTooLong = fmt.Errorf("more than %d numbers", maxCoordinates)

// Read reads the point in a file that [Write] wrote. It also takes any solver's x,
// as a JSON array or as one row or column in a format of package matrixfile.
// Numbers go by their position, and must be finite.
func Read(r io.Reader, format string) (Point, error) {
	switch format {
	case "json", "csv", "tsv", "txt":
	default:
		if !matrixio.Supports(format) {
			return Point{}, fmt.Errorf("the extension %s is not that of a solution; want json, csv, npy or another matrix format", text.Quote(format))
		}
		return readVector(r, format)
	}
	data, err := text.ReadAll(r, maxBytes)
	if err != nil {
		return Point{}, err
	}
	if format == "json" {
		return readJSON(data)
	}
	if h, ok := findHeading(data); ok {
		return h.read()
	}
	return readVector(bytes.NewReader(data), format)
}

func readVector(r io.Reader, format string) (Point, error) {
	table, err := matrixfile.Read(r, format, matrixfile.Options{})
	if errors.Is(err, block.ErrEmpty) {
		err = ErrEmpty
	}
	if err != nil {
		return Point{}, err
	}
	switch rows, columns := table.Matrix.Dims(); {
	case min(rows, columns) > 1:
		return Point{}, fmt.Errorf("want one row or one column of numbers, or a column headed %q, not %d x %d", pointColumns[0], rows, columns)
	case max(rows, columns) > maxCoordinates:
		return Point{}, errTooLong
	}
	x, err := table.Vector()
	return Point{X: x, Assumed: table.Notes}, err
}
