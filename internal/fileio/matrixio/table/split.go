package table

import (
	"bytes"
	"errors"
	"fmt"
	"unicode/utf8"

	"github.com/extragrad/extragrad/internal/fileio/text"
)

var (
	errOpenQuote = errors.New("a quote is never closed")
	errTooWide   = fmt.Errorf("the row is over the limit of %d cells", text.MaxCells)
)

// split appends the cells of a line to dst. It is more lenient than encoding/csv,
// since people pad quoted cells, and it copies nothing.
func split(dst []Cell, line []byte, delimiter byte) ([]Cell, error) {
	if delimiter == ' ' {
		line = bytes.TrimSpace(line)
	}
	for more := true; more; {
		if len(dst) > text.MaxCells {
			return dst, errTooWide
		}
		for len(line) > 0 && isBlank(line[0]) && (line[0] != delimiter || delimiter == ' ') {
			line = line[1:]
		}
		var cell Cell
		if len(line) > 0 && line[0] == '"' {
			inside, after, closed := unquote(line)
			if !closed {
				return dst, errOpenQuote
			}
			// Text after the closing quote makes the quotes part of the cell.
			if tail, rest, found := cut(after, delimiter); len(unpad(tail)) == 0 {
				cell, line, more = Cell{Text: inside, Quoted: true}, rest, found
			}
		}
		if !cell.Quoted {
			cell.Text, line, more = cut(line, delimiter)
		}
		cell.Text = unpad(cell.Text)
		dst = append(dst, cell)
	}
	return dst, nil
}

func isBlank(c byte) bool { return c == ' ' || c == '\t' }

// cut splits s at its first delimiter.
func cut(s []byte, delimiter byte) (before, after []byte, found bool) {
	if delimiter != ' ' {
		if k := bytes.IndexByte(s, delimiter); k >= 0 {
			return s[:k], s[k+1:], true
		}
		return s, nil, false
	}
	for k, c := range s {
		if c <= ' ' && isBlank(c) {
			return s[:k], s[k+1:], true
		}
	}
	return s, nil, false
}

// unquote returns the content of the quotes that start s, and what follows them.
func unquote(s []byte) (inside, after []byte, closed bool) {
	escaped := false
	for k := 1; k < len(s); k++ {
		switch {
		case s[k] != '"':
		case k+1 < len(s) && s[k+1] == '"':
			k, escaped = k+1, true
		case escaped:
			return bytes.ReplaceAll(s[1:k], []byte(`""`), []byte(`"`)), s[k+1:], true
		default:
			return s[1:k], s[k+1:], true
		}
	}
	return nil, nil, false
}

func unpad(s []byte) []byte {
	visible := func(c byte) bool { return ' ' < c && c < utf8.RuneSelf }
	if len(s) == 0 || visible(s[0]) && visible(s[len(s)-1]) {
		return s
	}
	return bytes.TrimSpace(s)
}
