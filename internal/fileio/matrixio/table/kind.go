package table

import (
	"bytes"
	"math"
	"regexp"
	"strings"
	"unicode"
)

// kind is what a cell seems to hold.
type kind int

const (
	kindEmpty kind = iota
	kindNumber
	kindWord

	// kindDoubtful is no number, but is as likely a faulty one as a label: NaN,
	// 10-20, (3), 1.2.3. It never shows that its row or column holds labels.
	kindDoubtful
)

func kindOf(cell Cell) kind {
	const longest = 1 << 10 // bytes; a longer cell is not worth parsing twice
	s := cell.Text
	switch {
	case len(s) == 0:
		return kindEmpty
	case len(s) > longest:
		return kindDoubtful
	}
	if _, ok := valueOf(cell); ok {
		return kindNumber
	}
	switch lower := strings.ToLower(string(s)); strings.TrimLeft(lower, "+-") {
	case "", "?", ".", "nan", "na", "n/a", "<na>", "null", "none", "missing", "true", "false":
		return kindDoubtful
	default:
		if indexOfR.Match(s) {
			return kindWord
		}
		spreadsheetError := s[0] == '#' && !bytes.ContainsAny(s, "0123456789") || lower == "#div/0!"
		if spreadsheetError || s[0] == '=' || strings.HasPrefix(lower, "0x") || onlySign.Match(s) || isFigures(lower) {
			return kindDoubtful
		}
	}
	return kindWord
}

var (
	indexOfR = regexp.MustCompile(`^\[(\d+,|,\d+)\]$`) // as R prints a matrix without names
	onlySign = regexp.MustCompile(`^[%\p{Sc}]$`)
)

// valueOf reads a cell with either decimal mark, and without its unit.
func valueOf(cell Cell) (float64, bool) {
	s, _ := cutUnit(cell)
	if x, ok := parse(s, '.'); ok {
		return x, true
	}
	return parse(s, ',')
}

// isFigures reports whether s has digits, and no letter but that of an exponent.
func isFigures(s string) bool {
	first := strings.IndexFunc(s, unicode.IsNumber)
	return first >= 0 && s[0] != '#' &&
		!strings.ContainsFunc(s[:first], unicode.IsLetter) &&
		!strings.ContainsFunc(s[first:], func(r rune) bool { return r != 'e' && unicode.IsLetter(r) })
}

// summary is a row with a count of its kinds of cell.
type summary struct {
	Row
	first                  kind
	filled, numbers, words int
}

func summarise(row Row) summary {
	s := summary{Row: row}
	for k, cell := range row.Cells {
		kind := kindOf(cell)
		if k == 0 {
			s.first = kind
		}
		switch kind {
		case kindEmpty:
			continue
		case kindNumber:
			s.numbers++
		case kindWord:
			s.words++
		}
		s.filled++
	}
	return s
}

// isText reports whether the row can only be a title or labels.
func (s summary) isText() bool { return s.numbers == 0 && s.words > 0 }

// series is the cells along the top or the side of a table.
type series []Cell

func (s series) has(k kind) bool {
	for _, cell := range s {
		if kindOf(cell) == k {
			return true
		}
	}
	return false
}

// values returns the numbers in the cells, or nil if any holds none.
func (s series) values() []float64 {
	values := make([]float64, len(s))
	for k, cell := range s {
		var ok bool
		if values[k], ok = valueOf(cell); !ok {
			return nil
		}
	}
	return values
}

func (s series) filled() (n int) {
	for _, cell := range s {
		n += min(len(cell.Text), 1)
	}
	return n
}

// join returns the cells as one text.
func (s series) join() []byte {
	texts := make([][]byte, len(s))
	for k, cell := range s {
		texts[k] = cell.Text
	}
	return bytes.Join(texts, []byte(" "))
}

// isText reports whether the cells can only be labels.
func (s series) isText() bool { return s.has(kindWord) && !s.has(kindNumber) }

// countsFrom reports whether the cells are first, first+1, and so on, in digits.
func (s series) countsFrom(first int) bool {
	for k, cell := range s {
		if x, ok := parse(cell.Text, '.'); !ok || x != float64(first+k) || digits(cell.Text) != len(cell.Text) {
			return false
		}
	}
	return len(s) > 0
}

// rampsFromZero reports whether the cells are 0, 1, 2 and so on, but for signs.
func (s series) rampsFromZero() bool {
	for k, cell := range s {
		if x, ok := parse(cell.Text, '.'); !ok || math.Abs(x) != float64(k) {
			return false
		}
	}
	return len(s) >= chanceCount
}

// counts reports whether the cells number their rows or columns, as pandas does
// from 0 and people do from 1.
func (s series) counts() bool { return s.countsFrom(0) || len(s) > 1 && s.countsFrom(1) }
