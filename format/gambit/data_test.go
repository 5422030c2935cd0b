package gambit_test

import (
	"bytes"
	"context"
	"math"
	"os"
	"path"
	"strings"
	"testing"

	"github.com/extragrad/extragrad"
	"github.com/extragrad/extragrad/format/gambit"
	"github.com/extragrad/extragrad/internal/testkit/dataset"
)

// solve reads a game of the given format, "nfg" or "efg", and returns its value.
func solve(ctx context.Context, format string, content []byte, settings extragrad.Settings) (float64, extragrad.Result, error) {
	if format == "nfg" {
		g, err := gambit.ReadNFG(bytes.NewReader(content))
		if err != nil {
			return 0, extragrad.Result{}, err
		}
		s, err := g.Solve(ctx, settings)
		return s.Value, s.Result, err
	}
	g, err := gambit.ReadEFG(bytes.NewReader(content))
	if err != nil {
		return 0, extragrad.Result{}, err
	}
	s, err := g.Solve(ctx, settings)
	return s.Value, s.Result, err
}

func readFile(t testing.TB, name string) []byte {
	t.Helper()
	content, err := os.ReadFile(name)
	if err != nil {
		t.Fatal(err)
	}
	return content
}

func TestPublicGames(t *testing.T) {
	for _, a := range dataset.Answers(t, "games") {
		t.Run(path.Base(a.Name), func(t *testing.T) {
			value, result, err := solve(t.Context(), a.Kind, readFile(t, a.Path), extragrad.Settings{Tolerance: 1e-8})
			if reason, refused := strings.CutPrefix(a.Status, "refuse:"); refused {
				if reason = strings.Replace(reason, "-recall", " recall", 1); err == nil || !strings.Contains(err.Error(), reason) {
					t.Fatalf("error %v, want the reason %q", err, reason)
				}
				return
			}
			if err != nil || result.Status != extragrad.Solved || math.Abs(value-a.Values[0]) > 1e-7 {
				t.Fatalf("%v with value %v, want %v; error %v", result.Status, value, a.Values[0], err)
			}
			t.Logf("%d iterations, %d evaluations", result.Iterations, result.Evaluations)
		})
	}
}

func BenchmarkLeducPoker(b *testing.B) {
	for _, a := range dataset.Answers(b, "games") {
		if !strings.Contains(a.Name, "leduc") {
			continue
		}
		content := readFile(b, a.Path)
		for b.Loop() {
			_, result, err := solve(b.Context(), a.Kind, content, extragrad.Settings{Tolerance: 1e-8})
			if err != nil || result.Status != extragrad.Solved {
				b.Fatal(result.Status, err)
			}
			b.ReportMetric(float64(result.Iterations), "iterations")
		}
	}
}
