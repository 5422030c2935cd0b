package matrixfile_test

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"io"
	"math/rand/v2"
	"runtime"
	"strings"
	"testing"

	"github.com/extragrad/extragrad/format/matrixfile"
)

func npyHeader(shape string) []byte {
	dictionary := "{'descr': '<f8', 'fortran_order': False, 'shape': (" + shape + "), }\n"
	return append(binary.LittleEndian.AppendUint16([]byte("\x93NUMPY\x01\x00"), uint16(len(dictionary))), dictionary...)
}

const sheetPath = "xl/worksheets/sheet1.xml"

func withSheet(t testing.TB, rows string) []byte {
	return rezip(t, samples(t, "plain/pandas.xlsx")[0].content, sheetPath, []byte("<worksheet><sheetData>"+rows+"</sheetData></worksheet>"))
}

// endless repeats a piece for ever, and counts what was taken.
type endless struct {
	piece []byte
	taken int
}

func (e *endless) Read(p []byte) (int, error) {
	n := copy(p, e.piece[e.taken%len(e.piece):])
	e.taken += n
	return n, nil
}

// allocated returns the bytes that work allocates in all, which bounds its peak.
func allocated(work func()) uint64 {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	work()
	runtime.ReadMemStats(&after)
	return after.TotalAlloc - before.TotalAlloc
}

func TestFalseClaimsCostLittle(t *testing.T) {
	const most = 16 << 20
	sparse := samples(t, "plain/coo.npz")[0].content
	hugeShape, _ := binary.Append(npyHeader("2,"), binary.LittleEndian, []float64{1e6 * 1e6, 1e6 * 1e6})
	for _, c := range []struct {
		name, format string
		content      []byte
		want         string
	}{
		{"10^12 entries", "npy", npyHeader("1000000, 1000000"), "over the limit"},
		{"overflowing size", "npy", npyHeader("4294967296, 4294967296"), "over the limit"},
		{"64 GB absent", "npy", append(npyHeader("90000, 90000"), make([]byte, 80)...), "truncated"},
		{"4 GB header", "npy", []byte("\x93NUMPY\x02\x00\xff\xff\xff\xff"), "over the limit"},
		{"10^12 values", "npz", rezip(t, sparse, "data.npy", npyHeader("1000000000000,")), "over the limit"},
		{"64 GB absent", "npz", rezip(t, sparse, "data.npy", npyHeader("8000000000,")), "truncated"},
		{"10^12 rows", "npz", rezip(t, sparse, "shape.npy", hugeShape), "over the limit"},
		{"10^12 entries", "mtx", []byte(banner + "array real general\n1000000 1000000\n1\n"), "over the limit"},
		{"10^12 nonzeros", "mtx", []byte(banner + "coordinate real general\n9 9 1000000000000\n1 1 1\n"), "over the limit"},
		{"10^12 rows", "mtx", []byte(banner + "coordinate real general\n1000000000000 2 1\n1 1 1\n"), "over the limit"},
		{"empty rows", "mtx", []byte(banner + "coordinate real general\n90000000 90000000 1\n1 1 1\n"), "empty rows or columns"},
		{"64 GB absent", "mtx", []byte(banner + "array real symmetric\n90000 90000\n1\n"), "truncated"},
		{"nonzeros absent", "mtx", []byte(banner + "coordinate real general\n90000000 90000000 9000000000\n1 1 1\n"), "truncated"},
		{"far cell", "xlsx", withSheet(t, `<row r="1"><c r="A1"><v>1</v></c></row><row r="1048576"><c r="XFD1048576"><v>1</v></c></row>`), "row 1"},
		{"beyond XFD", "xlsx", withSheet(t, `<row><c r="ZZZZZZZZZZZZZZZZ1"><v>1</v></c></row>`), "beyond column XFD"},
		{"deep", "xlsx", withSheet(t, strings.Repeat("<a>", 1e6)), "nesting is over the limit"},
		{"long cell", "xlsx", withSheet(t, "<row><c><v>"+strings.Repeat("1", 4<<20)+"</v></c></row>"), "over the limit of 1 MiB"},
		{"expanding", "xlsx", withSheet(t, strings.Repeat("<row><c><v>1</v></c></row>", 1e6)), "expands to"},
		{"unclosed", "xlsx", withSheet(t, "<row><c><v>1</v></c></row><row>"), "damaged"},
		{"password", "xlsx", []byte("\xd0\xcf\x11\xe0\xa1\xb1"), "password"},
	} {
		t.Run(c.format+" "+c.name, func(t *testing.T) {
			for _, r := range []io.Reader{bytes.NewReader(c.content), piped(c.content), piped(gzipped(t, c.content))} {
				var table *matrixfile.Table
				var err error
				if size := allocated(func() { table, err = matrixfile.Read(r, c.format, options{}) }); size > most {
					t.Errorf("the refusal took %d MiB", size>>20)
				}
				wantError(t, table, err, c.want)
			}
		})
	}
}

func TestEndlessInput(t *testing.T) {
	if testing.Short() {
		t.Skip("expands hundreds of megabytes")
	}
	const mostAllocated, mostTaken = 400 << 20, 300 << 20
	repeat := func(s string) []byte { return bytes.Repeat([]byte(s), 1<<20) }
	for _, c := range []struct {
		name, format string
		head, piece  []byte
		want         string
	}{
		{"gzip of rows", "csv", nil, gzipped(t, repeat("1,2\n")), "expands to more than"},
		{"gzip of blank lines", "mtx", nil, gzipped(t, repeat("\n")), "expands to more than"},
		{"gzip of zeros", "npy", gzipped(t, npyHeader("90000, 90000")), gzipped(t, repeat("\x00")), "expands to more than"},
		{"one line", "csv", nil, repeat("1,"), "line 1: the line is longer than the limit"},
		{"archive in a pipe", "npz", []byte("PK\x03\x04"), repeat("x"), "for a pipe"},
	} {
		t.Run(c.name, func(t *testing.T) {
			source := &endless{piece: c.piece}
			var table *matrixfile.Table
			var err error
			size := allocated(func() {
				table, err = matrixfile.Read(io.MultiReader(bytes.NewReader(c.head), source), c.format, options{})
			})
			wantError(t, table, err, c.want)
			if size > mostAllocated || source.taken > mostTaken {
				t.Errorf("the refusal allocated %d MiB and read %d MiB", size>>20, source.taken>>20)
			}
		})
	}
}

func TestExpansionAfterRealData(t *testing.T) {
	if testing.Short() {
		t.Skip("expands hundreds of megabytes")
	}
	r, rows := rand.New(rand.NewPCG(1, 2)), []byte{}
	for range 40_000 {
		rows = fmt.Appendln(rows, r.Int32(), r.Int32())
	}
	file := append(gzipped(t, rows), bytes.Repeat(gzipped(t, bytes.Repeat([]byte("1 2\n"), 1<<20)), 100)...)
	var table *matrixfile.Table
	var err error
	if size := allocated(func() { table, err = matrixfile.Read(bytes.NewReader(file), "txt", options{}) }); size > 64<<20 {
		t.Errorf("the refusal took %d MiB", size>>20)
	}
	wantError(t, table, err, "expands to more than")
}

func TestTooManyCells(t *testing.T) {
	table, err := readString(strings.Repeat("1,", 1_100_000), "csv", options{})
	wantError(t, table, err, "over the limit of 1000000 cells")
}

func TestNPYIsReadInPlace(t *testing.T) {
	const n = 1500
	content := append(npyHeader(fmt.Sprint(n, ",", n)), make([]byte, 8*n*n)...)
	size := allocated(func() {
		if _, err := matrixfile.Read(bytes.NewReader(content), "npy", options{}); err != nil {
			t.Fatal(err)
		}
	})
	if size > 8*n*n+1<<20 {
		t.Errorf("%d bytes were allocated for a matrix of %d", size, 8*n*n)
	}
}
