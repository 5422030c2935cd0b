package lp

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/extragrad/extragrad/internal/fileio/text"
)

// kind is the kind of a token. A mark such as '[' or '^' is its own kind.
type kind byte

const (
	endOfFile kind = iota
	heading        // of a section
	label          // a name with its colon
	name
	number
	sign     // with the value 1 or -1
	relation // with the value -1 for <=, 0 for = and 1 for >=
)

type token struct {
	kind    kind
	text    []byte // valid until the next token
	value   float64
	section section // of a heading
	first   bool    // on its line
}

func (t token) String() string {
	if t.kind == endOfFile {
		return "the end of the file"
	}
	return text.Quote(t.text)
}

// lexer holds the current token. After a fault that is endOfFile for good.
type lexer struct {
	token
	lines   *text.Scanner
	rest    []byte // of the line
	within  section
	written bool // A comment says that a program wrote the file.
	err     error
}

// fail records the first fault, on the current line.
func (l *lexer) fail(format string, args ...any) {
	if l.err == nil {
		l.err = l.lines.Errorf(format, args...)
	}
	l.token = token{}
}

// typography is what a word processor or a slide makes of the operators.
var typography = strings.NewReplacer(
	"≤", "<=", "⩽", "<=", "≦", "<=", "≥", ">=", "⩾", ">=", "≧", ">=", "−", "-", "–", "-", "—", "-",
	"×", "*", "·", "*", "⋅", "*", "²", "^2", "∞", "inf",
)

// writers begin the comments with which PuLP, Pyomo, GLPK, CPLEX, Gurobi and HiGHS open a file.
var writers = [...]string{`\* `, `\ENCODING=`, `\Problem name:`, `\ LP format`, `\ File written by`}

func (l *lexer) nextLine() bool {
	if !l.lines.Scan() {
		l.err = l.lines.Err()
		return false
	}
	line := l.lines.Bytes()
	for _, opening := range writers {
		l.written = l.written || l.within == start && bytes.HasPrefix(line, []byte(opening))
	}
	line, _, _ = bytes.Cut(line, []byte{'\\'})
	for _, c := range line {
		if c >= utf8.RuneSelf {
			line = []byte(strings.Map(plainSpace, typography.Replace(string(line))))
			break
		}
	}
	l.rest = line
	return true
}

func plainSpace(r rune) rune {
	if unicode.IsSpace(r) {
		return ' '
	}
	return r
}

func skipSpace(s []byte) []byte {
	for len(s) > 0 && s[0] <= ' ' {
		s = s[1:]
	}
	return s
}

// next moves to the next token.
func (l *lexer) next() {
	previous := l.kind
	l.token = token{}
	for l.rest = skipSpace(l.rest); len(l.rest) == 0; l.rest = skipSpace(l.rest) {
		if l.first = true; l.err != nil || !l.nextLine() {
			return
		}
	}
	if l.err != nil {
		return
	}
	length := 0
	if l.first && previous != sign {
		l.kind = heading
		l.section, length = findHeading(l.rest, l.within)
	}
	if length == 0 && (l.first || previous == heading) {
		l.kind, length = label, labelLength(l.rest)
	}
	if length == 0 {
		var err error
		if length, err = l.scan(); err != nil {
			l.fail("%w", err)
			return
		}
	}
	l.text, l.rest = l.rest[:length], l.rest[length:]
}

// labelLength measures a label that opens a statement, which may have spaces in it.
func labelLength(line []byte) int {
	colon := bytes.IndexByte(line, ':')
	if colon < 0 || bytes.ContainsAny(line[:colon], "<=>") {
		return 0
	}
	if inName := nameLength(line); inName > colon {
		return labelEnd(line, inName)
	}
	return colon + 1
}

// labelEnd returns the end of a colon that comes next after line[:at], or 0.
func labelEnd(line []byte, at int) int {
	if after := skipSpace(line[at:]); len(after) > 0 && after[0] == ':' {
		return len(line) - len(after) + 1
	}
	return 0
}

// scan sets the kind and value of the token that begins the rest, and returns its length.
func (l *lexer) scan() (length int, err error) {
	s := l.rest
	switch c := s[0]; {
	case bytes.HasPrefix(s, []byte("->")), bytes.HasPrefix(s, []byte("<->")):
		return 0, errors.New("indicator constraints are not supported")
	case c == ';', bytes.HasPrefix(s, []byte("/*")), bytes.HasPrefix(s, []byte("//")):
		return 0, errors.New(`semicolons and comments with / belong to lp_solve's own format, which is not read; in CPLEX's, a statement ends with its line and a comment begins with \`)
	case c == '+' || c == '-':
		if l.kind, l.value = sign, 1; c == '-' {
			l.value = -1
		}
		return 1, nil
	case c == '<' || c == '=' || c == '>':
		return l.scanRelation()
	case isDigit(s, 0) || c == '.' && isDigit(s, 1):
		length = numberLength(s)
		if length < len(s) && (s[length] == '.' || s[length] == ',' && isDigit(s, length+1)) {
			return 0, fmt.Errorf("%s is not a number; write a decimal point, and no separator of thousands", text.Quote(bytes.Fields(s[:min(len(s), length+20)])[0]))
		}
		l.kind = number
		l.value, err = text.Number(s[:length])
		return length, err
	case strings.IndexByte("[]^*/,:", c) >= 0:
		l.kind = kind(c)
		return 1, nil
	}
	length = nameLength(s)
	if end := labelEnd(s, length); end > 0 {
		l.kind = label
		return end, nil
	}
	l.kind = name
	if isWord(s[:length], "inf") || isWord(s[:length], "infinity") {
		l.kind, l.value = number, math.Inf(1)
	}
	return length, nil
}

func (l *lexer) scanRelation() (length int, err error) {
	length = len(l.rest) - len(bytes.TrimLeft(l.rest, "<=>"))
	switch l.kind = relation; string(l.rest[:length]) {
	case "<", "<=", "=<":
		l.value = -1
	case ">", ">=", "=>":
		l.value = 1
	case "=", "==":
	default:
		err = fmt.Errorf("%s is no relation; want <=, >= or =", text.Quote(l.rest[:length]))
	}
	return length, err
}

func isDigit(s []byte, at int) bool { return at < len(s) && s[at]-'0' <= 9 }

func isWord(word []byte, keyword string) bool {
	return len(word) == len(keyword) && bytes.EqualFold(word, []byte(keyword))
}
