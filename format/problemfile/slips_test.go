package problemfile

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

func TestSlipsSayWhatToType(t *testing.T) {
	for slip, want := range map[string]string{
		"offset = [-.5, -6]":                     "line 2: not valid TOML: write -0.5 in place of -.5",
		"offset = [\n1,\n2., # two\n]":           "line 4: not valid TOML: write 2 in place of 2.",
		"offset = [1,000, 2]":                    "without commas",
		"offset = [- 1, 2]":                      "space after the sign",
		"offset = [sqrt(2), 2]":                  "write the value of sqrt(2)",
		"offset = [2*3, 2]":                      "write the value of 2*3",
		"offset [1, 2]":                          "key = value",
		"offset = [1, 2]]":                       "extra ]",
		"offset = [−1, 2]":                       "type a plain - in",
		"offset = [1，2]":                         "type , in",
		"upper = [∞, 2]":                         "type inf in",
		"name = „x“":                             "type a plain quote",
		"größe = 2":                              "put the key or value in quotes",
		"start = 007":                            "write 7 in",
		"start = 1.0D3":                          "write 1000 in",
		"start = 7%":                             "write 0.07 in",
		"prox = {name = 'box', lower = .5}":      "write 0.5 in",
		"matrix = [[2, 1/3], [1, 2]]":            `in quotes: "1/3"`,
		"f = max(x, 0) - 2 # demand":             `in quotes: "max(x, 0) - 2"`,
		"f = 2*x - 1":                            `in quotes: "2*x - 1"`,
		"f = t - 1":                              `in quotes: "t - 1"`,
		"name = price":                           `in quotes: "price"`,
		"equations = [x + y = 1, x = y]":         `in quotes: "x + y = 1"`,
		"matrix = data/M.csv":                    `in quotes: "data/M.csv"`,
		`matrix = C:\data\M.csv`:                 `single quotes: 'C:\data\M.csv'`,
		`matrix = "C:\Users\me\M.csv"`:           "with /, or put it in single quotes",
		`matrix = "data\new.csv"`:                "with /, or put it in single quotes",
		"upper = [1, Inf]":                       `write inf, or put the value in quotes`,
		"lower = -Infinity":                      "write -inf",
		"matrix = [2 1; 1 2]":                    "[[1, 2], [3, 4]]",
		"offset = [1 -2]":                        "comma between",
		"matrix = [[1, 2] [3, 4]]":               "comma between",
		"matrix = [\n[1, 2]\n[3, 4]\n]":          "comma at the end of the line above",
		"equations = [\n'x'\n'y'\n]":             "comma at the end of the line above",
		"matrix = [[1, 2], [3, 4]\noffset = [1]": "never closed",
		"matrix = [[1, 2], [3, 4]\n":             "never closed",
		"offset = [1,, 2]":                       "entry is missing",
		"offset = (1, 2)":                        "square brackets",
		"offset = c(1, 2)":                       "square brackets",
		"offset = np.array([1, 2])":              "square brackets",
		"offset = 1, 2":                          "square brackets",
		"offset = [1, 2];":                       "remove the semicolon",
		"start = 0,5":                            "decimal point",
		"name = 'x',":                            "remove the comma",
		"lower = 0, upper = 1":                   "line of its own",
		"name: 'x'":                              "key = value",
		"prox = {name: 'box'}":                   "key = value",
		"lower bound = 0":                        "one word",
		"matrix =\n[[1]]":                        "line of its key",
		"start = 1 // guess":                     "comment with #",
		"% MATLAB":                               "comment with #",
		"name = \"x\nf = 'x'":                    "close the quotes",
		"[variable]\nname = 'x'\n[variable]":     "[[variable]]",
	} {
		_, err := Read(strings.NewReader("kind = 'inclusion'\n"+slip+"\n"), Folder(t.TempDir()))
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gives %v, want %q", slip, err, want)
		}
	}
}

func TestNotesNameTheirMatrixFile(t *testing.T) {
	dir := t.TempDir()
	if err := os.Mkdir(filepath.Join(dir, "data"), 0o700); err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(filepath.Join(dir, "data", "q.csv"), []byte("q\n1\n2\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	p, notes, err := ReadWithNotes(strings.NewReader(`kind = 'inclusion'`+"\n"+`offset = 'data\q.csv'`), Folder(dir))
	if err != nil || !slices.Equal(p.Inclusion.Offset, []float64{1, 2}) || !slices.Equal(notes, []string{`data\q.csv: row 1 was taken as column labels`}) {
		t.Errorf("got %+v, %q, %v", p.Inclusion, notes, err)
	}
}
