package problemfile

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/extragrad/extragrad/internal/fileio/text"
)

// A document keeps the first fault found in it. After a fault its values read as
// zero, so the code for each kind need not test every step.
type document struct {
	data []byte
	open Opener
	err  error

	notes []string // on the matrix files
}

// A value is a part of a document. Its raw is nil if the file omits it.
type value struct {
	raw   any
	place *place
	doc   *document
}

// A table holds values under their keywords, omitted ones included.
type table map[string]value

func parse(data []byte, open Opener) (value, error) {
	if err := checkLimits(data); err != nil {
		return value{}, err
	}
	top, err := buildTree(data)
	return value{top, &place{offset: -1}, &document{data: data, open: open}}, err
}

func (v value) given() bool { return v.raw != nil && v.doc.err == nil }

// at returns a part of v that has no place in the file but v's.
func (v value) at(step, raw any) value { return v.member(step, member{raw, v.place.offset}) }

func (v value) member(step any, m member) value {
	return value{m.raw, &place{v.place, step, m.offset}, v.doc}
}

func (v value) fail(format string, args ...any) {
	if v.doc.err != nil {
		return
	}
	v.doc.err = fmt.Errorf(format, args...)
	if v.place.parent != nil {
		v.doc.err = text.Errorf(lineAt(v.doc.data, v.place.offset), 0, "%s: %w", v.place, v.doc.err)
	}
}

func (v value) required() value {
	if v.raw == nil {
		v.fail("this key is required")
	}
	return v
}

// as returns v if it has the type T, which want describes.
func as[T any](v value, want string) T {
	typed, ok := v.raw.(T)
	if !ok && v.given() {
		v.fail("want %s, not %s", want, describe(v.raw))
	}
	return typed
}

func describe(raw any) string {
	switch raw := raw.(type) {
	case *branch:
		return "a table"
	case []*branch:
		return "an array of tables"
	case []any:
		return "an array"
	case string:
		return text.Quote(raw)
	}
	return fmt.Sprint(raw)
}

func (v value) members() map[string]member {
	if t := as[*branch](v, "a table"); t != nil {
		return t.members
	}
	return nil
}

// entries returns the values of a table under the file's own keys, and those keys in order.
func (v value) entries() (t table, keys []string) {
	t = table{}
	for key, m := range v.members() {
		t[key] = v.member(key, m)
	}
	return t, slices.Sorted(maps.Keys(t))
}

// lookup returns the value of one keyword, whatever else the table holds.
func (v value) lookup(keyword string) value {
	found := v.at(keyword, nil)
	for key, m := range v.members() {
		if !spells(key, keyword) {
			continue
		}
		if found.raw != nil {
			v.at(keyword, nil).fail("given twice, in different spellings")
		}
		found = v.member(key, m)
	}
	return found
}

// table reads a table that may hold the given keywords and no others.
func (v value) table(keywords ...string) table {
	entries, keys := v.entries()
	for _, key := range keys {
		if spelled(key, keywords) == "" {
			entries[key].fail("unknown key; the keys here are %s", strings.Join(keywords, ", "))
		}
	}
	t := table{}
	for _, keyword := range keywords {
		t[keyword] = v.lookup(keyword)
	}
	return t
}

// list returns the members of an array of tables.
func (v value) list() []value {
	var members []value
	if headed, ok := v.raw.([]*branch); ok {
		for i, t := range headed {
			members = append(members, v.member(i+1, member{t, t.offset}))
		}
		return members
	}
	for i, raw := range v.items("an array of tables, each headed [[in double brackets]]") {
		members = append(members, v.at(i+1, raw))
	}
	return members
}

func (v value) text() string { return as[string](v, "a string") }

// keyword returns which of the given words v is.
func (v value) keyword(words []string) string {
	word := spelled(v.text(), words)
	if word == "" {
		if v.raw == nil {
			v.fail("this key is required; it is one of %s", strings.Join(words, ", "))
		}
		v.fail("%s is not one of %s", describe(v.raw), strings.Join(words, ", "))
	}
	return word
}

// spells ignores letter case, and how the words of a keyword are joined.
func spells(word, keyword string) bool {
	unjoin := func(r rune) rune {
		if r == '-' || r == '_' || r == ' ' {
			return -1
		}
		return r
	}
	return strings.EqualFold(strings.Map(unjoin, word), strings.Map(unjoin, keyword))
}

// spelled returns the keyword that word spells, or "".
func spelled(word string, keywords []string) string {
	for _, keyword := range keywords {
		if spells(word, keyword) {
			return keyword
		}
	}
	return ""
}
