package xlsx

import (
	"bytes"
	"regexp"
	"strconv"
	"unicode/utf16"
)

// escapes matches a run of _xHHHH_, by which text holds the UTF-16 units that XML cannot.
var escapes = regexp.MustCompile(`(_x[0-9A-Fa-f]{4}_)+`)

// unescape returns text as its cell shows it, without padding.
func unescape(s []byte) []byte {
	const length = len("_xHHHH_")
	if bytes.Contains(s, []byte("_x")) {
		s = escapes.ReplaceAllFunc(s, func(run []byte) []byte {
			var units []uint16
			for ; len(run) > 0; run = run[length:] {
				unit, _ := strconv.ParseUint(string(run[2:length-1]), 16, 16) // The pattern has checked it.
				units = append(units, uint16(unit))
			}
			return []byte(string(utf16.Decode(units)))
		})
		s = bytes.ReplaceAll(s, []byte("\r\n"), []byte("\n"))
	}
	return bytes.TrimSpace(s)
}
