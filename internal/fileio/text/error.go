package text

import (
	"fmt"
	"strconv"
	"strings"
)

// Error is a fault at a place in a file. The caller adds the file's name.
type Error struct {
	Line, Column int // from 1; zero if unknown
	Err          error
}

// Errorf returns an [*Error] at the given place. The format may use %w.
func Errorf(line, column int, format string, args ...any) error {
	return &Error{Line: line, Column: column, Err: fmt.Errorf(format, args...)}
}

func (e *Error) Error() string {
	switch {
	case e.Line == 0:
		return e.Err.Error()
	case e.Column == 0:
		return fmt.Sprintf("line %d: %v", e.Line, e.Err)
	}
	return fmt.Sprintf("line %d, column %d: %v", e.Line, e.Column, e.Err)
}

func (e *Error) Unwrap() error { return e.Err }

// Quote makes a piece of a file fit for a message: short, and with control
// characters escaped.
func Quote[S string | []byte](s S) string {
	const longest = 40
	runes := []rune(string(s[:min(len(s), 4*longest+1)]))
	if len(runes) > longest {
		return strconv.Quote(string(runes[:longest]) + "...")
	}
	return strconv.Quote(string(runes))
}

// QuoteAll quotes the first few names of a list.
func QuoteAll(names []string) string {
	const most = 6
	var quoted []string
	for _, name := range names[:min(len(names), most)] {
		quoted = append(quoted, Quote(name))
	}
	if len(names) > most {
		quoted = append(quoted, "...")
	}
	return strings.Join(quoted, ", ")
}
