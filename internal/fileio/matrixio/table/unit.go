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
	unitBefore = regexp.MustCompile(`^([-+−(]?)` + gap + `(%|` + currency + `)` + gap + `(.+)$`)
	unitAfter  = regexp.MustCompile(`^(.+?)` + gap + `([%％]|` + currency + `)(\)?)$`)
)

// currencyWord matches a currency that has letters for a sign.
var currencyWord = regexp.MustCompile(`^(USD|EUR|GBP|JPY|CNY|RMB|CHF|CAD|AUD|NZD|INR|BRL|MXN|RUB|PLN|CZK|HUF|SEK|NOK|DKK|` +
	`kr\.?|zł|Kč|Ft|lei|TL|Rs\.?|Rp|RM|руб\.?|р\.|грн\.?|円|元|원)$`)

// amount matches a number with a word before or after it.
var amount = regexp.MustCompile(`^[-(]?(?:(\pL+\.?)` + gap + `[-(]?\d[\d.,'’\p{Zs}]*|\d[\d.,'’\p{Zs}]*(\pL+\.?))\)?$`)

// unitInWords finds the word in a row that ends in two cells such as "CHF 3;CHF 1", and
// its delimiter. Spaces would cut that row into a label and a number.
func unitInWords(l line) (word string, delimiter byte) {
	const longest = 64 << 10
	if spaced, _ := fitOf(l.text, ' '); spaced >= fitLabelled || len(l.text) > longest {
		return "", 0
	}
	for _, delimiter := range []byte("\t;|,") {
		cells, _ := split(nil, l.text, delimiter)
		if cells = trim(0, cells).Cells; len(cells) < 2 {
			continue
		}
		a, b := amount.FindSubmatch(cells[len(cells)-2].Text), amount.FindSubmatch(cells[len(cells)-1].Text)
		if a != nil && b != nil && slices.EqualFunc(a[1:], b[1:], bytes.Equal) {
			return string(a[1]) + string(a[2]), delimiter
		}
	}
	return "", 0
}

// cutUnit takes the percent or currency sign off a cell. An amount may be written
// as accountants do, with brackets for a minus and a dash for zero.
func cutUnit(cell Cell) (number []byte, unit string) {
	s := cell.Text
	if word := []byte(cell.currency); len(word) > 0 && bytes.Contains(s, word) {
		const anyCurrency = "¤"
		if number, unit = cutUnit(Cell{Text: bytes.Replace(s, word, []byte(anyCurrency), 1)}); unit == anyCurrency {
			return number, cell.currency
		}
	}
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
