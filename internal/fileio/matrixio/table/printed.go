package table

import (
	"bytes"
	"fmt"
	"regexp"
	"strings"

	"github.com/extragrad/extragrad/internal/fileio/text"
)

// The lines that MATLAB, Octave and Scilab print round a matrix. A spreadsheet may
// have added delimiters and quotes.
var (
	assignment   = regexp.MustCompile(`^[\s"]*(>>.*|[\w.]+\s*=(\s*\d+\s?[×x]\s?\d+.*)?)[\s",;]*$`)
	commonFactor = regexp.MustCompile(`^[\s",;]*(?:Common scale factor is\s+(\S+?)|(?:\w+\s*=\s*)?(\d[\d.]*(?:(?:,0+)?[eED][-+]?\d+)?|10\^?[-+]?\d+)[\s",;]*([*×]))[\s",;]*$`)
	// MATLAB's Live Editor raises the exponent, which a copy may lower again: "103 ×".
	powerOfTen  = regexp.MustCompile(`^10(?:\^([-+]?\d+)[*×]|(-?[1-9]\d?)×)$`)
	columnRange = regexp.MustCompile(`(?i)^[\s"]*columns?\s+\d+(\s+(through|to|and)\s+\d+)?:?[\s",;]*$`)
)

var lowerExponent = strings.NewReplacer("⁻", "-", "⁰", "0", "¹", "1", "²", "2", "³", "3", "⁴", "4", "⁵", "5", "⁶", "6", "⁷", "7", "⁸", "8", "⁹", "9")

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
	m := commonFactor.FindStringSubmatch(lowerExponent.Replace(string(l.text)))
	switch {
	case columnRange.Match(l.text):
		return true, text.Errorf(l.number, 0, "the matrix is printed a few columns at a time; save it whole, as with writematrix")
	case m == nil:
		return assignment.Match(l.text), nil
	case p.factor != 0:
		return true, text.Errorf(l.number, 0, "this is a second common factor; a file holds one matrix")
	}
	number := m[1] + strings.Replace(m[2], ",", ".", 1)
	if power := powerOfTen.FindStringSubmatch(m[2] + m[3]); power != nil {
		number = "1e" + power[1] + power[2]
	}
	factor, err := text.Number(number)
	if err != nil || factor == 0 {
		return true, text.Errorf(l.number, 0, "the common factor %s is not a positive number", text.Quote(bytes.TrimSpace(l.text)))
	}
	p.factor = factor
	p.notes = append(p.notes, fmt.Sprintf("each entry was multiplied by the common factor %g in line %d; a printed matrix keeps few digits", factor, l.number))
	return true, nil
}
