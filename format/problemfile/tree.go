package problemfile

import (
	"cmp"
	"errors"
	"fmt"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/pelletier/go-toml/v2/unstable"

	"github.com/extragrad/extragrad/internal/fileio/text"
)

// A branch is a TOML table. A member's raw is a *branch, a []*branch for an array
// of tables, a []any, a float64, a string or a literal.
type branch struct {
	members map[string]member
	offset  int  // in the file, of the key that first names it
	defined bool // by a header or by braces, and not just by a dotted key
}

type member struct {
	raw    any
	offset int
}

// A literal is a boolean or a date. No key takes one.
type literal string

// builder makes a tree from the library's parser. The library's own decoder takes
// quadratic time in the keys of a table, and forgets their lines.
type builder struct {
	parser unstable.Parser
	err    error
}

func buildTree(data []byte) (*branch, error) {
	var b builder
	top := &branch{}
	current := top
	for b.parser.Reset(data); b.err == nil && b.parser.NextExpression(); {
		if expression := b.parser.Expression(); expression.Kind == unstable.KeyValue {
			b.assign(current, expression)
		} else {
			current = b.header(top, expression)
		}
	}
	err := b.parser.Error()
	if syntax, ok := errors.AsType[*unstable.ParserError](err); ok {
		// A highlight is a slice of the data, unless the data ended too soon.
		offset := len(data)
		if len(syntax.Highlight) > 0 {
			offset = int(b.parser.Range(syntax.Highlight).Offset)
		}
		if r, _ := utf8.DecodeRune(data[offset:]); r >= utf8.RuneSelf && r != utf8.RuneError {
			syntax.Message = fmt.Sprintf("%#U must be in a string; %s", r, adviceOnCharacter(r))
		} else {
			syntax.Message = cmp.Or(advice(data, offset), syntax.Message)
		}
		err = text.Errorf(lineAt(data, offset), 0, "not valid TOML: %.200s", syntax.Message)
	}
	return top, errors.Join(b.err, err)
}

func (b *builder) fail(node *unstable.Node, complaint string) {
	if b.err == nil {
		b.err = text.Errorf(lineAt(b.parser.Data(), int(node.Raw.Offset)), 0, "not valid TOML: %s %s", text.Quote(node.Data), complaint)
	}
}

func (t *branch) set(key *unstable.Node, raw any) {
	if t.members == nil {
		t.members = map[string]member{}
	}
	t.members[string(key.Data)] = member{raw, int(key.Raw.Offset)}
}

// descend follows a dotted key up to its last part, and returns that.
func (b *builder) descend(t *branch, expression *unstable.Node) (*branch, *unstable.Node) {
	keys := expression.Key()
	for keys.Next() && !keys.IsLast() {
		t = b.child(t, keys.Node())
	}
	return t, keys.Node()
}

// child returns the table under a key, or the latest of an array of them.
func (b *builder) child(t *branch, key *unstable.Node) *branch {
	switch raw := t.members[string(key.Data)].raw.(type) {
	case nil:
	case *branch:
		return raw
	case []*branch:
		return raw[len(raw)-1]
	default:
		b.fail(key, "is given twice")
	}
	child := &branch{offset: int(key.Raw.Offset)}
	t.set(key, child)
	return child
}

func (b *builder) header(top *branch, expression *unstable.Node) *branch {
	t, key := b.descend(top, expression)
	if expression.Kind == unstable.ArrayTable {
		old := t.members[string(key.Data)].raw
		list, ok := old.([]*branch)
		if !ok && old != nil {
			b.fail(key, "is given twice")
		}
		t.set(key, append(list, &branch{offset: int(key.Raw.Offset)}))
	}
	t = b.child(t, key)
	if t.defined {
		b.fail(key, fmt.Sprintf("is given twice; if it is one of a list, head each with [[%.40s]]", key.Data))
	}
	t.defined = true
	return t
}

func (b *builder) assign(t *branch, expression *unstable.Node) {
	t, key := b.descend(t, expression)
	if _, ok := t.members[string(key.Data)]; ok {
		b.fail(key, "is given twice")
	}
	t.set(key, b.value(expression.Value()))
}

func (b *builder) value(node *unstable.Node) any {
	switch node.Kind {
	case unstable.String:
		return string(node.Data)
	case unstable.Integer, unstable.Float:
		return b.number(node)
	case unstable.Array:
		var items []any
		for children := node.Children(); children.Next(); {
			items = append(items, b.value(children.Node()))
		}
		return items
	case unstable.InlineTable:
		t := &branch{offset: int(node.Raw.Offset), defined: true}
		for children := node.Children(); children.Next(); {
			b.assign(t, children.Node())
		}
		return t
	}
	return literal(node.Data)
}

func (b *builder) number(node *unstable.Node) float64 {
	spelling := strings.ReplaceAll(string(node.Data), "_", "")
	if strings.HasSuffix(spelling, "nan") {
		spelling = "nan"
	}
	x, err := strconv.ParseFloat(spelling, 64)
	if err == nil {
		return x
	}
	n, err := strconv.ParseInt(spelling, 0, 64) // 0x, 0o and 0b
	if err != nil {
		b.fail(node, "is not a number that float64 can hold")
	}
	return float64(n)
}
