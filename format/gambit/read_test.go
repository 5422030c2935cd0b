package gambit_test

import (
	"bytes"
	"compress/gzip"
	"math"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"gonum.org/v1/gonum/mat"

	"github.com/extragrad/extragrad"
	"github.com/extragrad/extragrad/format/gambit"
	"github.com/extragrad/extragrad/internal/fileio/text"
)

// samples gives the value of each game in testdata.
var samples = map[string]float64{"bluff.efg": 5 + 1.0/3, "payoffs.nfg": 0.2, "outcomes.nfg": 2.0 / 3}

const (
	efg = `EFG 2 R "" { "A" "B" }` + "\n"
	nfg = `NFG 1 R "" { "A" "B" }` + "\n"
)

func TestSamplesHoweverTheyAreSaved(t *testing.T) {
	encode := func(e encoding.Encoding) func(string) string {
		return func(s string) string {
			encoded, err := e.NewEncoder().String(s)
			if err != nil {
				t.Fatal(err)
			}
			return encoded
		}
	}
	savings := map[string]func(string) string{
		"as is":         strings.Clone,
		"UTF-8 mark":    encode(unicode.UTF8BOM),
		"UTF-16":        encode(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)),
		"Windows-1252":  encode(charmap.Windows1252),
		"CRLF":          strings.NewReplacer("\n", "\r\n").Replace,
		"CR":            strings.NewReplacer("\n", "\r").Replace,
		"one line":      strings.NewReplacer("\n", " ").Replace,
		"tabs":          strings.NewReplacer(" ", "\t").Replace,
		"hard spaces":   strings.NewReplacer(" ", "\u00a0").Replace,
		"Unicode minus": strings.NewReplacer("-", "\u2212").Replace,
		"upper case":    strings.ToUpper,
		"lower case":    strings.ToLower,
		"no last end":   strings.TrimSpace,
		"gzip": func(s string) string {
			var b bytes.Buffer
			w := gzip.NewWriter(&b)
			if _, err := w.Write([]byte(s)); err != nil || w.Close() != nil {
				t.Fatal("cannot compress")
			}
			return b.String()
		},
	}
	for name, want := range samples {
		for how, save := range savings {
			content := save(string(readFile(t, "testdata/"+name)))
			value, _, err := solve(t.Context(), text.Format(name), []byte(content), extragrad.Settings{Tolerance: 1e-9})
			if err != nil || math.Abs(value-want) > 1e-8 {
				t.Errorf("%s, %s: value %v, want %v; error %v", name, how, value, want, err)
			}
		}
	}
}

func TestEveryTruncationIsAnError(t *testing.T) {
	outcomes := nfg + "{ 1 2 } {" + strings.Repeat(`{ "" 1 -1 }`, 11) + `{ "" -5 5 } } 1 12`
	files := map[string][]byte{"two digits.nfg": []byte(outcomes)}
	for name := range samples {
		files[name] = bytes.TrimSpace(readFile(t, "testdata/"+name))
	}
	for name, content := range files {
		for n := range content {
			if _, _, err := solve(t.Context(), text.Format(name), content[:n], extragrad.Settings{}); err == nil {
				t.Errorf("%s is read although it ends at %q", name, content[max(n-20, 0):n])
			}
		}
	}
}

func TestTableLayoutAndNames(t *testing.T) {
	g, err := gambit.ReadNFG(bytes.NewReader(readFile(t, "testdata/outcomes.nfg")))
	if err != nil {
		t.Fatal(err)
	}
	if !mat.Equal(g.Payoffs, mat.NewDense(2, 3, []float64{3, 0, 3, -0.5, 1, 1})) ||
		!slices.Equal(g.RowNames, []string{"haut", "bas"}) || !slices.Equal(g.ColumnNames, []string{"à gauche", "2", "à droite"}) {
		t.Errorf("read %v", g)
	}
}

// Were two sets to share a name, the model would merge them.
func TestInformationSetsGetNamesOfTheirOwn(t *testing.T) {
	content := efg + `c "" 1 "" { "" 1/5 "" 1/5 "" 1/5 "" 1/5 "" 1/5 } 0`
	for _, set := range []string{`1 "bet"`, `2 "bet"`, `3 "bet #1"`, `4 ""`, `5 "say \"no\""`} {
		content += ` p "" 1 ` + set + ` { "a" } 0 t "" 0`
	}
	tree, err := gambit.ReadEFG(strings.NewReader(content))
	if err != nil {
		t.Fatal(err)
	}
	var names []string
	for _, node := range tree.Root.Children {
		names = append(names, node.InfoSet)
	}
	if want := []string{"bet #1 #1", "bet #2", "bet #1", "#4", `say "no"`}; !slices.Equal(names, want) {
		t.Errorf("names %q, want %q", names, want)
	}
}

func TestRefusals(t *testing.T) {
	const choice = efg + `p "" 1 1 "" { "a" "b" } 0` + "\n"
	for _, c := range []struct{ format, content, want string }{
		{"nfg", "", "the file ends"},
		{"nfg", efg, `line 1: the file starts with "EFG"`},
		{"nfg", `NFG 2 R "" { "A" "B" }`, "version 2"},
		{"nfg", `NFG 1 R "" { "A" "B" "C" } { 1 1 1 } 0 0 0`, "3 players"},
		{"nfg", nfg + "{ 0 2 }", "line 2: a player has no strategies"},
		{"nfg", nfg + "{ 1000000 1000000 } 1 -1", "too short for a table of 1000000 by 1000000"},
		{"nfg", nfg + "{ 1 2 }\n1 -1\n2 -1", "line 4: the game is general-sum"},
		{"nfg", nfg + "{ 1 3 }\n1e18 -1e18\n1 -1\n2 -1", "general-sum"},
		{"nfg", nfg + "{ 1 2 }\n1 -1\nNaN 0", `line 4: expected the first player's payoff: "NaN" is not a number`},
		{"nfg", nfg + "{ 1 1 }\n1,5 -1,5", "line 3: expected the end of the file"},
		{"nfg", nfg + `{ 1 1 } { { "" 1 -1 } } 2`, "no outcome 2"},
		{"efg", efg + `t "" 1 "" { 1,5 -1,5 }`, "decimals take a point"},
		{"efg", efg + `t "" 1 "" { 1/0 0 }`, "divides by zero"},
		{"efg", efg + `p "" 3 1 "" { "a" } 0 t "" 0`, "no player 3"},
		{"efg", efg + `p "" 1 1 "" { } 0`, "has no actions"},
		{"efg", efg + `c "" 1 "" { "a" 1/2 "b" 1/3 } 0 t "" 0 t "" 0`, "add up to 0.83"},
		{"efg", choice + `t "" 0 t "" 0 t "" 0`, "the tree is complete"},
		{"efg", choice + `t "" 0 t "" 7 t "" 0`, "payoffs of outcome 7"},
		{"efg", choice + `t "" 1 "" { 1 -1 } t "" 1 "" { 2 -2 }`, "line 3: outcome 1 pays"},
		{"efg", choice + `t "" 1 "" { 1 1 } t "" 0`, "general-sum"},
		{"efg", choice + `p "" 1 1 "" { "a" } 0 t "" 0 t "" 0`, "other actions on line 2"},
		{"efg", choice + `p "" 1 2 "" { "a" } 0 t "" 0 p "" 1 2 0 t "" 0`, "imperfect recall"},
		{"efg", efg + `c "" 1 "" { "" 1 } 0` + strings.Repeat("\n"+`c "" 1 0`, 1_000_000) + ` t "" 0`, "more than 10000 moves deep"},
		{"nfg", `NFG 1 R "" {` + strings.Repeat(`""`, text.MaxCells+1), "more than 1000000 names"},
		{"efg", efg + `p "" 1 1 "" {` + strings.Repeat(`""`, text.MaxCells+1), "more than 1000000 names"},
		// Each short line would open ten thousand more branches.
		{"efg", efg + `p "" 1 1 "" {` + strings.Repeat(`""`, 10_000) + "} 0" + strings.Repeat(` p "" 1 1 0`, 9_000), "too short"},
	} {
		if testing.Short() && len(c.content) > 1<<20 {
			continue
		}
		if _, _, err := solve(t.Context(), c.format, []byte(c.content), extragrad.Settings{}); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%.120q: error %v, want %q", c.content, err, c.want)
		}
	}
}

func FuzzReadNFG(f *testing.F) { fuzz(f, "nfg") }

func FuzzReadEFG(f *testing.F) { fuzz(f, "efg") }

// fuzz demands that whatever is read is refused by its model or has a value.
func fuzz(f *testing.F, format string) {
	for name := range samples {
		f.Add(readFile(f, "testdata/"+name))
	}
	f.Fuzz(func(t *testing.T, content []byte) {
		value, result, err := solve(t.Context(), format, content, extragrad.Settings{MaxIterations: 5, Threads: 1})
		if err == nil && result.Status == extragrad.Solved && (math.IsNaN(value) || math.IsInf(value, 0)) {
			t.Errorf("solved with the value %v", value)
		}
	})
}
