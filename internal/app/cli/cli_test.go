package cli

import (
	"errors"
	"strings"
	"testing"
	"time"

	"github.com/extragrad/extragrad"
	"github.com/extragrad/extragrad/format/matrixfile"
)

// The command as a whole is tested in cmd/extragrad. These are the cases that no
// command line reaches quickly.

func TestPanicIsOneLine(t *testing.T) {
	var stdout, stderr strings.Builder
	code := Run(t.Context(), []string{"solve", "game.csv"}, Environment{Stdout: &stdout, Stderr: &stderr,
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

func TestLongHistoryIsThinnedEvenly(t *testing.T) {
	var h history
	for i := range 2*longestHistory + 1 {
		h.observe(extragrad.Progress{Iterations: i}, time.Duration(i))
	}
	if len(h.samples) != longestHistory/2+1 {
		t.Fatalf("%d samples are kept", len(h.samples))
	}
	for i, s := range h.samples {
		if s.iterations != 4*i {
			t.Fatalf("sample %d is of iteration %d", i, s.iterations)
		}
	}
}

func TestList(t *testing.T) {
	for want, got := range map[string]string{
		"1, 0":                         list(nil, []float64{1, 0}),
		"up 1, #7 0":                   list([]string{"up", "7"}, []float64{1, 0}),
		"all 7 are zero":               list(nil, make([]float64, 7)),
		"#2 5, #7 1; the other 5 zero": list(nil, []float64{0, 5, 0, 0, 0, 0, 1}),
		"#7 -7, #6 6, #5 5, #4 4, #3 3, #2 2, ... (the largest; 7 of 7 nonzero)": list(nil, []float64{1, 2, 3, 4, 5, 6, -7}),
	} {
		if got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
