package mps

import (
	"bytes"
	"errors"
	"fmt"
	"math"

	"github.com/extragrad/extragrad/internal/fileio/text"
)

// record is a line of data with its names looked up. Making one changes
// nothing, so a line can be tried in both forms.
type record struct {
	kind   string // the type of a row or a bound, or a marker
	name   []byte // the row, column or set that the line belongs to
	column int    // in BOUNDS and the quadratic sections
	pairs  [2]pair
	count  int // of pairs
}

// pair is a number for a row or a column.
type pair struct {
	index int
	value float64
}

// data reads a line as words, or by its fixed columns. The two differ only where
// a name holds a space, so the form is settled by which one makes sense.
func (p *parser) data(line []byte) error {
	if p.spaced && p.splitFixed(line) {
		if r, err := p.parse(p.cells); err == nil {
			return p.store(r)
		}
	}
	r, err := p.parse(p.words)
	if n := len(p.cost); err != nil && p.section == "COLUMNS" && n > 0 && blankName(line) && p.splitFixed(line) {
		r, err = parsePairs([]byte(p.columns.list[n-1]), p.cells, &p.rows, text.Number)
		if r.count == 0 && err == nil {
			return nil // a comment
		}
	} else if err != nil && p.splitFixed(line) && len(p.cells) < len(p.words) {
		fixed, fixedErr := p.parse(p.cells)
		if fixedErr == nil || p.spaced {
			r, err, p.spaced = fixed, fixedErr, true
		}
	}
	if err != nil {
		return err
	}
	return p.store(r)
}

// blankName reports whether a line of fixed form leaves out its column, which
// means the same as on the line before.
func blankName(line []byte) bool {
	return len(bytes.TrimSpace(line[:min(len(line), fixedFields[2][0])])) == 0
}

// fixedFields are the spans of the six fields of fixed form, counted from 0.
var fixedFields = [...][2]int{{1, 3}, {4, 12}, {14, 22}, {24, 36}, {39, 47}, {49, 61}}

// splitFixed sets p.cells to the fields that are not blank, and reports whether
// the gaps between them are. What follows the last field is a comment.
func (p *parser) splitFixed(line []byte) bool {
	p.cells = p.cells[:0]
	at := 0
	for _, field := range fixedFields {
		start, end := min(field[0], len(line)), min(field[1], len(line))
		if rest := bytes.TrimSpace(line[at:]); len(rest) > 0 && rest[0] == '$' && at > fixedFields[0][1] && line[at] == ' ' {
			return true
		}
		if len(bytes.TrimSpace(line[at:start])) > 0 {
			return false
		}
		if cell := bytes.TrimSpace(line[start:end]); len(cell) > 0 {
			p.cells = append(p.cells, cell)
		}
		at = end
	}
	return at == len(line) || line[at] == ' '
}

func isComment(word []byte) bool { return word[0] == '$' || word[0] == '*' }

func withoutComment(words [][]byte) [][]byte {
	for k, word := range words {
		if isComment(word) {
			return words[:k]
		}
	}
	return words
}

// expectEnd allows only a comment after the fields of a record.
func expectEnd(rest [][]byte) error {
	if len(withoutComment(rest)) > 0 {
		return fmt.Errorf("unexpected %s at the end of the line", text.Quote(rest[0]))
	}
	return nil
}

func (p *parser) parse(words [][]byte) (record, error) {
	if len(words) < 2 {
		return record{}, fmt.Errorf("too few fields for a line of %s", p.section)
	}
	switch p.section {
	case "ROWS":
		return parseRow(words)
	case "COLUMNS":
		if isWord(words[1], "'MARKER'") || len(words) == 3 && isWord(words[1], "MARKER") && isLetter(words[2][0]) {
			return parseMarker(words)
		}
		return parsePairs(words[0], words[1:], &p.rows, text.Number)
	case "RHS", "RANGES":
		return p.parseSides(words)
	case "BOUNDS":
		return p.parseBound(words)
	}
	column, err := p.columns.find(words[0])
	if err != nil {
		return record{}, err
	}
	r, err := parsePairs(nil, words[1:], &p.columns, text.Number)
	r.column = column
	return r, err
}

func isWord(word []byte, keyword string) bool { return bytes.EqualFold(word, []byte(keyword)) }

func isLetter(b byte) bool { return 'a' <= b|0x20 && b|0x20 <= 'z' }

// oneOf returns the keyword that word spells in any letter case, or "".
func oneOf(word []byte, keywords ...string) string {
	for _, keyword := range keywords {
		if isWord(word, keyword) {
			return keyword
		}
	}
	return ""
}

func parseRow(words [][]byte) (record, error) {
	kind := oneOf(words[0], "N", "E", "L", "G")
	if kind == "" {
		return record{}, fmt.Errorf("the type of a row must be N, E, L or G, not %s", text.Quote(words[0]))
	}
	return record{kind: kind, name: words[1]}, expectEnd(words[2:])
}

func parseMarker(words [][]byte) (record, error) {
	if len(words) < 3 {
		return record{}, errors.New("a marker needs 'INTORG' or 'INTEND'")
	}
	kind := oneOf(bytes.Trim(words[2], "'"), "INTORG", "INTEND")
	if kind == "" {
		return record{}, fmt.Errorf("marker %s is not supported", text.Quote(words[2]))
	}
	return record{kind: kind}, nil
}

// parsePairs reads one or two names, each with its number.
func parsePairs(name []byte, words [][]byte, known *names, number func([]byte) (float64, error)) (record, error) {
	r := record{name: name}
	for ; r.count < len(r.pairs) && len(words) > 0; words = words[2:] {
		index, err := known.find(words[0])
		if r.count > 0 && isComment(words[0]) && (err != nil || len(words) == 1) {
			break
		}
		if err != nil {
			return r, err
		}
		if len(words) == 1 {
			return r, fmt.Errorf("%s %s has no number", known.kind, text.Quote(words[0]))
		}
		value, err := number(words[1])
		if err != nil {
			return r, err
		}
		r.pairs[r.count] = pair{index, value}
		r.count++
	}
	return r, expectEnd(words)
}

// parseSides reads a line of RHS or RANGES, whose set need not be named.
func (p *parser) parseSides(words [][]byte) (record, error) {
	r, err := parsePairs(words[0], words[1:], &p.rows, parseLimit)
	if err != nil {
		unnamed, unnamedErr := parsePairs(nil, words, &p.rows, parseLimit)
		if _, numberErr := parseLimit(words[1]); unnamedErr == nil || numberErr == nil && len(words)%2 == 0 {
			return unnamed, unnamedErr
		}
	}
	return r, err
}

// parseBound reads a line of BOUNDS, whose set need not be named.
func (p *parser) parseBound(words [][]byte) (record, error) {
	kind := oneOf(words[0], "UP", "LO", "FX", "FR", "MI", "PL", "BV", "LI", "UI")
	if kind == "" {
		if oneOf(words[0], "SC", "SI") != "" {
			return record{}, fmt.Errorf("bound type %s: semi-continuous variables are not supported", words[0])
		}
		return record{}, fmt.Errorf("unknown bound type %s", text.Quote(words[0]))
	}
	r, err := p.parseBoundFields(kind, words[1], words[2:])
	if err != nil {
		unnamed, unnamedErr := p.parseBoundFields(kind, nil, words[1:])
		if unnamedErr == nil || len(words) == 2 || len(words) == 3 && takesNumber(kind) && !p.columns.has(words[2]) {
			return unnamed, unnamedErr
		}
	}
	return r, err
}

func takesNumber(bound string) bool {
	return bound != "FR" && bound != "MI" && bound != "PL" && bound != "BV"
}

func (p *parser) parseBoundFields(kind string, set []byte, words [][]byte) (r record, err error) {
	if len(words) == 0 {
		return r, errors.New("the bound has no column")
	}
	r = record{kind: kind, name: set}
	if r.column, err = p.columns.find(words[0]); err != nil {
		return r, err
	}
	rest := withoutComment(words[1:])
	if len(rest) == 0 {
		if takesNumber(kind) {
			err = fmt.Errorf("the %s bound of %s has no number", kind, text.Quote(words[0]))
		}
		return r, err
	}
	// Some writers put a number after the types that need none.
	if r.pairs[0].value, err = parseLimit(rest[0]); err != nil {
		return r, err
	}
	return r, expectEnd(rest[1:])
}

// infinity is the size from which the format takes a limit as infinite.
const infinity = 1e20

// parseLimit reads a bound, a right-hand side or a range.
func parseLimit(word []byte) (float64, error) {
	value, err := text.NumberOrInf(word)
	if math.Abs(value) >= infinity {
		value *= math.Inf(1)
	}
	return value, err
}
