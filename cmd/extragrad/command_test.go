package main

import (
	"bytes"
	"encoding/json"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/extragrad/extragrad/format/matrixfile"
	"github.com/extragrad/extragrad/internal/testkit/dataset"
)

type answer struct {
	Status                        string
	Value, Residual, Lower, Upper float64
	Iterations                    int
	X, Row, Column                []float64
}

func decode(t *testing.T, data []byte) (a answer) {
	t.Helper()
	if err := json.Unmarshal(data, &a); err != nil {
		t.Fatalf("%v in %q", err, data)
	}
	return a
}

func load(t *testing.T, path string) answer {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return decode(t, data)
}

// A process is a run of the command.
type process struct {
	*exec.Cmd
	stdout, stderr bytes.Buffer
}

func start(t *testing.T, args ...string) *process {
	t.Helper()
	p := &process{Cmd: exec.CommandContext(t.Context(), "extragrad", args...)}
	p.Stdout, p.Stderr = &p.stdout, &p.stderr
	if err := p.Start(); err != nil {
		t.Fatal(err)
	}
	return p
}

func (p *process) end(t *testing.T, code int) *process {
	t.Helper()
	if err := p.Wait(); p.ProcessState.ExitCode() != code {
		t.Fatalf("%v: %v, want exit code %d\n%.500s%s", p.Args, err, code, &p.stdout, &p.stderr)
	}
	return p
}

func TestPublicMatrices(t *testing.T) {
	for _, known := range dataset.Answers(t, "mtx") {
		t.Run(known.Name, func(t *testing.T) {
			if info, err := os.Stat(known.Path); testing.Short() && err == nil && info.Size() > 20_000 {
				t.Skip("a large game")
			}
			p := start(t, "solve", known.Path, "--tol", "1e-8", "--json", "--time-limit", "2m")
			if reason, refused := strings.CutPrefix(known.Status, "refuse:"); refused {
				if message := strings.ReplaceAll(p.end(t, 1).stderr.String(), known.Path, ""); !strings.Contains(message, reason) {
					t.Errorf("the refusal %q does not say %q", message, reason)
				}
				return
			}
			a, want := decode(t, p.end(t, 0).stdout.Bytes()), known.Values[0]
			lower, upper := securedBy(t, known.Path, a)
			for name, got := range map[string]float64{"value": a.Value, "lower": a.Lower, "upper": a.Upper, "row secures": lower, "column concedes": upper} {
				if math.Abs(got-want) > 1e-6*(1+math.Abs(want)) {
					t.Errorf("%s = %.12g, want %.12g", name, got, want)
				}
			}
			t.Logf("%d iterations, gap %.1e", a.Iterations, upper-lower)
		})
	}
}

// securedBy recomputes the bounds that the strategies prove.
func securedBy(t *testing.T, path string, a answer) (lower, upper float64) {
	t.Helper()
	table, err := matrixfile.Open(path, matrixfile.Options{})
	if err != nil {
		t.Fatal(err)
	}
	payoffs := mat.DenseCopyOf(table.Matrix)
	against := func(m mat.Matrix, strategy []float64) *mat.VecDense {
		if slices.Min(strategy) < 0 || math.Abs(floats.Sum(strategy)-1) > 1e-12 {
			t.Errorf("%v is not a strategy", strategy)
		}
		var product mat.VecDense
		product.MulVec(m, mat.NewVecDense(len(strategy), strategy))
		return &product
	}
	return mat.Min(against(payoffs.T(), a.Row)), mat.Max(against(payoffs, a.Column))
}

// startEndless starts a run that takes far longer than any test, and returns once
// it has saved a point better than its start.
func startEndless(t *testing.T, example, checkpoint string, args ...string) *process {
	t.Helper()
	if runtime.GOOS == "windows" {
		t.Skip("Windows has no signals to send")
	}
	p := start(t, append([]string{"solve", "--example", example, "--method", "gfeg", "--tol", "1e-15", "--time-limit", "1m",
		"--checkpoint", checkpoint, "--checkpoint-every", "10ms"}, args...)...)
	for range 3000 {
		if data, err := os.ReadFile(checkpoint); err == nil && decode(t, data).Iterations > 0 {
			return p
		}
		time.Sleep(10 * time.Millisecond)
	}
	t.Fatal("no checkpoint was saved")
	return nil
}

func TestSignalSavesTheBestPoint(t *testing.T) {
	for _, signal := range []os.Signal{os.Interrupt, syscall.SIGTERM} {
		dir := t.TempDir()
		out := filepath.Join(dir, "out.json")
		p := startEndless(t, "kuhn", filepath.Join(dir, "checkpoint.json"), "--json", "--out", out)
		if err := p.Process.Signal(signal); err != nil {
			t.Fatal(err)
		}
		printed := decode(t, p.end(t, 3).stdout.Bytes())
		if printed.Status != "interrupted" || !slices.Equal(printed.X, load(t, out).X) {
			t.Errorf("%v: printed %+v, saved %+v", signal, printed, load(t, out))
		}
		if value := -1.0 / 18; printed.Lower > value || printed.Upper < value {
			t.Errorf("%v: the bounds %g and %g miss the value", signal, printed.Lower, printed.Upper)
		}
	}
}

func TestKilledRunResumesAtItsCheckpoint(t *testing.T) {
	const slack = 1e-6
	for _, example := range []string{"penalty", "minimax", "diet", "kuhn"} {
		t.Run(example, func(t *testing.T) {
			dir := t.TempDir()
			checkpoint, trace := filepath.Join(dir, "checkpoint.json"), filepath.Join(dir, "trace.csv")
			p := startEndless(t, example, checkpoint)
			if err := p.Process.Kill(); err != nil {
				t.Fatal(err)
			}
			p.end(t, -1)
			saved := load(t, checkpoint).Residual
			start(t, "solve", "--example", example, "--start", checkpoint, "--trace", trace).end(t, 0)
			table, err := matrixfile.Open(trace, matrixfile.Options{Labels: "columns"})
			if err != nil {
				t.Fatal(err)
			}
			if first := table.Matrix.At(0, slices.Index(table.ColumnLabels, "residual")); math.Abs(first-saved) > slack*saved+1e-13 {
				t.Errorf("the first residual is %g, and the saved one %g", first, saved)
			}
		})
	}
}

// Package net brings in cgo without any file asking for it.
func TestDefaultBuildLinksNoC(t *testing.T) {
	list := exec.Command("go", "list", "-deps", "-f", "{{if .CgoFiles}}{{.ImportPath}}{{end}}")
	list.Env = append(os.Environ(), "CGO_ENABLED=1", "GOOS=linux")
	if out, err := list.Output(); err != nil || len(bytes.TrimSpace(out)) > 0 {
		t.Errorf("packages with cgo: %s (%v)", out, err)
	}
}
