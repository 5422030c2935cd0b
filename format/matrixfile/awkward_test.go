package matrixfile_test

import (
	"math/rand/v2"
	"strings"
	"testing"
)

// Small tables of awkward cells reach far more of the rules for labels than random bytes do.
func TestAwkwardTablesAreReadOrRefused(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 4))
	for range 2000 {
		delimiter, width := pick(r, ",", ";", " ", "  ", "\t"), 1+r.IntN(5)
		var file strings.Builder
		for range 1 + r.IntN(5) {
			words := r.IntN(4)
			for j := range width + pick(r, 0, 0, 0, 0, 1, -1) {
				if j < words || r.IntN(12) == 0 {
					file.WriteString(pick(r, "", "", "a", "b", "plan", "plan 1", "No.", "Total", "min", "move", "=", "-", "$", "(1)", `""`, `"7"`, "1e3 *"))
				} else {
					file.WriteString(pick(r, "0", "1", "2", "3", "10", "-1", "0.5", "5%"))
				}
				file.WriteString(delimiter)
			}
			file.WriteString(pick(r, "\n", "\n", "\n", "\n\n"))
		}
		checkReading(t, []byte(file.String()), "csv", options{Labels: pick(r, "", "", "", "both", "rows", "columns")})
	}
}
