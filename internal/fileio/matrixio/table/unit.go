package table

import (
	"bytes"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/extragrad/extragrad/internal/fileio/text"
)

const (
	percent  = "%"
	currency = `[A-Z]{0,2}\$|\p{Sc}`
	gap      = `[\s\p{Zs}]*`
)

var (
	unitBefore = regexp.MustCompile(`^([-+−(]?)` + gap + `(` + currency + `)` + gap + `(.+)$`)
	unitAfter  = regexp.MustCompile(`^(.+?)` + gap + `([%％]|` + currency + `)(\)?)$`)
)

// cutUnit takes the percent or currency sign off a cell. An amount may be written
// as accountants do, with brackets for a minus and a dash for zero.
func cutUnit(s []byte) (number []byte, unit string) {
	// The patterns are too slow for every cell of a large table.
	switch last := len(s) - 1; {
	case last < 1 || isDigit(s[last]) && (isDigit(s[0]) || s[0] == '-' && isDigit(s[1])):
		return s, ""
	case s[last] == '%' && isDigit(s[last-1]):
		return s[:last], percent
	case !slices.ContainsFunc(s, func(c byte) bool { return c == '%' || c == '$' || c >= utf8.RuneSelf }):
		return s, ""
	}
	if m := unitBefore.FindSubmatch(s); m != nil {
		number, unit = append(bytes.Clone(m[1]), m[3]...), string(m[2])
	} else if m := unitAfter.FindSubmatch(s); m != nil {
		number, unit = append(bytes.Clone(m[1]), m[3]...), strings.ReplaceAll(string(m[2]), "％", percent)
	} else {
		return s, ""
	}
	if string(number) == "-" && unit != percent {
		number[0] = '0'
	}
	return unbracket(number), unit
}

// unbracket turns (5) into -5.
func unbracket(s []byte) []byte {
	if last := len(s) - 1; last > 1 && s[0] == '(' && s[last] == ')' {
		return append([]byte("-"), s[1:last]...)
	}
	return s
}

func inUnit(x float64, unit string) float64 {
	if unit == percent {
		return x / 100
	}
	return x
}

// usesPoint reports whether a currency's countries write a decimal point, so that
// $1,250 has one reading.
func usesPoint(unit string) bool {
	return slices.Contains([]string{"$", "US$", "£", "¥", "￥", "₹", "₩"}, unit)
}

// units sees that the entries of a table are in one unit.
type units struct {
	unit, witness string // the first unit, and its cell

	// The first entry without a unit but zero, and the first that is also no share of 1.
	// Beside entries with one, they may be labels or pieces of thousands.
	bare, large string
}

func (u *units) add(row Row, cell Cell, unit string, x float64) error {
	where := func() string { return fmt.Sprintf("%s in row %d", text.Quote(cell.Text), row.Number) }
	switch {
	case unit == u.unit && unit != "":
	case unit != "" && u.unit != "":
		return fmt.Errorf("%s and %s are in different units", text.Quote(cell.Text), u.witness)
	case unit != "":
		u.unit, u.witness = unit, where()
	case u.large != "" || cell.Stored || math.IsInf(x, 0):
	case math.Abs(x) > 1:
		u.large = where()
	case x != 0 && u.bare == "":
		u.bare = where()
	}
	return nil
}

// check refuses a table in which only some entries have the unit.
func (u *units) check(asData string) error {
	other := u.large
	if other == "" && u.unit != percent {
		other = u.bare
	}
	if u.unit == "" || other == "" {
		return nil
	}
	return fmt.Errorf("%s has a unit, but %s has none; write them alike, or say with --labels which are labels: %s reads both as data", u.witness, other, asData)
}

func (u *units) notes() []string {
	if u.unit != percent {
		return nil
	}
	return []string{"percentages were divided by 100, such as " + u.witness}
}
