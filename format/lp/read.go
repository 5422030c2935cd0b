package lp

import (
	"errors"
	"io"

	"github.com/extragrad/extragrad/internal/fileio/text"
	"github.com/extragrad/extragrad/model/qp"
)

// Read parses an LP file, which may be compressed. Its errors give the line. Integer
// columns are marked in Program.Integer. The notes tell a person of whatever was read
// in a way that may not have been meant.
func Read(r io.Reader) (p qp.Program, notes []string, err error) {
	f := parser{lexer: lexer{lines: text.NewScanner(r)}, draft: draft{indices: map[string]int32{}}}
	f.next()
	switch {
	case f.kind == endOfFile && f.err == nil:
		return p, nil, errors.New("the file is empty")
	case f.section != minimize && f.section != maximize || f.kind != heading:
		f.fail("expected Minimize or Maximize, found %v", f.token)
	}
	for f.kind == heading {
		f.within = f.section
		f.next()
		f.readSection()
	}
	if f.within != end && f.err == nil {
		if f.written {
			f.fail("the file ends without End, so it may be cut short")
		}
		f.notes = append(f.notes, "the file has no End, so it may be cut short")
	}
	if f.err != nil {
		return p, nil, f.err
	}
	if p, err = f.finish(); err != nil {
		return qp.Program{}, nil, err
	}
	return p, f.notes, nil
}

// parser fills a draft from the tokens.
type parser struct {
	lexer
	draft
	listed []int32 // scratch
}

func (p *parser) inSection() bool { return p.kind != heading && p.kind != endOfFile }

func (p *parser) readSection() {
	if p.within == minimize || p.within == maximize {
		p.readObjective()
	}
	for p.inSection() {
		switch p.within {
		case minimize, maximize:
			p.fail("expected + or -, or Subject To, found %v", p.token)
		case constraints:
			p.readConstraint()
		case bounds:
			p.readBound()
		case generals, binaries:
			p.readInteger()
		case end:
			p.fail("found %v after End", p.token)
		default:
			p.fail("%s are not supported", unsupported[p.within])
		}
	}
}

// expectColumn takes a variable, and returns its index.
func (p *parser) expectColumn() int32 {
	if p.kind != name {
		p.fail("expected a variable, found %v", p.token)
		return 0
	}
	j, err := p.column(p.text, p.within > constraints)
	if err != nil {
		p.fail("%w", err)
	}
	p.next()
	return j
}

func (p *parser) readInteger() {
	if j := p.expectColumn(); p.err == nil {
		p.columns[j].integer = true
		p.columns[j].binary = p.columns[j].binary || p.within == binaries
	}
	if p.kind == ',' {
		p.next()
	}
}
