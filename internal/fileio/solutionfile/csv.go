package solutionfile

import (
	"encoding/csv"
	"io"
	"math"
	"strings"
	"unicode"

	"github.com/extragrad/extragrad/internal/fileio/text"
)

func writeCSV(w io.Writer, table []Column) error {
	record, rows := make([]string, len(table)), 0
	for j, column := range table {
		record[j], rows = inert(column.Name), max(rows, len(column.Labels), len(column.Numbers))
	}
	out := csv.NewWriter(w)
	err := out.Write(record)
	for i := 0; i < rows && err == nil; i++ {
		for j, column := range table {
			record[j] = column.cell(i)
		}
		err = out.Write(record)
	}
	out.Flush()
	return out.Error()
}

func (c Column) cell(i int) string {
	switch {
	case i < len(c.Labels):
		return inert(c.Labels[i])
	case i < len(c.Numbers) && !math.IsNaN(c.Numbers[i]):
		return string(appendNumber(nil, c.Numbers[i]))
	}
	return ""
}

// inert keeps a label on one line, and keeps a spreadsheet from running it as a
// formula by the apostrophe with which spreadsheets mark text.
func inert(label string) string {
	label = strings.Map(func(r rune) rune {
		if unicode.IsControl(r) {
			return ' '
		}
		return r
	}, label)
	start := strings.TrimSpace(label)
	if _, isNumber := text.Decimal(start); !isNumber && strings.IndexAny(start, "=+-@＝＋－＠") == 0 {
		return "'" + label
	}
	return label
}
