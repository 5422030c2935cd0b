package problemfile

import (
	"context"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"
	"gonum.org/v1/gonum/floats"

	"github.com/extragrad/extragrad"
)

var tight = extragrad.Settings{Tolerance: 1e-10}

func solve(ctx context.Context, p Problem, settings extragrad.Settings) (extragrad.Result, error) {
	switch {
	case p.Minimax != nil:
		s, err := p.Minimax.Solve(ctx, settings)
		return s.Result, err
	case p.Inclusion != nil:
		s, err := p.Inclusion.Solve(ctx, settings)
		return s.Result, err
	case p.Complementarity != nil:
		s, err := p.Complementarity.Solve(ctx, settings)
		return s.Result, err
	}
	s, err := p.Model.Solve(ctx, settings)
	return s.Result, err
}

func wantAnswer(t *testing.T, file string, open Opener, want ...float64) {
	t.Helper()
	p, err := Read(strings.NewReader(file), open)
	if err != nil {
		t.Errorf("%v in\n%s", err, file)
		return
	}
	got, err := solve(t.Context(), p, tight)
	if err != nil || got.Status != extragrad.Solved || !floats.EqualApprox(got.X, want, 1e-7) {
		t.Errorf("%v at %v (%v), want %v, for\n%s", got.Status, got.X, err, want, file)
	}
}

// resolving is the problem whose answer is the resolvent of T at (3, -4, 0).
const resolving = "kind = 'inclusion'\nmatrix = [[1, 0, 0], [0, 1, 0], [0, 0, 1]]\noffset = [-3, 4, 0]\n"

var resolvents = map[string][]float64{
	`"free"`:                                 {3, -4, 0},
	`"zero"`:                                 {3, -4, 0},
	`"nonnegative"`:                          {3, 0, 0},
	`"simplex"`:                              {1, 0, 0},
	`{name = "simplex", total = 5}`:          {4, 0, 1},
	`{name = "l1-ball", radius = 3}`:         {1, -2, 0},
	`"l2-ball"`:                              {0.6, -0.8, 0},
	`"second-order-cone"`:                    {3.5, -3.5, 0},
	`{name = "l1", weight = 2}`:              {1, -2, 0},
	`{name = "l2", weight = 2.5}`:            {1.5, -2, 0},
	`{name = "hinge", weight = 0.5}`:         {3, -3.5, 0.5},
	`{name = "elastic-net", l1 = 1, l2 = 1}`: {1, -1.5, 0},
	`{name = "group-l2", sizes = [1, 2]}`:    {2, -3, 0},
	`{name = "box", upper = 1}`:              {1, -4, 0},
	`{name = "conjugate", of = "l1"}`:        {1, -1, 0},

	`{name = "box", lower = [-inf, -1, 2], upper = [2, inf, 2]}`:            {2, -1, 2},
	`{name = "halfspace", normal = [1, 0, 0], offset = 1}`:                  {1, -4, 0},
	`{name = "affine-set", matrix = [[1, 1, 1]], offset = 2}`:               {4, -3, 1},
	`{name = "linear", matrix = [[0, 1, 0], [-1, 0, 0], [0, 0, 0]]}`:        {3.5, -0.5, 0},
	`{name = "shift", of = "nonnegative", by = 1}`:                          {3, 1, 1},
	`{name = "blocks", block = [{size = 1, prox = "l1"}, {prox = "zero"}]}`: {2, -4, 0},
}

func TestEveryProx(t *testing.T) {
	for prox, want := range resolvents {
		wantAnswer(t, resolving+"prox = "+prox, nil, want...)
	}
	wantAnswer(t, "kind = 'inclusion'\nmatrix = [[1]]\noffset = 2\nprox = 'semidefinite-cone'", nil, 0)
}

func TestOmittedTermsAreZero(t *testing.T) {
	wantAnswer(t, "kind = 'inclusion'\noffset = [2, 1]\nprox = 'simplex'", nil, 0, 1)
	wantAnswer(t, "kind = 'complementarity'\nmatrix = [[1]]\nlower = 2", nil, 2)
	wantAnswer(t, "kind = 'minimax'\nmin = {quadratic = [[2]], linear = 2}\nmax = {linear = [1, 2], prox = 'simplex'}", nil, -1, 1, 0)
}

func TestSpellings(t *testing.T) {
	const clean = "kind = 'minimax'\ncoupling = [[1]]\n[min]\nlinear = [-16]\n[max]\nlinear = [0.25]\n"
	wide, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(clean)
	for _, file := range []string{
		clean, wide, "\ufeff" + clean, "# caf\xe9\n" + clean, strings.ToUpper(clean),
		strings.ReplaceAll(clean, "\n", "\r\n"), strings.ReplaceAll(clean, "\n", "\r"),
		"kind = 'minimax'\ncoupling = [[0x1,],]\nmin.linear = -1_6\nmax.linear = '1/4'",
		"'kind' = '''minimax'''\nmin = {linear = ['−16']}\nmax = {linear = [+25e-2]}\ncoupling = [\n[1], # ]]\n]",
		"kind = 'minimax'\ncoupling = [[1]]\n[min.prox]\nname = 'free'\n[min]\nlinear = -16\n[[max.block]]\n[max]\nlinear = 0.25",
	} {
		wantAnswer(t, file, nil, 0.25, 16)
	}
}

func TestFilesBesideTheProblem(t *testing.T) {
	dir := t.TempDir()
	for name, content := range map[string]string{"M.csv": "2,0\n0,2\n", "q.txt": "-8 2\n", "lower.csv": "5\n-inf\n"} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(content), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	file := fmt.Sprintf("kind = 'complementarity'\nmatrix = 'M.csv'\noffset = '%s'\nlower = 'lower.csv'", filepath.Join(dir, "q.txt"))
	wantAnswer(t, file, Folder(dir), 5, -1)
	for file, want := range map[string]string{"offset = 'lower.csv'": "inf", "offset = 'M.csv'": "one row or one column", "matrix = 'none.npy'": "none.npy"} {
		if _, err := Read(strings.NewReader("kind = 'inclusion'\n"+file), Folder(dir)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", file, err, want)
		}
	}
}

func TestRandomTermsCanBeReplaced(t *testing.T) {
	p, err := Read(strings.NewReader("kind = 'minimax'\nrandom = {size = 5, floor = 2}\nmax.linear = 7"), nil)
	if err != nil {
		t.Fatal(err)
	}
	if !floats.Equal(p.Minimax.Max.Linear, []float64{7, 7, 7}) || len(p.Minimax.Min.Linear) != 2 || p.Minimax.Min.Quadratic.At(0, 0) < 2 {
		t.Errorf("got %+v", p.Minimax)
	}
}

var faults = map[string]string{
	"":                                     "kind: this key is required",
	"kind = 'auction'":                     `line 1: kind: "auction" is not one of`,
	"kind = “model”":                       "line 1: not valid TOML: U+201C '“' must be in a string",
	"kind = 3":                             "want a string, not 3",
	"kind = 'model'\nKind = 'model'":       "given twice",
	"kind = 'model'\nkind = 'model'":       `line 2: not valid TOML: "kind" is given twice`,
	"kind = 'minimax'\n[min]\n[min]":       `line 3: not valid TOML: "min" is given twice`,
	"min = 1\n[min.prox]":                  "given twice",
	"[block]\n[[block]]":                   "given twice",
	"[[block]]\n[block]":                   "given twice",
	"kind = 'inclusion'\nmatrix = [[1, 2]": "line 2: not valid TOML",
	"kind = 'inclusion'\nmatrix = 1.2.3":   "line 2: not valid TOML",
	"kind = 'inclusion'\noffset = [1e999]": "line 2: not valid TOML",
	"kind = 'inclusion'":                   "nothing gives the number of variables",

	"kind = 'inclusion'\nmatrix = 'M.csv'":                    "only inline arrays",
	"kind = 'inclusion'\nmatrix = []":                         "the array is empty",
	"kind = 'inclusion'\nmatrix = [1, 2]":                     "write a matrix as rows",
	"kind = 'inclusion'\nmatrix = [[1, 2], [3]]":              "line 2: matrix: row 2 has length 1",
	"kind = 'inclusion'\nmatrix = [[1, 2]]":                   "must be square",
	"kind = 'inclusion'\nmatrix = [[-nan]]":                   "row 1, column 1: NaN",
	"kind = 'inclusion'\noffset = [1, inf]":                   "entry 2: +Inf is not a finite number",
	"kind = 'inclusion'\noffset = [true]":                     "want a number, not true",
	"kind = 'inclusion'\nmatrix = [[1]]\noffset = [1, 2]":     "line 3: offset: the number of entries is 2, but matrix calls for 1",
	"kind = 'minimax'\ncoupling = [[1]]\n[max]\nlinaer = [1]": "line 4: max.linaer: unknown key",
	"kind = 'minimax'\nrandom.size = 1e12":                    "random.size: want a whole number from 2 to",
	"kind = 'complementarity'\noffset = [1]\nupper = -1":      "line 3: upper: ",
	"kind = 'model'": "variable: this key is required",
	"kind = 'equations'\nvariable = [{name='x'}]":                          "equations: this key is required",
	"kind = 'equations'\nequations = 'x'\nvariable = [{name='x'}]":         "an array of strings",
	"kind = 'equations'\nequations = ['x', 1]\nvariable = [{name='x'}]":    "line 2: equations[2]",
	"kind = 'equations'\nequations = ['x']\nvariable = [{name='x',f='x'}]": "variable[1].f: unknown key",
	"kind = 'model'\nvariable = []":                                        "the array is empty",
	"kind = 'model'\n[variable]\nname = 'x'":                               "double brackets",
	"kind = 'model'\n[[variable]]\nname = 'x'":                             "line 2: variable[1].f: this key is required",
	"kind = 'model'\nvariable = [{name='x',f='x',lower=inf}]":              "no number lies between",
	resolving + "prox = 'ball'":                                            `line 4: prox: "ball" is not one of`,
	resolving + "prox = {name = 'l1', radius = 1}":                         "prox.radius: unknown key",
	resolving + "prox = {name = 'box', lower = 2, upper = 1}":              "line 4: prox: ",
	resolving + "prox = {name = 'simplex', total = -1}":                    "line 4: prox: ",
	resolving + "prox = 'l1'\n[[block]]":                                   "not both",
	resolving + "[[block]]\nsize = 2":                                      "the blocks cover 2 variables",
	resolving + "[[block]]\nsize = 2\n[[block]]\nsize = 2":                 "line 6: block[2]: the blocks cover more",
	resolving + "[[block]]\nsize = 1\n[[block]]\nsize = 1.5\n":             "line 7: block[2].size: want a whole number",
}

func wantFault(t *testing.T, file, want string) {
	t.Helper()
	if _, err := Read(strings.NewReader(file), nil); err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("got %v, want %q, for\n%.200s", err, want, file)
	}
}

func TestFaults(t *testing.T) {
	for file, want := range faults {
		wantFault(t, file, want)
	}
}

func TestLimits(t *testing.T) {
	wantFault(t, "a = "+strings.Repeat("[", 1e6), "nested more than")
	wantFault(t, "a = "+strings.Repeat("{a=", 1e6), "nested more than")
	wantFault(t, "["+strings.Repeat("a.", 1e6)+"a]", "nested more than")
	wantFault(t, "a = ["+strings.Repeat("1,", maxEntries+1)+"]", "put large arrays in matrix files")
	wantFault(t, strings.Repeat("a=1\n", maxKeys+1), "keys, tables and arrays")
	if !testing.Short() {
		wantFault(t, strings.Repeat("# padding\n", maxBytes/10+1), "longer than the limit")
	}
	// Brackets in strings and comments are not nesting.
	open := strings.Repeat("[", 2*maxDepth)
	wantFault(t, fmt.Sprintf("# %s\na = \"\\\"%s\"\nb = '''%s''''\nkind = 'model'", open, open, open), "line 2: a: unknown key")
}

// BenchmarkParameters shows that reading is linear in the keys of a table.
func BenchmarkParameters(b *testing.B) {
	for _, n := range []int{10_000, 100_000} {
		var file strings.Builder
		file.WriteString("kind = 'model'\nvariable = [{name = 'x', f = 'x'}]\n[parameters]\n")
		for i := range n {
			fmt.Fprintf(&file, "p%d = 1\n", i)
		}
		b.Run(fmt.Sprint(n), func(b *testing.B) {
			for b.Loop() {
				if _, err := Read(strings.NewReader(file.String()), nil); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}

// FuzzRead also takes a few steps on whatever is accepted.
func FuzzRead(f *testing.F) {
	for file := range faults {
		f.Add(file)
	}
	for prox := range resolvents {
		f.Add(resolving + "prox = " + prox)
	}
	f.Add("kind = 'minimax'\ncoupling = [[1, 2]]\n[min]\nquadratic = [[1]]\n[max]\nlinear = [1, 2]\nprox = 'simplex'")
	f.Add("kind = 'complementarity'\nmatrix = [[2, 1], [1, 2]]\noffset = [-5, -6]\nlower = [0, -inf]")
	f.Add("kind = 'model'\n[parameters]\na = 1\n[[variable]]\nname = 'x'\nlower = 0\nf = 'x^3 - a'")
	f.Fuzz(func(t *testing.T, file string) {
		if strings.Contains(strings.ToLower(file), "size") && strings.Contains(strings.ToLower(file), "minimax") {
			t.Skip("a random problem may rightly take minutes")
		}
		p, err := Read(strings.NewReader(file), nil)
		if err != nil {
			return
		}
		r, _ := solve(t.Context(), p, extragrad.Settings{MaxIterations: 5})
		if r.Status == extragrad.Solved && (!(r.Accuracy <= extragrad.DefaultTolerance) || math.IsNaN(floats.Norm(r.X, math.Inf(1)))) {
			t.Errorf("solved at %v with accuracy %g", r.X, r.Accuracy)
		}
	})
}
