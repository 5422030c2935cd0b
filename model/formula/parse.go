package formula

import (
	"errors"
	"fmt"
	"maps"
	"strconv"

	"github.com/extragrad/extragrad/internal/fileio/text"
)

// parser translates a formula into a program by recursive descent:
//
//	sum     = product {("+" | "-") product}
//	product = factor {("*" | "/") factor}
//	factor  = ("+" | "-") factor | operand ["^" factor]
//	operand = number | name | name "(" sum {"," sum} ")" | "(" sum ")"
//
// After the first error every token is the end, so the descent unwinds by itself.
type parser struct {
	source string
	names  scope
	token  token
	depth  int
	code   program
	err    error
}

// parse compiles a formula. Its error begins with the position of the fault.
func parse(source string, names scope) (program, error) {
	p := parser{source: source, names: names, token: scan(source, 0)}
	if p.token.kind == endToken {
		return nil, errors.New("the formula is empty")
	}
	p.sum()
	if p.token.kind != endToken {
		p.unexpected("an operator")
	}
	return p.code, p.err
}

func (p *parser) sum() {
	p.product()
	for p.token.kind == '+' || p.token.kind == '-' {
		op := opcode(p.next().kind)
		p.product()
		p.emit(instruction{op: op})
	}
}

func (p *parser) product() {
	p.factor()
	for p.token.kind == '*' || p.token.kind == '/' {
		op := opcode(p.next().kind)
		p.factor()
		p.emit(instruction{op: op})
	}
}

// factor lies on every cycle of the grammar, so it alone limits the depth.
func (p *parser) factor() {
	if p.depth > text.MaxDepth {
		p.fail(p.token, "the formula is nested more than %d deep", text.MaxDepth)
		return
	}
	p.depth++
	switch {
	case p.accept('+'):
		p.factor()
	case p.accept('-'):
		p.factor()
		p.emit(instruction{op: negate})
	default:
		p.operand()
		if p.accept('^') {
			p.factor()
			p.emit(instruction{op: raise})
		}
	}
	p.depth--
}

func (p *parser) operand() {
	switch p.token.kind {
	case numberToken:
		p.number(p.next())
	case nameToken:
		if name := p.next(); p.token.kind == '(' {
			p.call(name)
		} else {
			p.value(name)
		}
	case '(':
		open := p.next()
		p.sum()
		p.close(open)
	default:
		p.unexpected("a number, a name or a parenthesis")
	}
}

func (p *parser) number(t token) {
	value, err := strconv.ParseFloat(p.text(t), 64)
	if err != nil {
		p.fail(t, "the number %s is too large", p.quote(t))
	}
	p.emit(instruction{op: pushConstant, value: value})
}

func (p *parser) value(name token) {
	if push, ok := p.names[p.text(name)]; ok {
		p.emit(push)
	} else if _, ok := functions[p.text(name)]; ok {
		p.fail(name, "%s is a function, and needs parentheses after it", p.quote(name))
	} else {
		p.fail(name, "unknown name %s%s", p.quote(name), suggestion(p.text(name), maps.Keys(p.names)))
	}
}

func (p *parser) call(name token) {
	f, ok := functions[p.text(name)]
	if !ok {
		p.notFunction(name)
		return
	}
	open, count := p.next(), 1
	p.sum()
	for ; p.accept(','); count++ {
		p.sum()
		p.emit(instruction{op: call, function: f}) // Folds a long min or max as it goes.
	}
	p.close(open)
	if wanted, ok := f.takes(count); !ok {
		p.fail(name, "%s takes %s, not %d", p.text(name), wanted, count)
	}
	if count == 1 {
		p.emit(instruction{op: call, function: f})
	}
}

func (p *parser) notFunction(name token) {
	if _, ok := p.names[p.text(name)]; ok {
		p.fail(name, "%s is not a function; to multiply, write * after it", p.quote(name))
		return
	}
	p.fail(name, "unknown function %s%s", p.quote(name), suggestion(p.text(name), maps.Keys(functions)))
}

func (p *parser) close(open token) {
	if p.token.kind == endToken {
		p.fail(open, "this parenthesis is never closed")
	} else if !p.accept(')') {
		p.unexpected("an operator or a closing parenthesis")
	}
}

func (p *parser) unexpected(wanted string) {
	found, hint := p.quote(p.token), ""
	switch p.token.kind {
	case endToken:
		found = "the end"
	case numberToken, nameToken, '(':
		hint = "; to multiply, write *"
	case '=', '<', '>':
		hint = "; write one side minus the other, and put limits on a variable in its bounds"
	case ',':
		hint = "; decimals are written with a point"
	}
	p.fail(p.token, "expected %s, found %s%s", wanted, found, hint)
}

func (p *parser) fail(at token, format string, args ...any) {
	if p.err == nil {
		p.err = fmt.Errorf("%s of the formula: %s", position(p.source, at.start), fmt.Sprintf(format, args...))
	}
	p.token = scan(p.source, len(p.source))
}

// next returns the current token and moves on.
func (p *parser) next() token {
	t := p.token
	p.token = scan(p.source, t.end)
	return t
}

func (p *parser) accept(kind rune) bool {
	found := p.token.kind == kind
	if found {
		p.next()
	}
	return found
}

func (p *parser) emit(in instruction) { p.code = append(p.code, in) }

func (p *parser) text(t token) string { return p.source[t.start:t.end] }

func (p *parser) quote(t token) string { return text.Quote(p.text(t)) }
