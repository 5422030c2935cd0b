package text

import (
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"
)

// Number parses a finite number: a decimal such as -.4, 1., 2e-3 or 1.0D3, or a
// fraction of two such as 1/3. A minus may be any Unicode minus or dash. NaN,
// infinities, hexadecimal, underscores and spaces are errors, which quote s.
func Number[S string | []byte](s S) (float64, error) {
	if x, ok := Decimal(s); ok {
		return x, nil
	}
	x, err := unusual(string(s))
	if err == nil && math.IsInf(x, 0) {
		return 0, fmt.Errorf("%s is not a finite number", Quote(s))
	}
	return x, err
}

// NumberOrInf is like [Number], but also accepts inf, infinity and ∞, with a
// sign and in any letter case.
func NumberOrInf[S string | []byte](s S) (float64, error) {
	if x, ok := Decimal(s); ok {
		return x, nil
	}
	return unusual(string(s))
}

// Int parses a whole number, which may be written as 12, 12.000 or 1.2e1.
func Int[S string | []byte](s S) (int, error) {
	x, err := Number(s)
	switch {
	case err != nil || x != math.Trunc(x):
		return 0, fmt.Errorf("%s is not a whole number", Quote(s))
	case math.Abs(x) >= min(1<<53, math.MaxInt):
		return 0, fmt.Errorf("%s is too large", Quote(s))
	}
	return int(x), nil
}

// Decimal parses the usual spelling of a finite number, such as -1.5e3, and
// reports whether s is one. It is the fast path of [Number].
func Decimal[S string | []byte](s S) (float64, bool) {
	x, err := decimal(s)
	return x, err == nil
}

func decimal[S string | []byte](s S) (float64, error) {
	const exactDigits = 15 // a float64 holds every integer this long
	whole, integer := 0.0, len(s) <= exactDigits
	for i := range len(s) {
		switch c := s[i]; {
		case c-'0' <= 9:
			if integer {
				whole = 10*whole + float64(c-'0')
			}
		case c == '-' && i == 0 && len(s) > 1:
		case c == '.' || c == '-' || c == '+' || c == 'e' || c == 'E':
			integer = false
		default:
			return 0, strconv.ErrSyntax
		}
	}
	switch {
	case len(s) == 0:
		return 0, strconv.ErrSyntax
	case !integer:
		return strconv.ParseFloat(string(s), 64)
	case s[0] == '-':
		return -whole, nil
	}
	return whole, nil
}

// unusual parses the spellings that Decimal does not.
func unusual(s string) (float64, error) {
	plain := strings.Map(plainRune, s)
	switch strings.ToLower(plain) {
	case "inf", "+inf", "infinity", "+infinity", "∞", "+∞":
		return math.Inf(1), nil
	case "-inf", "-infinity", "-∞":
		return math.Inf(-1), nil
	}
	above, below, isFraction := strings.Cut(plain, "/")
	x, err := decimal(above)
	if isFraction && err == nil {
		var divisor float64
		if divisor, err = decimal(below); err == nil && divisor == 0 {
			return 0, fmt.Errorf("%s divides by zero", Quote(s))
		}
		x /= divisor
	}
	switch {
	case errors.Is(err, strconv.ErrSyntax):
		return 0, fmt.Errorf("%s is not a number", Quote(s))
	case err != nil || math.IsInf(x, 0):
		return 0, fmt.Errorf("%s is beyond the range of float64", Quote(s))
	}
	return x, nil
}

// plainRune undoes typography, and Fortran's D exponent.
func plainRune(r rune) rune {
	if '！' <= r && r <= '～' { // the full-width forms of East Asian keyboards
		r -= '！' - '!'
	}
	switch r {
	case '\u2212', '\u2010', '\u2011', '\u2012', '\u2013', '\u2014', '\ufe63':
		return '-'
	case '\u2044':
		return '/'
	case 'D', 'd':
		return 'e'
	}
	return r
}
