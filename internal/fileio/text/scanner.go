package text

import (
	"bufio"
	"bytes"
	"errors"
	"io"
	"unicode"
	"unicode/utf8"
)

// Scanner reads the lines of a file, as [Decode] gives them, and counts them.
type Scanner struct {
	in    *bufio.Reader
	text  []byte
	long  []byte // holds a line that is longer than the buffer of in
	line  int
	ended bool
	err   error
}

// NewScanner returns a scanner of r, which is a raw file or a [*Decoder].
func NewScanner(r io.Reader) *Scanner {
	if _, ok := r.(*Decoder); !ok {
		r = Decode(r)
	}
	return &Scanner{in: bufio.NewReaderSize(r, 64<<10)}
}

// Scan moves to the next line, and reports whether there is one. A line that a
// fault cuts short is never given.
func (s *Scanner) Scan() bool {
	if s.err != nil {
		return false
	}
	line, err := s.in.ReadSlice('\n')
	if errors.Is(err, bufio.ErrBufferFull) {
		s.long = append(s.long[:0], line...)
		for errors.Is(err, bufio.ErrBufferFull) && len(s.long) <= MaxLine {
			line, err = s.in.ReadSlice('\n')
			s.long = append(s.long, line...)
		}
		line = s.long
	}
	s.text, s.err = nil, err
	switch {
	case len(line) > MaxLine:
		s.err = Errorf(s.line+1, 0, "the line is longer than the limit of %d MiB", MaxLine>>20)
	case errors.Is(err, errBinary):
		s.err = &Error{Line: s.line + 1, Err: err}
	case err == nil, errors.Is(err, io.EOF) && len(line) > 0:
		s.text, s.ended = bytes.CutSuffix(line, []byte("\n"))
		s.line++
		return true
	}
	return false
}

// Bytes returns the line without its end. It is valid until the next Scan.
func (s *Scanner) Bytes() []byte { return s.text }

// Line returns the number of the line, from 1.
func (s *Scanner) Line() int { return s.line }

// Ended reports whether the line had a line end. Only the last can lack one.
func (s *Scanner) Ended() bool { return s.ended }

// Err returns the fault that stopped Scan, or nil at the end of the file.
func (s *Scanner) Err() error {
	if errors.Is(s.err, io.EOF) {
		return nil
	}
	return s.err
}

// Errorf returns an [*Error] on the current line.
func (s *Scanner) Errorf(format string, args ...any) error {
	return Errorf(s.line, 0, format, args...)
}

// Fields appends the words of line to dst, like bytes.Fields without allocating.
func Fields(dst [][]byte, line []byte) [][]byte {
	return FirstFields(dst, line, len(line))
}

// FirstFields is like [Fields], but appends at most n words.
func FirstFields(dst [][]byte, line []byte, n int) [][]byte {
	start, full := 0, len(dst)+n
	for i := 0; i < len(line) && len(dst) < full; {
		r, size := rune(line[i]), 1
		if r > ' ' && r < utf8.RuneSelf {
			i++
			continue
		}
		if r >= utf8.RuneSelf {
			r, size = utf8.DecodeRune(line[i:])
		}
		if unicode.IsSpace(r) {
			if i > start {
				dst = append(dst, line[start:i])
			}
			start = i + size
		}
		i += size
	}
	if start < len(line) && len(dst) < full {
		dst = append(dst, line[start:])
	}
	return dst
}
