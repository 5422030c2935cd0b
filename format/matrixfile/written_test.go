package matrixfile_test

import (
	"bytes"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/extragrad/extragrad/format/matrixfile"
	"github.com/extragrad/extragrad/internal/fileio/matrixio"
)

// The files in these tests were written by testdata/write.py.

func TestFilesOfPythonLibraries(t *testing.T) {
	for _, s := range slices.Concat(samples(t, "plain/*"), samples(t, "labelled/*")) {
		t.Run(s.path, func(t *testing.T) {
			table, err := matrixfile.Open(s.path, options{})
			wantMatrix(t, table, err, payoffs)
			if strings.Contains(s.path, "labelled") &&
				!slices.Equal(slices.Concat(table.RowLabels, table.ColumnLabels), []string{"rock", "paper", "café", "a", "b c", "d,e", "f"}) {
				t.Errorf("the labels are %q and %q", table.RowLabels, table.ColumnLabels)
			}
			table, err = matrixfile.Read(iotest.OneByteReader(piped(s.content)), s.format, options{})
			wantMatrix(t, table, err, payoffs)
			if !strings.HasSuffix(s.path, ".gz") {
				shouted := filepath.Join(t.TempDir(), strings.ToUpper("game."+s.format+".gz"))
				if err := os.WriteFile(shouted, gzipped(t, s.content), 0o600); err != nil {
					t.Fatal(err)
				}
				table, err = matrixfile.Open(shouted, options{})
				wantMatrix(t, table, err, payoffs)
			}
		})
	}
}

func TestUnusualFilesOfPythonLibraries(t *testing.T) {
	integers := rows{{1, -2}, {-128, 127}}
	for _, c := range []struct {
		name    string
		options options
		want    rows
	}{
		{"i1.npy", options{}, integers},
		{"i2.npy", options{}, integers},
		{"i4.npy", options{}, integers},
		{"i8.npy", options{}, integers},
		{"u1.npy", options{}, rows{{0}, {255}}},
		{"bool.npy", options{}, rows{{1, 0}, {0, 1}}},
		{"two.npz", options{Sheet: "b"}, rows{{1}, {2}}},
		{"two.xlsx", options{Sheet: "FIRST"}, rows{{1, 2}}},
		{"two.xlsx", options{Sheet: "2"}, rows{{3}, {4}}},
		{"no_index.csv", options{Labels: "columns"}, payoffs},
		{"no_header.csv", options{Labels: "rows"}, payoffs},
		{"pennies_no_index.csv", options{Labels: "columns"}, rows{{1, -1}, {-1, 1}}},
		{"series.csv", options{}, rows{{0.5}, {2}, {-1}}},
	} {
		t.Run(c.name, func(t *testing.T) {
			table, err := matrixfile.Open(filepath.Join("testdata", "other", c.name), c.options)
			wantMatrix(t, table, err, c.want)
		})
	}
}

func TestRefusedFilesOfPythonLibraries(t *testing.T) {
	for name, want := range map[string]string{
		"nan.npy":       "row 1, column 3: NaN",
		"complex.npy":   "complex",
		"cube.npy":      "3 dimensions",
		"empty.npy":     "empty: 0 x 3",
		"pickle.npy":    "pickled",
		"records.npy":   "records",
		"two.npz":       `"A", "b" with --sheet`,
		"two.xlsx":      `"First", "Second" with --sheet`,
		"hole.xlsx":     `sheet "Game": row 2, column 2: the cell is empty`,
		"date.xlsx":     `"2024-01-03" is a date`,
		"formula.xlsx":  "has no saved value",
		"error.xlsx":    `row 2, column 2: "#DIV/0!"`,
		"no_index.csv":  "use --labels columns",
		"no_header.csv": "use --labels rows",
		"missing.csv":   "row 2, column 3: the cell is empty",
		"absent.csv":    "absent.csv",
		".":             "is a folder",
	} {
		t.Run(name, func(t *testing.T) {
			path := filepath.Join("testdata", "other", name)
			table, err := matrixfile.Open(path, options{})
			wantError(t, table, err, want)
			wantError(t, table, err, path)
		})
	}
}

// A cut that leaves a whole table of text cannot be seen, nor one within the last
// number of a Matrix Market file. Every other must be.
func TestTruncatedFiles(t *testing.T) {
	all := slices.Concat(samples(t, "plain/*.np?"), samples(t, "plain/*.mtx"), samples(t, "plain/*.gz"), samples(t, "plain/pandas.xlsx"))
	for _, s := range all {
		end := len(s.content)
		if s.format == "mtx" {
			end = bytes.LastIndexAny(bytes.TrimSpace(s.content), " \n") + 1
		}
		for cut := end - 1; cut >= 0; cut -= 1 + len(s.content)/200 {
			if _, err := matrixfile.Read(bytes.NewReader(s.content[:cut]), s.format, options{}); err == nil {
				t.Errorf("%s is read when cut to %d bytes", s.path, cut)
			}
			if _, err := matrixfile.Read(piped(s.content[:cut]), s.format, options{}); err == nil {
				t.Errorf("%s is read from a pipe when cut to %d bytes", s.path, cut)
			}
		}
	}
}

func TestDamagedCompression(t *testing.T) {
	all := slices.Concat(samples(t, "plain/csr.npz"), samples(t, "plain/csc.npz"), samples(t, "plain/dense.npz"),
		samples(t, "plain/*.gz"), samples(t, "plain/pandas.xlsx"))
	for _, s := range all {
		for at := 2; at < len(s.content); at += 1 + len(s.content)/300 {
			damaged := bytes.Clone(s.content)
			damaged[at] ^= 4
			if table, err := matrixfile.Read(bytes.NewReader(damaged), s.format, options{}); err == nil {
				wantMatrix(t, table, nil, payoffs)
			}
		}
	}
}

func TestWriteNPY(t *testing.T) {
	x := []float64{1, -0.1, math.Inf(1)}
	var file bytes.Buffer
	if err := matrixfile.WriteNPY(&file, x); err != nil {
		t.Fatal(err)
	}
	if header := file.Len() - 8*len(x); header%64 != 0 {
		t.Errorf("the header has %d bytes, which NumPy pads to a multiple of 64", header)
	}
	table, err := matrixfile.Read(&file, "npy", options{AllowInfinite: true})
	wantMatrix(t, table, err, rows{{1}, {-0.1}, {math.Inf(1)}})
}

func TestVector(t *testing.T) {
	for _, content := range []string{"1,2,3", "1\n2\n3", "q\n1\n2\n3", "a,1\nb,2\nc,3"} {
		table, err := readString(content, "csv", options{})
		if err != nil {
			t.Fatal(err)
		}
		if x, err := table.Vector(); !slices.Equal(x, []float64{1, 2, 3}) {
			t.Errorf("%q gives %v, %v", content, x, err)
		}
	}
	table, _ := readString("1,2,3\n4,5,6", "csv", options{})
	_, err := table.Vector()
	wantError(t, table, err, "not 2 x 3")
}

func TestOptionsCheck(t *testing.T) {
	for want, o := range map[string]options{
		"--delimiter": {Delimiter: "7"}, "--decimal": {Decimal: ";"}, "--labels": {Labels: "top"}, "unknown encoding": {Encoding: "runes"},
	} {
		if err := matrixio.Options(o).Check(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%+v gives %v", o, err)
		}
		table, err := readString("1", "csv", o)
		wantError(t, table, err, want)
	}
	table, err := readString("1", "xls", options{})
	wantError(t, table, err, `"xls" is not a matrix format`)
}
