package solutionfile

import (
	"bytes"
	"cmp"
	"encoding/csv"
	"errors"
	"io"
	"slices"
	"strings"

	"github.com/extragrad/extragrad/internal/fileio/text"
)

// pointColumns are the headings under which a table may hold X.
var pointColumns = []string{"value", "probability", "flow"}

const (
	// A heading comes within a few short lines, after a title at most.
	headingLines = 20
	longestRow   = 1 << 16
)

// A heading says where a saved table keeps the point. Unlike a matrix, such a table
// has several columns of labels and may have empty cells.
type heading struct {
	body              []byte // all that follows it
	line              int
	delimiter         rune
	width             int
	x                 int
	dual, farkas, ray int // -1 if there is none
}

// findHeading also knows the delimiters with which a spreadsheet saves a table again.
func findHeading(data []byte) (heading, bool) {
	for line := 1; line <= headingLines && len(data) > 0; line++ {
		var first []byte
		if first, data, _ = bytes.Cut(data, []byte("\n")); len(first) > longestRow {
			break
		}
		for _, delimiter := range ",;\t|" {
			names := strings.Split(string(first), string(delimiter))
			for j, name := range names {
				names[j] = strings.ToLower(strings.Trim(strings.TrimSpace(name), `"`))
			}
			x := slices.IndexFunc(names, func(name string) bool { return slices.Contains(pointColumns, name) })
			for len(names) > 0 && names[len(names)-1] == "" {
				names = names[:len(names)-1]
			}
			if x >= 0 && len(names) > 1 {
				return heading{data, line, delimiter, len(names), x, slices.Index(names, "dual"), slices.Index(names, "farkas"), slices.Index(names, "ray")}, true
			}
		}
	}
	return heading{}, false
}

func (h heading) read() (p Point, err error) {
	if err := h.checkRows(); err != nil {
		return Point{}, err
	}
	rows := csv.NewReader(bytes.NewReader(h.body))
	rows.Comma, rows.FieldsPerRecord, rows.LazyQuotes, rows.ReuseRecord = h.delimiter, -1, true, true
	rows.TrimLeadingSpace = h.delimiter != '\t'
	gap := 0 // the first line without a coordinate
	for {
		row, err := rows.Read()
		switch {
		case errors.Is(err, io.EOF) && p.X == nil:
			return Point{}, ErrEmpty
		case errors.Is(err, io.EOF):
			return p, nil
		case err != nil:
			return Point{}, err
		case !slices.ContainsFunc(row, filled):
			continue
		}
		line, _ := rows.FieldPos(0)
		line += h.line
		if len(row) < h.width || slices.ContainsFunc(row[h.width:], filled) {
			return Point{}, text.Errorf(line, 0, "the heading has %d cells, but this row has %d", h.width, len(row))
		}
		switch {
		case filled(row[h.x]) && gap > 0:
			return Point{}, text.Errorf(gap, h.x+1, "the cell is empty")
		case filled(row[h.x]):
			if p.X, err = h.appendCell(p.X, row, line, h.x); err == nil && h.ray >= 0 {
				p.Ray, err = h.appendCell(p.Ray, row, line, h.ray)
			}
		case h.farkas >= 0:
			p.Farkas, err = h.appendCell(p.Farkas, row, line, h.farkas)
			p.Infeasible, gap = true, cmp.Or(gap, line)
		case h.dual >= 0:
			p.Duals, err = h.appendCell(p.Duals, row, line, h.dual)
			fallthrough
		default:
			gap = cmp.Or(gap, line)
		}
		if err != nil {
			return Point{}, err
		}
	}
}

// checkRows bounds the memory of the point, and of package csv, which spends 40 bytes on a cell.
func (h heading) checkRows() error {
	if h.line+bytes.Count(h.body, []byte("\n")) > maxCoordinates {
		return errTooLong
	}
	line, cells, quoted := h.line, 0, false
	for row := range bytes.Lines(h.body) {
		line++
		if !quoted {
			cells = 0
		}
		cells += bytes.Count(row, []byte{byte(h.delimiter)})
		quoted = quoted != (bytes.Count(row, []byte(`"`))%2 == 1)
		if cells > longestRow {
			return text.Errorf(line, 0, "more than %d cells in a row", longestRow)
		}
	}
	return nil
}

func filled(cell string) bool { return strings.TrimSpace(cell) != "" }

func (h heading) appendCell(x []float64, row []string, line, j int) ([]float64, error) {
	cell := strings.TrimSpace(row[j])
	if cell == "" {
		return nil, text.Errorf(line, j+1, "the cell is empty")
	}
	if h.delimiter == ';' || h.delimiter == '\t' {
		cell = strings.Replace(cell, ",", ".", 1)
	}
	value, err := text.Number(cell)
	if err != nil {
		return nil, text.Errorf(line, j+1, "%w", err)
	}
	return append(x, value), nil
}
