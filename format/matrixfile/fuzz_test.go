package matrixfile_test

import (
	"bytes"
	"math"
	"slices"
	"testing"

	"github.com/extragrad/extragrad/format/matrixfile"
)

// checkReading fails unless content is refused, or read as a sound table, alike
// from a file and from a pipe.
func checkReading(t *testing.T, content []byte, format string, o options) {
	table, err := matrixfile.Read(bytes.NewReader(content), format, o)
	again, errAgain := matrixfile.Read(piped(content), format, o)
	if (err == nil) != (errAgain == nil) {
		t.Fatalf("a file gives the error %v, and a pipe %v", err, errAgain)
	}
	if err != nil {
		return
	}
	height, width := table.Matrix.Dims()
	if height < 1 || width < 1 ||
		table.RowLabels != nil && len(table.RowLabels) != height || table.ColumnLabels != nil && len(table.ColumnLabels) != width {
		t.Fatalf("%d x %d with the labels %q and %q", height, width, table.RowLabels, table.ColumnLabels)
	}
	const corner = 30
	for i := range min(height, corner) {
		for j := range min(width, corner) {
			if x := table.Matrix.At(i, j); math.IsInf(x, 0) || x != again.Matrix.At(i, j) {
				t.Fatalf("entry %d, %d is %v from a file and %v from a pipe", i, j, x, again.Matrix.At(i, j))
			}
		}
	}
}

func fuzzFormat(f *testing.F, format string) {
	for _, s := range samples(f, "*/*."+format) {
		f.Add(s.content)
	}
	f.Fuzz(func(t *testing.T, content []byte) { checkReading(t, content, format, options{}) })
}

func FuzzNPY(f *testing.F) { fuzzFormat(f, "npy") }

func FuzzMatrixMarket(f *testing.F) {
	f.Add([]byte(banner + "array real skew-symmetric\n3 3\n1\n2\n3\n"))
	f.Add([]byte(banner + "coordinate pattern symmetric\n3 3 2\n2 1\n3 3\n"))
	fuzzFormat(f, "mtx")
}

func FuzzTable(f *testing.F) {
	for _, seed := range []string{
		"col  a b  c\nrow\nplan 1  3 -1\nplan 2  2  4", ",,S\n,,a,b,Min\nH,up,3,1,1\n,dn,2,4,2\n,Total,5,5", "A =\n1.0e+03 *\n1 2", "No.;a;b\n1;($5);60%\n2;$ -;5 €",
	} {
		f.Add([]byte(seed), uint8(0))
	}
	for _, s := range slices.Concat(samples(f, "*/*.?sv"), samples(f, "*/*.txt")) {
		f.Add(s.content, uint8(0))
	}
	f.Add([]byte("Title\n\n;a;b\nx;1.000,5;1/3\nTotal;2;3\n"), uint8(4))
	f.Fuzz(func(t *testing.T, content []byte, flags uint8) {
		checkReading(t, content, "csv", options{
			Labels:    []string{"", "none", "rows", "columns", "both"}[flags%5],
			Decimal:   []string{"", "point", "comma"}[flags/5%3],
			Delimiter: []string{"", "comma", "space", "tab"}[flags/15%4],
		})
	})
}

// fuzzMembers changes one member of an archive at a time, since a checksum stops
// changes to the archive's own bytes from reaching the parsers.
func fuzzMembers(f *testing.F, format string, archives []sample) {
	type member struct {
		archive []byte
		name    string
	}
	var members []member
	for _, s := range archives {
		for name, content := range unzip(f, s.content) {
			f.Add(uint8(len(members)), content)
			members = append(members, member{s.content, name})
		}
	}
	f.Fuzz(func(t *testing.T, choice uint8, content []byte) {
		m := members[int(choice)%len(members)]
		checkReading(t, rezip(t, m.archive, m.name, content), format, options{})
	})
}

func FuzzNPZ(f *testing.F) { fuzzMembers(f, "npz", samples(f, "plain/*.npz")) }

func FuzzWorkbook(f *testing.F) {
	fuzzMembers(f, "xlsx", slices.Concat(samples(f, "labelled/openpyxl_title.xlsx"), samples(f, "other/date.xlsx")))
}
