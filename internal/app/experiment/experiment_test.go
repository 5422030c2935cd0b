package experiment

import (
	"bytes"
	"context"
	"encoding/csv"
	"errors"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/extragrad/extragrad/method"
	"github.com/extragrad/extragrad/prox"
)

var small = Experiment{Number: 3, Size: 20, Floor: -0.001, Iterations: 120}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func quietly(float64) {}

func TestExperiment1MeetsThePapersClaims(t *testing.T) {
	if testing.Short() {
		t.Skip("runs at the paper's size")
	}
	e, final, tuned := All()[0], map[string]float64{}, math.Inf(1)
	in := must(e.instance(1))
	end := func(c choice) float64 { return e.byIterations(c, []trace{must(in.run(t.Context(), c))}).Final() }
	for _, c := range must(recordedChoices()) {
		if c.set == setCurrent {
			final[c.name] = end(c)
		} else if c.set == setRMu && slices.Contains(shapesOfTheTuned, c.shape) {
			tuned = end(c)
		}
	}
	for _, name := range []string{geag, gfeg, gaeg} {
		if r := final[name]; r < 1e-5 || r > 1e-3 || final[gfegPlus] >= r {
			t.Errorf("%s ends at %g, and GFEG+ at %g", name, r, final[gfegPlus])
		}
	}
	if final[gaegPlus] > 1e-7 || tuned > 1e-13 {
		t.Errorf("GAEG+ ends at %g, and tuned at %g", final[gaegPlus], tuned)
	}
}

// The curve must be the paper's quantity, from the paper's start, at the iterations it names.
func TestCurveMatchesAPlainLoop(t *testing.T) {
	in := must(small.instance(1))
	f, eta, n := in.problem.F, 1/in.problem.Lipschitz, small.Size
	project := must(prox.Prepare(in.problem.T, n))
	residual := func(x []float64) (norm float64) {
		g, back := make([]float64, n), make([]float64, n)
		f.Apply(g, x)
		for i := range g {
			g[i] = x[i] - eta*g[i]
		}
		project.Resolve(back, g, eta)
		for i := range x {
			norm = math.Hypot(norm, (x[i]-back[i])/eta)
		}
		return norm
	}
	for _, set := range []int{setCurrent, setPast} {
		c, start := choice{set: set, name: gfeg, step: 0.3}, slices.Repeat([]float64{0.01}, n)
		curve := small.byIterations(c, []trace{must(in.run(t.Context(), c))})
		run := must(c.method(1 / eta).Start(method.Setup{F: f, T: project, Lipschitz: 1 / eta, X: start, Xi: make([]float64, n)}))
		for k := 0; k <= small.Iterations; k++ {
			want := residual(run.Point().X) / residual(start)
			if i := slices.Index(curve.Work, float64(k)); i >= 0 && math.Abs(curve.Residual[i]-want) > 1e-10*want {
				t.Fatalf("set %d, iteration %d: got %g, want %g", set, k, curve.Residual[i], want)
			}
			must(run.Step())
		}
		if last := curve.Work[len(curve.Work)-1]; last != float64(small.Iterations) {
			t.Errorf("the curve ends at iteration %g", last)
		}
	}
}

func TestMeans(t *testing.T) {
	e := Experiment{Iterations: 3}
	traces := []trace{{{2, 0.5}, {4, 0.75}, {6, 0.25}}, {{3, 0}}}
	if got := e.byIterations(choice{}, traces).Residual; !slices.Equal(got, []float64{1, 0.25, 0.375, 0.125}) {
		t.Errorf("by iterations: %v", got)
	}
	if got := e.byCalls("", traces).Residual; !slices.Equal(got, []float64{1, 1, 0.75, 0.25, 0.25, 0.25, 0.125}) {
		t.Errorf("by calls: %v", got)
	}
}

func TestDivergenceShowsInTheMean(t *testing.T) {
	c := choice{set: setCurrent, name: gfeg, step: 1e6}
	if got := small.byIterations(c, []trace{must(must(small.instance(1)).run(t.Context(), c))}).Final(); !math.IsInf(got, 1) {
		t.Errorf("the curve ends at %g", got)
	}
}

func TestThreadsDoNotChangeTheResult(t *testing.T) {
	var shares []float64
	one := must(small.Run(t.Context(), 3, 1, func(share float64) { shares = append(shares, share) }))
	if !reflect.DeepEqual(one, must(small.Run(t.Context(), 3, 3, quietly))) {
		t.Error("the results differ")
	}
	if !slices.IsSorted(shares) || shares[len(shares)-1] != 1 {
		t.Errorf("progress: %v", shares)
	}
}

func TestCancelledRunGivesNoResult(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	if _, err := small.Run(ctx, math.MaxInt, 2, func(float64) { cancel() }); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func TestSavedFiles(t *testing.T) {
	dir := t.TempDir()
	if err := Save(dir, "svg", []Result{must(small.Run(t.Context(), 1, 1, quietly))}); err != nil {
		t.Fatal(err)
	}
	var names []string
	for _, entry := range must(os.ReadDir(dir)) {
		names = append(names, entry.Name())
	}
	if got := strings.Join(names, " "); got != "curves3.csv figure5.svg figure6.svg figure7.svg figure8.svg figure9.svg summary.csv" {
		t.Errorf("saved %s", got)
	}
	summary := must(csv.NewReader(bytes.NewReader(must(os.ReadFile(filepath.Join(dir, SummaryFile))))).ReadAll())
	sets := ""
	for _, row := range summary[1:] {
		sets += row[1]
	}
	if strings.Join(summary[0], ",") != "experiment,set,method,residual" || sets != "1111122222333333444444555" {
		t.Errorf("the summary is %v", summary)
	}
}

// The record must say truly which inequalities its choices break.
func TestRecordedChoicesAreCurrent(t *testing.T) {
	rows := must(csv.NewReader(strings.NewReader(recorded)).ReadAll())[1:]
	for i, c := range must(recordedChoices())[:len(rows)] {
		if got, want := rows[i][len(rows[i])-1], strings.Join(c.breaks(), "; "); got != want || c.method(1) == nil {
			t.Errorf("%v is recorded to break %q, and breaks %q", c, got, want)
		}
	}
}

func TestSearchCoversEveryMethodAndKeepsThemStable(t *testing.T) {
	var out bytes.Buffer
	if err := small.Tune(t.Context(), 2, &out); err != nil {
		t.Fatal(err)
	}
	found, kept := must(csv.NewReader(&out).ReadAll()), must(csv.NewReader(strings.NewReader(recorded)).ReadAll())
	if !slices.EqualFunc(found, kept, func(a, b []string) bool { return slices.Equal(a[:2], b[:2]) }) {
		t.Errorf("the search chose for other methods than the record has: %v", found)
	}
	for _, row := range found[1:] {
		if !strings.Contains(row[5], "e-") {
			t.Errorf("%v does not converge", row)
		}
	}
}
