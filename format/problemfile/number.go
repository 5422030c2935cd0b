package problemfile

import (
	"errors"
	"fmt"
	"math"
	"strings"

	"github.com/extragrad/extragrad/internal/fileio/text"
)

// A span says whether a number may be infinite, as a bound may.
type span bool

const (
	finite   span = false
	extended span = true
)

// number returns v, or the fallback if it is omitted.
func (v value) number(s span, fallback float64) float64 {
	if !v.given() {
		return fallback
	}
	x, err := s.convert(v.raw)
	if err != nil {
		v.fail("%w", err)
	}
	return x
}

// integer returns a whole number from low to high, or 0 if v is omitted.
func (v value) integer(low, high int) int {
	x := v.number(finite, 0)
	if v.given() && (x != math.Trunc(x) || x < float64(low) || x > float64(high)) {
		v.fail("want a whole number from %d to %d, not %s", low, high, describe(v.raw))
		return 0
	}
	return int(x)
}

// convert also takes a number in a string, since TOML has no "1/3" or "Inf".
func (s span) convert(raw any) (x float64, err error) {
	switch raw := raw.(type) {
	case float64:
		x = raw
	case string:
		x, err = text.NumberOrInf(strings.TrimSpace(raw))
	default:
		err = fmt.Errorf("want a number, not %s", describe(raw))
	}
	switch {
	case math.IsNaN(x):
		return 0, errors.New("NaN is not a number")
	case math.IsInf(x, 0) && s == finite:
		return 0, fmt.Errorf("%v is not a finite number", x)
	}
	return x, err
}
