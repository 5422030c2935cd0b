package main

import (
	"encoding/csv"
	"encoding/xml"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"unicode"
)

func write(t *testing.T, path string, content []byte) {
	t.Helper()
	if err := os.WriteFile(path, content, 0o666); err != nil {
		t.Fatal(err)
	}
}

// saveExamples saves each example under the name that the list gives it, and
// returns the paths of those that can be solved.
func saveExamples(t *testing.T) map[string]string {
	t.Helper()
	dir, paths := t.TempDir(), map[string]string{}
	_, list, _ := strings.Cut(start(t, "example").end(t, 0).stdout.String(), "\n")
	for line := range strings.Lines(list) {
		name, file := strings.Fields(line)[0], strings.Fields(line)[1]
		paths[name] = filepath.Join(dir, file)
		write(t, paths[name], start(t, "example", name).end(t, 0).stdout.Bytes())
	}
	delete(paths, "braess-trips")
	return paths
}

func TestEveryKindIsSavedCheckedAndResumed(t *testing.T) {
	for name, path := range saveExamples(t) {
		t.Run(name, func(t *testing.T) {
			formats := []string{"json", "csv", "npy"}
			if name == "paper" && testing.Short() {
				t.Skip("a large problem")
			} else if name == "paper" {
				formats = formats[:1]
			}
			for _, format := range formats {
				saved := filepath.Join(t.TempDir(), "answer."+format)
				solved := decode(t, start(t, "solve", "--example", name, "--tol", "1e-8", "--json", "--out", saved).end(t, 0).stdout.Bytes())
				resumed := decode(t, start(t, "solve", path, "--start", saved, "--json").end(t, 0).stdout.Bytes())
				if format == "npy" && strings.HasSuffix(path, "ps") {
					start(t, "check", path, saved).end(t, 3) // It has no duals.
					continue
				}
				checked := decode(t, start(t, "check", path, saved, "--json").end(t, 0).stdout.Bytes())
				if math.Abs(checked.Value-solved.Value) > 1e-9*(1+math.Abs(solved.Value)) || resumed.Iterations > 0 {
					t.Errorf("%s: the value %g is checked as %g; resuming takes %d iterations", format, solved.Value, checked.Value, resumed.Iterations)
				}
			}
		})
	}
}

func TestEveryMethodTakesEveryKind(t *testing.T) {
	for _, example := range []string{"minimax", "penalty", "kuhn", "lasso", "lcp", "cournot", "titration", "diet", "portfolio", "braess"} {
		const methods = "auto,geag,gfeg,gfeg+,gaeg,gaeg+,eg,popov,fbf,frb,geag:past,gaeg+:general"
		p := start(t, "compare", "--example", example, "--method", methods, "--max-iter", "300", "--tol", "1e-2", "--json", "--plot", "").end(t, 0)
		if got := strings.Count(p.stdout.String(), "\n"); got != len(strings.Split(methods, ",")) {
			t.Errorf("%s: only %d methods ran:\n%s", example, got, &p.stderr)
		}
	}
}

func TestLabelsStayText(t *testing.T) {
	t.Chdir(t.TempDir())
	const name = "a&b $x$.csv"
	write(t, name, []byte(",=1+1,@SUM(A1),\"\x1b[2J\u202e\"\n+cmd,1,0,0\n\"-a\nb\",0,1,0\n<script>,0,0,1\n"))
	write(t, "bad.csv", []byte("1,2\n3,4\n5,\x1b]0;title\a\n"))

	shown := start(t, "solve", name, "--out", "answer.csv", "--plot", "run.svg").end(t, 0).stdout.String() +
		start(t, "solve", name, "--json").end(t, 0).stdout.String() +
		start(t, "solve", "bad.csv").end(t, 1).stderr.String()
	if i := strings.IndexFunc(shown, func(r rune) bool { return r != '\n' && !unicode.IsGraphic(r) }); i >= 0 {
		t.Errorf("the terminal is sent %q", shown[i:])
	}

	table, _ := os.ReadFile("answer.csv")
	rows, err := csv.NewReader(strings.NewReader(string(table))).ReadAll()
	if err != nil || len(rows) != 7 {
		t.Fatalf("%v in %q", err, table)
	}
	for _, row := range rows {
		if strings.IndexAny(row[1], "=+-@") == 0 {
			t.Errorf("a spreadsheet would run %q", row[1])
		}
	}
	start(t, "check", name, "answer.csv").end(t, 0)

	drawing, _ := os.ReadFile("run.svg")
	if err := xml.Unmarshal(drawing, new(struct{})); err != nil || !strings.Contains(string(drawing), "a&amp;b $x$.csv") {
		t.Errorf("the plot's title is not plain text (%v)", err)
	}
}
