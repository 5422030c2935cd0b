package matrixio

import (
	"bytes"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/extragrad/extragrad/internal/fileio/text"
)

const testdata = "../../../format/matrixfile/testdata"

// However many parts there are, they hold each row of the whole once.
func TestPartsMakeTheWhole(t *testing.T) {
	const banner = "%%MatrixMarket matrix "
	files := map[string][]byte{
		"symmetric.mtx": []byte(banner + "array real symmetric\n3 3\n1\n2\n3\n4\n5\n6\n"),
		"skew.mtx":      []byte(banner + "array real skew-symmetric\n4 4\n1\n2\n3\n4\n5\n6\n"),
		"mirrored.mtx":  []byte(banner + "coordinate real symmetric\n3 3 3\n1 1 1\n3 1 2\n3 2 3\n"),
		"column.mtx":    []byte(banner + "coordinate real general\n3 1 1\n3 1 2\n"),
	}
	paths, _ := filepath.Glob(testdata + "/plain/*")
	for _, path := range paths {
		var err error
		if files[path], err = os.ReadFile(path); err != nil {
			t.Fatal(err)
		}
	}
	for name, content := range files {
		t.Run(filepath.Base(name), func(t *testing.T) {
			for parts := 2; parts <= 5; parts++ {
				checkParts(t, func() io.Reader { return bytes.NewReader(content) }, text.Format(name), parts)
				checkParts(t, func() io.Reader { return bytes.NewBuffer(content) }, text.Format(name), parts)
			}
		})
	}
}

func checkParts(t *testing.T, open func() io.Reader, format string, parts int) {
	t.Helper()
	whole, err := Read(open(), format, Options{}, 0, 1)
	if err != nil {
		t.Fatal(err)
	}
	next := 0
	for part := range parts {
		b, err := Read(open(), format, Options{}, part, parts)
		if err != nil {
			t.Fatal(err)
		}
		if b.First != next || b.Rows != whole.Rows || b.Cols != whole.Cols || (b.Matrix == nil) != (b.Height() == 0) {
			t.Fatalf("part %d of %d is %+v", part, parts, b)
		}
		for ; next < b.End; next++ {
			for j := range b.Cols {
				if got, want := b.Matrix.At(next-b.First, j), whole.Matrix.At(next, j); got != want {
					t.Fatalf("part %d of %d has %v at %d, %d, want %v", part, parts, got, next, j, want)
				}
			}
		}
	}
	if next != whole.Rows {
		t.Fatalf("%d parts hold %d of %d rows", parts, next, whole.Rows)
	}
}

func TestPartNamesPlaceInWhole(t *testing.T) {
	_, err := Open(testdata+"/other/nan.npy", Options{}, 0, 2)
	if err == nil || !strings.Contains(err.Error(), "row 1, column 3") {
		t.Errorf("the part with the NaN gives %v", err)
	}
	if _, err := Open(testdata+"/other/nan.npy", Options{}, 1, 2); err != nil {
		t.Errorf("the other part read rows that are not its own: %v", err)
	}
}
