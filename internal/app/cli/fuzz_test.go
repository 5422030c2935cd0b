package cli

import (
	"encoding/json"
	"slices"
	"strings"
	"testing"

	"github.com/extragrad/extragrad/internal/fileio/text"
)

// FuzzSolve takes a file all the way from its reader to the printed answer.
func FuzzSolve(f *testing.F) {
	formats := []string{"csv", "efg", "mps", "qps", "nfg"}
	for _, e := range examples {
		if i := slices.Index(formats, text.Format(e.file)); i >= 0 {
			content, _ := exampleFiles.ReadFile(exampleFolder + e.file)
			f.Add(uint8(i), string(content), i%2 == 0)
		}
	}
	f.Add(uint8(len(formats)-1), `NFG 1 R "" { "A" "B" } { 2 2 } 1 -1 -1 1 -1 1 2 -2`, false)
	f.Fuzz(func(t *testing.T, format uint8, content string, asJSON bool) {
		args := []string{"solve", "--format", formats[int(format)%len(formats)], "--max-iter", "50", "--threads", "1"}
		if asJSON {
			args = append(args, "--json")
		}
		var stdout, stderr strings.Builder
		code := exitCode(Run(t.Context(), args, Environment{Stdin: strings.NewReader(content), Stdout: &stdout, Stderr: &stderr}))
		answered := stdout.Len() > 0 && (!asJSON || json.Valid([]byte(stdout.String())))
		if code == exitUsage || answered == (code == exitBadInput) || strings.HasPrefix(stderr.String(), "extragrad: internal error") {
			t.Errorf("%v after %q and %q", code, &stdout, &stderr)
		}
	})
}
