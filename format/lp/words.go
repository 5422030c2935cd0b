package lp

import "bytes"

// numberLength measures a decimal with its exponent, or a fraction of two. In "2e + 3x"
// the e is a name.
func numberLength(s []byte) int {
	n := decimalLength(s)
	if n < len(s) && s[n] == '/' && isDigit(s, n+1) {
		n += 1 + decimalLength(s[n+1:])
	}
	return n
}

func decimalLength(s []byte) (n int) {
	digits := func() {
		for isDigit(s, n) {
			n++
		}
	}
	if digits(); n < len(s) && s[n] == '.' {
		n++
		digits()
	}
	if n+1 < len(s) && s[n]|0x20 == 'e' {
		exponent := n + 1
		if s[exponent] == '+' || s[exponent] == '-' {
			exponent++
		}
		if isDigit(s, exponent) {
			n = exponent
			digits()
		}
	}
	return n
}

// longestIndex bounds the search for the bracket that closes an index.
const longestIndex = 255

// nameLength measures a name. An index in brackets, as in flow[a-b,2], may hold anything
// but spaces. A comma or semicolon at the end is no part of it.
func nameLength(s []byte) int {
	n := 1
scan:
	for ; n < len(s) && s[n] > ' '; n++ {
		switch s[n] {
		case '+', '-', '*', '^', '<', '=', '>', ':', ']':
			break scan
		case '[', '(':
			n += indexLength(s[n:min(len(s), n+longestIndex)])
		}
	}
	return max(1, len(bytes.TrimRight(s[:n], ",;")))
}

// indexLength returns the place of the bracket that closes the one at s[0], or 0.
func indexLength(s []byte) int {
	depth := 0
	for n, c := range s {
		switch {
		case c <= ' ' && s[n-1] != ',':
			return 0
		case c == '[' || c == '(':
			depth++
		case c == ']' || c == ')':
			if depth--; depth == 0 {
				return n
			}
		}
	}
	return 0
}
