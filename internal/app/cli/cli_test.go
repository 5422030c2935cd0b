package cli

import (
	"errors"
	"strings"
	"testing"

	"github.com/extragrad/extragrad/format/matrixfile"
)

// The command as a whole is tested in cmd/extragrad. These are the cases that no
// command line reaches quickly.

func TestPanicIsOneLine(t *testing.T) {
	var stdout, stderr strings.Builder
	code := Run(t.Context(), []string{"solve", "examples/penalty.csv"}, Environment{Stdout: &stdout, Stderr: &stderr,
		OpenMatrix: func(string, matrixfile.Options) (*matrixfile.Table, error) { panic("broken") }})
	if code != 1 || strings.Count(stderr.String(), "\n") != 1 || !strings.Contains(stderr.String(), "broken") {
		t.Errorf("exit code %d after %q", code, &stderr)
	}
}

type fullDisk struct{}

func (fullDisk) Write([]byte) (int, error) { return 0, errors.New("the disk is full") }

func TestLostOutputIsAnError(t *testing.T) {
	for _, line := range []string{"solve --example lcp", "solve --example lcp --json", "example", "example lcp"} {
		var stderr strings.Builder
		if code := Run(t.Context(), strings.Fields(line), Environment{Stdout: fullDisk{}, Stderr: &stderr}); code != 1 {
			t.Errorf("%s: exit code %d after %q", line, code, &stderr)
		}
	}
}
