package nl

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"math"

	"github.com/extragrad/extragrad/internal/fileio/ampl"
	"github.com/extragrad/extragrad/internal/fileio/text"
)

// tokens reads what follows the header. The text and the binary form have the same
// tokens in the same order; only text has lines. After the first fault, which err
// holds, every token is zero.
type tokens struct {
	rest  []byte
	order binary.ByteOrder // nil for text
	size  int              // of the file

	line    []byte // what is left of it
	number  int    // of the line
	unended bool   // The line is the last, and has no end.

	err error
}

func newTokens(h ampl.Header, rest []byte, size int) *tokens {
	t := &tokens{rest: rest, size: size, number: ampl.HeaderLines}
	if h.Binary {
		if t.order = binary.LittleEndian; h.BigEndian {
			t.order = binary.BigEndian
		}
	}
	return t
}

func (t *tokens) fail(format string, args ...any) {
	if t.err != nil {
		return
	}
	if t.err = text.Errorf(t.number, 0, format, args...); t.order != nil {
		t.err = fmt.Errorf("byte %d: %w", t.size-len(t.rest), errors.Unwrap(t.err))
	}
	t.rest, t.line = nil, nil
}

const cutShort = "the file is cut short"

// more reports whether another record follows. In text it skips blank lines and comments.
func (t *tokens) more() bool {
	if len(t.line) > 0 {
		t.fail("expected the end of the line, found %s", text.Quote(t.line))
	}
	for t.order == nil && len(t.rest) > 0 && (t.rest[0] <= ' ' || t.rest[0] == '#') {
		line, rest, _ := bytes.Cut(t.rest, []byte("\n"))
		if line = bytes.TrimSpace(line); len(line) > 0 && line[0] != '#' {
			break
		}
		t.rest = rest
		t.number++
	}
	return len(t.rest) > 0
}

// record begins a record, which in text is a line.
func (t *tokens) record() {
	if !t.more() {
		t.fail(cutShort)
	} else if t.order == nil {
		line, rest, ended := bytes.Cut(t.rest, []byte("\n"))
		line, _, _ = bytes.Cut(line, []byte("#"))
		t.line, t.rest = bytes.TrimSpace(line), rest
		t.number, t.unended = t.number+1, !ended
	}
}

// key begins a record with a letter or a digit.
func (t *tokens) key() (key byte) {
	if t.record(); t.order != nil {
		return t.bytes(1)[0]
	}
	if len(t.line) > 0 {
		key, t.line = t.line[0], bytes.TrimSpace(t.line[1:])
	}
	return key
}

// bytes returns the next few bytes of a binary file.
func (t *tokens) bytes(count int) (taken []byte) {
	if len(t.rest) < count {
		t.fail(cutShort)
		return make([]byte, count)
	}
	taken, t.rest = t.rest[:count], t.rest[count:]
	return taken
}

func (t *tokens) word(what string) (word []byte) {
	if len(t.line) == 0 {
		t.fail("expected %s, found the end of the line", what)
	}
	end := 0
	for end < len(t.line) && t.line[end] > ' ' {
		end++
	}
	word, t.line = t.line[:end], bytes.TrimSpace(t.line[end:])
	return word
}

// integer reads a whole number, which takes 2 or 4 bytes in a binary file.
func (t *tokens) integer(what string, width int) int {
	switch {
	case t.order == nil:
		value, err := text.Int(t.word(what))
		if err != nil {
			t.fail("%s: %w", what, err)
		}
		return value
	case width == 2:
		return int(int16(t.order.Uint16(t.bytes(2))))
	}
	return int(int32(t.order.Uint32(t.bytes(4))))
}

// index reads a whole number from 0 up to, but not including, end. It is usable unless
// err is set.
func (t *tokens) index(what string, end int) int {
	value := t.integer(what, 4)
	if value < 0 || value >= end {
		t.fail("%s is %d, and must be at least 0 and less than %d", what, value, end)
	}
	if t.err != nil {
		return 0
	}
	return value
}

// count reads the number of items that follow, each of which takes at least a byte.
func (t *tokens) count(what string) int {
	count := t.index(what, math.MaxInt32)
	if count > len(t.rest) {
		t.fail("%s is %d, more than the rest of the file can hold", what, count)
		return 0
	}
	return count
}

// real reads a number, which may be infinite.
func (t *tokens) real(what string) float64 {
	if t.order != nil {
		value := math.Float64frombits(t.order.Uint64(t.bytes(8)))
		if math.IsNaN(value) {
			t.fail("%s is NaN", what)
		}
		return value
	}
	value, err := text.NumberOrInf(t.word(what))
	if err != nil {
		t.fail("%s: %w", what, err)
	}
	return value
}

func (t *tokens) finite(what string) float64 {
	value := t.real(what)
	if math.IsInf(value, 0) {
		t.fail("%s is infinite", what)
	}
	return value
}

func (t *tokens) name() string {
	if t.order != nil {
		return string(t.bytes(t.count("the length of a name")))
	}
	return string(t.word("a name"))
}
