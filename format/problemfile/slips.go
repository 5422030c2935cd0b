package problemfile

import (
	"bytes"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/width"

	"github.com/extragrad/extragrad/internal/fileio/text"
)

const backslashAdvice = `in double quotes a backslash starts an escape; write the path with /, or put it in single quotes`

// lineSlips are tried in order on a line that is not TOML, once its comment is gone
// and each of its strings is "".
var lineSlips = []struct {
	pattern *regexp.Regexp
	advice  string
}{
	{regexp.MustCompile(`(^|\s)(//|/\*|%)|^\s*;`), "start a comment with #"},
	{regexp.MustCompile(`^[^"']*(""[^"']*)*["'][^"']*$`), "close the quotes on this line, or use three of them round several lines"},
	{regexp.MustCompile(`^\s*[\w".-]+\s*(:|==|<-)`), "write key = value"},
	{regexp.MustCompile(`^\s*\w+( +\w+)+\s*=`), "a key is one word; join its words with _"},
	{regexp.MustCompile(`=\s*$`), "the value must start on the line of its key"},
	{regexp.MustCompile(`=.*;\s*$|^\s*\]+\s*;`), "remove the semicolon"},
	{regexp.MustCompile(`=\s*(np\.array|numpy\.array|c|matrix)\(|=\s*[({][-+\d\s.(){}]*,|\[\s*\([-+\d\s.]*,`), "write an array in square brackets alone, such as [1, 2] or [[1, 2], [3, 4]]"},
	{regexp.MustCompile(`\[.*[\d\]]\s*;`), "write a matrix as rows in brackets, such as [[1, 2], [3, 4]]"},
	{regexp.MustCompile(`(^|[\[,])\s*[-+.\d]*\d\.?\s+[-+]?[.\d]|\]\s*\[|""\s+""`), "put a comma between the entries, and between the rows"},
	{regexp.MustCompile(`\d,0\d\d\b`), "write a number without commas between its thousands"},
	{regexp.MustCompile(`[\[,]\s*[-+] +[\d.]+\s*[,\]]`), "remove the space after the sign"},
	{regexp.MustCompile(`^\s*[a-zA-Z_]\w*\s+[\["]`), "write key = value"},
	{regexp.MustCompile(`,\s*,|\[\s*,`), "an entry is missing; write it, or remove the extra comma"},
	{regexp.MustCompile(`^[^\[{]*=\s*[-+]?\d+,\d+\s*$`), "write a decimal point, or put several numbers in square brackets"},
	{regexp.MustCompile(`^[^\[{]*=\s*(""|[-+.\d]+)\s*,\s*$`), "remove the comma"},
	{regexp.MustCompile(`^[^\[{]*=\s*(""|[-+.\d]+)\s*[,;]?\s+\w+\s*=`), "give each key a line of its own"},
	{regexp.MustCompile(`^[^\[{]*=\s*(""|[-+.\d]+)\s*,`), "put several values in square brackets"},
	{regexp.MustCompile(`\{[^=}]*:`), "write key = value, in braces too"},
}

var (
	quotedText = regexp.MustCompile(`"(\\.|[^"\\])*"|'[^']*'`)
	validValue = regexp.MustCompile(`^(""|true|false|[-+]?(inf|nan|(0|[1-9][\d_]*)(\.\d[\d_]*)?([eE][-+]?\d+)?))?$`)
	arithmetic = regexp.MustCompile(`^([-+*/^().\d\s$]|pi|sqrt|exp|log)+$`)
	keyOfValue = regexp.MustCompile(`^\s*[\w".-]+\s*=`)
)

// advice says what to type instead of the fault of syntax at an offset, or is "".
func advice(data []byte, offset int) string {
	const longest = 4 << 10 // bytes on each side of the fault
	if len(bytes.TrimSpace(data[offset:])) == 0 && bytes.Count(data, []byte("[")) > bytes.Count(data, []byte("]")) {
		return "a bracket is never closed; add ]"
	}
	start, end := bytes.LastIndexByte(data[:offset], '\n')+1, offset+lineLength(data[offset:])
	if offset-start > longest { // Start at an entry of the long array.
		start = bytes.LastIndexAny(data[:offset], ",[") + 1
	}
	line := string(data[max(start, offset-longest):min(end, offset+longest)])
	if quoted := quotedText.FindAllString(line, -1); hasBadEscape(quoted) || strings.HasSuffix(strings.TrimSpace(line), `\"`) {
		return backslashAdvice
	}
	line, _, _ = strings.Cut(quotedText.ReplaceAllString(line, `""`), "#")
	for _, slip := range lineSlips {
		if slip.pattern.MatchString(line) {
			return slip.advice
		}
	}
	if advice := adviceOnValues(line); advice != "" {
		return advice
	}
	return adviceOnJoin(data[:start], line)
}

func hasBadEscape(quoted []string) bool {
	for _, s := range quoted {
		if _, err := strconv.Unquote(s); err != nil && s[0] == '"' && strings.Contains(s, `\`) {
			return true
		}
	}
	return false
}

// adviceOnValues looks at the first value on a line that TOML does not take.
func adviceOnValues(line string) string {
	key := keyOfValue.FindString(line)
	rest := strings.TrimSpace(line[len(key):])
	values := []string{rest}
	switch {
	case key == "" && strings.HasPrefix(rest, "[") && !strings.Contains(rest, ","): // a header
		return ""
	case key == "" && !strings.ContainsAny(rest, ",]"):
		return ""
	case key == "" || strings.IndexAny(rest, "[{") == 0:
		values = strings.FieldsFunc(rest, func(r rune) bool { return strings.ContainsRune("[]{},", r) })
	}
	for _, value := range values {
		if strings.Contains(rest, "{") {
			value = value[len(keyOfValue.FindString(value)):]
		}
		if value = strings.TrimSpace(value); !validValue.MatchString(value) && !strings.Contains(value, `"`) {
			return adviceOnValue(value, value != rest)
		}
	}
	return ""
}

func adviceOnValue(value string, inArray bool) string {
	percent, isPercent := strings.CutSuffix(value, "%")
	x, err := text.NumberOrInf(percent)
	switch {
	case err != nil && strings.Trim(value, "+-.0123456789") == "":
		return text.Quote(value) + " is not a number"
	case err != nil && inArray && arithmetic.MatchString(value): // Quotes would make it no number.
		return fmt.Sprintf("write the value of %.80s as a plain number", value)
	case err != nil && strings.Contains(value, `\`):
		return fmt.Sprintf("put the path in single quotes: '%.80s'", value)
	case err != nil || strings.Contains(value, "/"):
		return fmt.Sprintf(`put the value in quotes: "%.80s"`, value)
	case math.IsInf(x, 0):
		return fmt.Sprintf(`write %s, or put the value in quotes: "%s"`, strings.TrimPrefix(strings.ToLower(fmt.Sprint(x)), "+"), value)
	case isPercent:
		return fmt.Sprintf("write %.15g in place of %.80s", x/100, value)
	}
	return fmt.Sprintf("write %v in place of %.80s", x, value)
}

// adviceOnCharacter is for what a word processor or another keyboard has typed.
func adviceOnCharacter(r rune) string {
	plain := width.Narrow.String(string(r))
	switch {
	case unicode.IsSpace(r):
		plain = "a plain space"
	case unicode.Is(unicode.Quotation_Mark, r):
		plain = "a plain quote"
	case unicode.Is(unicode.Dash, r):
		plain = "a plain -"
	case r == '∞':
		plain = "inf"
	case plain[0] >= utf8.RuneSelf:
		return "put the key or value in quotes, or write a number in plain digits"
	}
	return "type " + plain + " in its place"
}

// adviceOnJoin is for a line that is sound, but does not follow on from those before.
func adviceOnJoin(before []byte, line string) string {
	switch open := bytes.Count(before, []byte("[")) > bytes.Count(before, []byte("]")); {
	case open && (keyOfValue.MatchString(line) || regexp.MustCompile(`^\s*\[+[a-zA-Z]`).MatchString(line)):
		return "a bracket above is never closed; add ]"
	case !open && strings.Count(line, "]") > strings.Count(line, "["):
		return "remove the extra ], or add its ["
	case open:
		return "put a comma at the end of the line above"
	}
	return ""
}
