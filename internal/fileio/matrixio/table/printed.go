package table

import (
	"bytes"
	"fmt"
	"regexp"

	"github.com/extragrad/extragrad/internal/fileio/text"
)

// The lines that MATLAB, Octave and Scilab print round a matrix. A spreadsheet may
// have added delimiters and quotes.
var (
	assignment   = regexp.MustCompile(`^[\s"]*(>>.*|[\w.]+\s*=(\s*\d+\s?[×x]\s?\d+.*)?)[\s",;]*$`)
	commonFactor = regexp.MustCompile(`^[\s",;]*(?:Common scale factor is\s+(\S+?)|(\d[\d.]*(?:[eED][-+]?\d+)?|10\^[-+]?\d+)[\s",;]*[*×])[\s",;]*$`)
	columnRange  = regexp.MustCompile(`(?i)^[\s"]*columns?\s+\d+(\s+(through|to|and)\s+\d+)?:?[\s",;]*$`)
)

// printed is what such lines say.
type printed struct {
	factor float64 // 0 if there is none
	notes  []string
}

// take reports whether a line above the table is one of them.
func (p *printed) take(l line) (bool, error) {
	const longest = 1 << 10
	if len(l.text) > longest {
		return false, nil
	}
	m := commonFactor.FindSubmatch(l.text)
	switch {
	case columnRange.Match(l.text):
		return true, text.Errorf(l.number, 0, "the matrix is printed a few columns at a time; save it whole, as with writematrix")
	case m == nil:
		return assignment.Match(l.text), nil
	case p.factor != 0:
		return true, text.Errorf(l.number, 0, "this is a second common factor; a file holds one matrix")
	}
	factor, err := text.Number(bytes.Replace(append(bytes.Clone(m[1]), m[2]...), []byte("10^"), []byte("1e"), 1))
	if err != nil || factor == 0 {
		return true, text.Errorf(l.number, 0, "the common factor %s is not a positive number", text.Quote(bytes.TrimSpace(l.text)))
	}
	p.factor = factor
	p.notes = append(p.notes, fmt.Sprintf("each entry was multiplied by the common factor %g in line %d; a printed matrix keeps few digits", factor, l.number))
	return true, nil
}
