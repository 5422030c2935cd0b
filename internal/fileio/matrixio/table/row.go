// Package table finds the matrix in rows of cells, as a text file or a
// spreadsheet gives them: it tells a title and labels from data, and reads
// numbers as people write them.
//
// Rows stream through. Only the first few are held, to decide the layout.
package table

import (
	"bytes"
	"fmt"
	"slices"

	"github.com/extragrad/extragrad/internal/fileio/text"
)

// Cell is the content of a cell, without padding or quotes.
type Cell struct {
	Text []byte

	// Quoted marks text that stood in quotes, and Stored a number that a program
	// stored, which has a decimal point in every country.
	Quoted, Stored bool

	currency string // the word for the table's currency, if it has no sign
}

// Row is a row that is not empty, from its first filled cell to its last.
type Row struct {
	Number int // in the file, from 1
	Start  int // the column of Cells[0], from 0
	Cells  []Cell
}

// Rows is a source of rows.
type Rows interface {
	// Next returns the next row, which is valid until the next call, or io.EOF.
	Next() (Row, error)
}

// end returns the column after the last filled cell.
func (r Row) end() int { return r.Start + len(r.Cells) }

// at returns the cell in a column, which may be outside the filled ones.
func (r Row) at(column int) Cell {
	if column < r.Start || column >= r.end() {
		return Cell{}
	}
	return r.Cells[column-r.Start]
}

func (r Row) clone() Row {
	r.Cells = slices.Clone(r.Cells)
	for k := range r.Cells {
		r.Cells[k].Text = bytes.Clone(r.Cells[k].Text)
	}
	return r
}

// quote returns the start of the row, for a message.
func (r Row) quote() string {
	const enough = 20
	return text.Quote(series(r.Cells[:min(len(r.Cells), enough)]).join())
}

func quote(c Cell) string { return text.Quote(c.Text) }

// errorf returns an error about the cell in a column.
func (r Row) errorf(column int, format string, args ...any) error {
	return fmt.Errorf("row %d, column %d: %w", r.Number, column+1, fmt.Errorf(format, args...))
}

// trim returns the row that cells make, which has none if they are all empty.
func trim(number int, cells []Cell) Row {
	r := Row{Number: number, Cells: cells}
	if len(cells) == 1 && cells[0].Quoted {
		return r // This is how a missing value is written in a single column.
	}
	for len(r.Cells) > 0 && len(r.Cells[len(r.Cells)-1].Text) == 0 {
		r.Cells = r.Cells[:len(r.Cells)-1]
	}
	for len(r.Cells) > 0 && len(r.Cells[0].Text) == 0 {
		r.Start, r.Cells = r.Start+1, r.Cells[1:]
	}
	return r
}
