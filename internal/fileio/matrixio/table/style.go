package table

import (
	"fmt"
	"strings"

	"github.com/extragrad/extragrad/internal/fileio/text"
)

// Style is what the user has settled about a table. The zero value leaves
// everything to the file.
type Style struct {
	// Tabbed says that the file's name promises tabs, so that a comma is more
	// likely part of a number than a delimiter.
	Tabbed bool

	delimiter byte // a space stands for any run of blanks
	decimal   byte
	factor    float64 // by which the file says to multiply each entry, or 0

	underlined int  // the line above the only rule between lines, or 0
	headed     bool // The spacing shows a header with an empty corner, even if of numbers.

	labelsSet, rowLabels, columnLabels bool
}

// ParseStyle reads the values of --delimiter, --decimal and --labels.
func ParseStyle(delimiter, decimal, labels string) (Style, error) {
	var s Style
	switch strings.ToLower(delimiter) {
	case "", "auto":
	case "comma":
		s.delimiter = ','
	case "semicolon":
		s.delimiter = ';'
	case "tab", `\t`:
		s.delimiter = '\t'
	case "space":
		s.delimiter = ' '
	default:
		if len(delimiter) != 1 || !canDelimit(delimiter[0]) {
			return s, fmt.Errorf("--delimiter is %s; use comma, semicolon, tab, space, or one character that no number holds", text.Quote(delimiter))
		}
		s.delimiter = delimiter[0]
	}
	switch strings.ToLower(decimal) {
	case "", "auto":
	case ".", "point", "dot":
		s.decimal = '.'
	case ",", "comma":
		s.decimal = ','
	default:
		return s, fmt.Errorf("--decimal is %s; use point or comma", text.Quote(decimal))
	}
	switch labels = strings.ToLower(labels); labels {
	case "", "auto":
	case "none", "rows", "columns", "both":
		s.labelsSet = true
		s.rowLabels = labels == "rows" || labels == "both"
		s.columnLabels = labels == "columns" || labels == "both"
	default:
		return s, fmt.Errorf("--labels is %s; use none, rows, columns or both", text.Quote(labels))
	}
	return s, nil
}

func canDelimit(c byte) bool { return strings.IndexByte(",;\t |:&!@$^~*=_\\", c) >= 0 }
