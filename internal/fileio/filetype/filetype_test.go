package filetype

import (
	"archive/zip"
	"io"
	"strings"
	"testing"

	"github.com/extragrad/extragrad/internal/fileio/text"
)

func zipOf(content string, names ...string) string {
	var packed strings.Builder
	w := zip.NewWriter(&packed)
	for _, name := range names { // A Builder cannot fail.
		member, _ := w.Create(name)
		_, _ = io.WriteString(member, content)
	}
	_ = w.Close()
	return packed.String()
}

func of(content, name string) (Type, error) {
	return Of(text.NewSource(strings.NewReader(content)), name)
}

func TestContentDecides(t *testing.T) {
	const nlCounts = " 2 1 1 0 0 \t# vars\n 0 0\n 0 0\n 0 0 0\n 0 0 0 1\n 0 0 0 0 0\n"
	for content, want := range map[string]string{
		"\x93NUMPY\x01\x00": "npy",
		zipOf("", "[Content_Types].xml", "xl/workbook.xml"): "xlsx",
		zipOf("", "data.npy", "shape.npy"):                  "npz",
		"%%MatrixMarket matrix array real general\n1 1\n2":  "mtx",
		"\ufeff\r\nNFG 1 R \"t\" { \"a\" \"b\" } { 1 1 }":   "nfg",
		"EFG 2 R \"t\"":                                         "efg",
		"~ town\n<NUMBER OF ZONES> 2\n1 2 3":                    "tntp",
		"~ from to capacity length time\n1 2 100 4 10":          "tntp",
		"max: 3x + 2y;\nc1: x + y <= 4;":                        "lp",
		"* plan\nNAME\nROWS\n N cost\n L r1\n":                  "mps",
		"rows\r\n\r\n n  cost \r\ncolumns\r\n":                  "mps",
		"\\ plan\nMaximize\n 3 x\nSubject To\n x <= 1\nEnd":     "lp",
		"min\n -1.5 x0\n +2e-05 x1\n -0 x2\n +1 x3":             "lp",
		"MINIMIZE\n" + strings.Repeat("+ 2 x1\n+ x - y\n", 1e4): "lp",
		"g3 1 1 0\t# problem unknown\n" + nlCounts:              "nl",
		"b3 1 1 0\n" + nlCounts + "C\x00\x00\x00\x00":           "nl",
		"# mine\nkind = \"model\"":                              "toml",
	} {
		for _, name := range []string{"a.txt", "a", "a.dat.gz", "a.json"} {
			if got, err := of(content, name); err != nil || got.Format != want || got.Note == "" {
				t.Errorf("%.40q as %s: %+v, %v", content, name, got, err)
			}
		}
		if got, err := of(content, "a."+want); err != nil || got.Format != want || got.Note != "" {
			t.Errorf("%.40q under its own extension: %+v, %v", content, got, err)
		}
	}
}

func TestTablesAreNeverTakenForAnotherFormat(t *testing.T) {
	for _, content := range []string{
		"1,2\n3,4", "Maximize\n\n,a,b\nst,1,2\nend,3,4", "min max\n1 2\n3 4", "Minimum cost\nleft right\nend 1 2", "ROWS\nN 1 2\nS 3 4",
		"g1 1 2\ng2 3 4\ng3 1 2\ng4 1 2\ng5 1 2\ng6 1 2", "kind = zero-sum\n1 2\n3 4", "NFG,1,2\nEFG,3,4", "<a> <b>\n1 2", "BZh9,1\nPK,2",
		"Max profit - week one\n1 2", "min\na -3\nb -1\nc -2\nd -4\ne 1", "Max - min\n\n1 2\n3 4", strings.Repeat("1.5,", 20_000) + "1",
	} {
		if got, err := of(content, "a.csv"); err != nil || got != (Type{Format: "csv"}) {
			t.Errorf("%.40q: %+v, %v", content, got, err)
		}
	}
}

func TestNameDecidesTheRest(t *testing.T) {
	for _, c := range []struct{ content, name, want string }{
		{"Duel\n;a;b\nx y;0,5;1\nz;2;60%\n", "a.dat", "txt"},
		{"1,2\n3,4", "a.xlsx", "txt"},
		{"1 1 5\n2 2 7", "a.mtx", "mtx"},
		{"a = 1\nb = 2", "a.toml", "toml"},
		{"Dear Sir", "a.doc", "doc"},
		{zipOf("1\t2", "b.TSV"), "a.zip", "tsv"},
	} {
		if got, err := of(c.content, c.name); err != nil || got.Format != c.want {
			t.Errorf("%q as %s: %+v, %v", c.content, c.name, got, err)
		}
	}
}

func TestKnownFilesThatCannotBeRead(t *testing.T) {
	for content, want := range map[string]string{
		"\xd0\xcf\x11\xe0\xa1\xb1": ".xls", "MATLAB 5.0 MAT-file": "writematrix", "a.mtx\x00\x00ustar\x0000": "tar",
		zipOf("", "mimetype", "META-INF/manifest.xml"): "OpenDocument", "<!DOCTYPE html>\n1,2": "web page",
	} {
		if got, err := of(content, "a.csv"); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: %+v, %v", content, got, err)
		}
	}
}
