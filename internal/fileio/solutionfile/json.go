package solutionfile

import (
	"bytes"
	"fmt"
	"math"
	"strconv"
	"unicode"
	"unicode/utf16"
)

// encoder writes JSON itself because encoding/json refuses numbers that are not
// finite and cannot keep the order of a list of fields.
type encoder struct {
	bytes.Buffer
	err error
}

func (e *encoder) value(v any) {
	switch v := v.(type) {
	case string:
		e.string(v)
	case bool:
		e.WriteString(strconv.FormatBool(v))
	case int:
		e.WriteString(strconv.Itoa(v))
	case float64:
		e.number(v)
	case []string:
		sequence(e, "[]", v, e.string)
	case []float64:
		sequence(e, "[]", v, e.number)
	case []Object:
		sequence(e, "[]", v, e.object)
	case Object:
		e.object(v)
	default:
		e.err = fmt.Errorf("solutionfile: a field cannot hold a %T", v)
	}
}

func (e *encoder) object(o Object) {
	sequence(e, "{}", o, func(f Field) {
		e.string(f.Name)
		e.WriteString(": ")
		e.value(f.Value)
	})
}

func sequence[T any](e *encoder, brackets string, items []T, write func(T)) {
	e.WriteByte(brackets[0])
	for i, item := range items {
		if i > 0 {
			e.WriteString(", ")
		}
		write(item)
	}
	e.WriteByte(brackets[1])
}

func (e *encoder) number(x float64) {
	if math.IsNaN(x) || math.IsInf(x, 0) {
		e.WriteString("null")
		return
	}
	e.Write(appendNumber(e.AvailableBuffer(), x))
}

// string escapes more than JSON requires, so that a label cannot steer a terminal.
func (e *encoder) string(s string) {
	e.WriteByte('"')
	for _, r := range s {
		switch {
		case r == '"' || r == '\\':
			e.WriteByte('\\')
			e.WriteRune(r)
		case unicode.IsGraphic(r):
			e.WriteRune(r)
		default:
			for _, unit := range utf16.AppendRune(nil, r) {
				fmt.Fprintf(e, `\u%04x`, unit)
			}
		}
	}
	e.WriteByte('"')
}
