package qp_test

import (
	"errors"
	"io"
	"path"
	"slices"
	"strings"
	"testing"

	"github.com/extragrad/extragrad"
	"github.com/extragrad/extragrad/format/lp"
	"github.com/extragrad/extragrad/format/mps"
	"github.com/extragrad/extragrad/internal/fileio/text"
	"github.com/extragrad/extragrad/internal/testkit/dataset"
	"github.com/extragrad/extragrad/internal/testkit/testproblem"
	"github.com/extragrad/extragrad/method"
	"github.com/extragrad/extragrad/model/qp"
)

func publicPrograms(t testing.TB) []dataset.Answer {
	return slices.Concat(dataset.Answers(t, "lp"), dataset.Answers(t, "qp"))
}

func open(t testing.TB, name string) qp.Program {
	t.Helper()
	file, err := text.Open(name)
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	read := mps.ReadWithNotes
	if text.Format(name) == "lp" {
		read = lp.Read
	}
	p, _, err := read(file)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

// decide solves a public program and reports whether it got its status. A wrong
// verdict or value fails the test.
func decide(t *testing.T, answer dataset.Answer, settings extragrad.Settings) bool {
	t.Helper()
	want := map[string]extragrad.Status{
		"optimal": extragrad.Solved, "integer": extragrad.Solved,
		"infeasible": extragrad.Infeasible, "unbounded": extragrad.Unbounded,
	}[answer.Status]
	p := open(t, answer.Path)
	if _, err := p.Check(p.Cost); errors.Is(err, qp.ErrInteger) != (answer.Status == "integer") {
		t.Fatal(answer.Name, err)
	}
	p.Integer = nil
	s := solve(t, p, settings)
	t.Logf("%s: %v after %d iterations", answer.Name, s.Status, s.Iterations)
	if s.Status != want && s.Status != extragrad.IterationLimit {
		t.Errorf("%s is %s", answer.Name, answer.Status)
	}
	if s.Status == extragrad.Solved {
		verifyValue(t, s.Value, answer.Values[0])
	}
	return s.Status == want
}

func TestPublicPrograms(t *testing.T) {
	if testing.Short() {
		t.Skip("slow under the race detector")
	}
	for _, answer := range publicPrograms(t) {
		if !decide(t, answer, extragrad.Settings{MaxIterations: 20_000}) {
			t.Errorf("%s was not decided", answer.Name)
		}
	}
}

func TestHardPrograms(t *testing.T) {
	if testing.Short() {
		t.Skip("slow under the race detector")
	}
	for _, answer := range dataset.Hard(t) {
		if slices.Contains([]string{"mps", "qps", "lp"}, text.Format(answer.Path)) && !decide(t, answer, extragrad.Settings{MaxIterations: 5000, Threads: 1}) {
			t.Errorf("%s was not decided", answer.Name)
		}
	}
}

func TestPublicProgramsByPrimalDualAlone(t *testing.T) {
	if testing.Short() {
		t.Skip("takes two million iterations")
	}
	hard := []string{"forplan", "pilot4", "klein1", "gas11", "qforplan"}
	for _, answer := range publicPrograms(t) {
		name, _, _ := strings.Cut(path.Base(strings.ToLower(answer.Name)), ".")
		settings := extragrad.Settings{Method: method.PrimalDual{}, MaxIterations: 600_000, Threads: 1}
		if slices.Contains(hard, name) {
			settings.MaxIterations = 20_000
		}
		if !decide(t, answer, settings) && !slices.Contains(hard, name) {
			t.Errorf("%s was not decided", answer.Name)
		}
	}
}

func BenchmarkPublicPrograms(b *testing.B) {
	for _, answer := range publicPrograms(b) {
		b.Run(answer.Name, func(b *testing.B) {
			p := open(b, answer.Path)
			p.Integer = nil
			for b.Loop() {
				s, err := p.Solve(b.Context(), extragrad.Settings{MaxIterations: 2_000_000})
				if err != nil {
					b.Fatal(err)
				}
				b.ReportMetric(float64(s.Iterations), "iterations")
				b.ReportMetric(s.Accuracy*1e6, "accuracy/1e-6")
			}
		})
	}
}

// solvePlanted writes a planted program as MPS, reads it back and solves it.
func solvePlanted(t testing.TB, planted testproblem.PlantedProgram, tolerance float64) qp.Solution {
	t.Helper()
	r, w := io.Pipe()
	defer r.Close()
	value := make(chan float64, 1)
	go func() {
		v, err := planted.WriteMPS(w)
		value <- v
		w.CloseWithError(err)
	}()
	p, err := mps.Read(r)
	if err != nil {
		t.Fatal(err)
	}
	s, err := p.Solve(t.Context(), extragrad.Settings{Tolerance: tolerance, MaxIterations: 100_000})
	if err != nil || s.Status != extragrad.Solved {
		t.Fatal(s.Status, err)
	}
	verifyValue(t, s.Value, <-value)
	return s
}

func TestPlantedFile(t *testing.T) {
	solvePlanted(t, testproblem.PlantedProgram{Rows: 800, Columns: 2000, PerColumn: 10, Seed: 2}, 1e-6)
}

func BenchmarkLargeProgram(b *testing.B) {
	for b.Loop() {
		b.ReportMetric(float64(solvePlanted(b, testproblem.LargeProgram(), 1e-4).Iterations), "iterations")
	}
}
