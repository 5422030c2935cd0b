package matrixfile_test

import (
	"archive/zip"
	"bytes"
	"compress/gzip"
	"io"
	"io/fs"
	"iter"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/extragrad/extragrad/format/matrixfile"
	"github.com/extragrad/extragrad/internal/fileio/text"
)

type (
	rows    = [][]float64
	options = matrixfile.Options
)

// payoffs is the matrix that most files in testdata hold.
var payoffs = rows{{1.5, -2, 0, 1250}, {0, 4.25, -1, 3}, {7, 0, -0.5, 2}}

func entries(m mat.Matrix) rows {
	n, _ := m.Dims()
	all := make(rows, n)
	for i := range all {
		all[i] = mat.Row(nil, i, m)
	}
	return all
}

func wantMatrix(t *testing.T, table *matrixfile.Table, err error, want rows) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
	if got := entries(table.Matrix); !slices.EqualFunc(got, want, slices.Equal) {
		t.Fatalf("read %v with notes %q, want %v", got, table.Notes, want)
	}
}

func wantError(t *testing.T, table *matrixfile.Table, err error, want string) {
	t.Helper()
	if err == nil {
		t.Fatalf("read %v with notes %q, want an error with %q", entries(table.Matrix), table.Notes, want)
	}
	if !strings.Contains(err.Error(), want) {
		t.Fatalf("the error is %q, want one with %q", err, want)
	}
}

func readString(content, format string, o options) (*matrixfile.Table, error) {
	return matrixfile.Read(strings.NewReader(content), format, o)
}

// piped hides that content can seek, as standard input does.
func piped(content []byte) io.Reader { return struct{ io.Reader }{bytes.NewReader(content)} }

func gzipped(t testing.TB, content []byte) []byte {
	t.Helper()
	var packed bytes.Buffer
	w := gzip.NewWriter(&packed)
	_, err := w.Write(content)
	must(t, err)
	must(t, w.Close())
	return packed.Bytes()
}

type sample struct {
	path, format string
	content      []byte
}

// samples returns the files in testdata that match a pattern.
func samples(t testing.TB, pattern string) []sample {
	t.Helper()
	paths, _ := filepath.Glob(filepath.Join("testdata", pattern))
	if len(paths) == 0 {
		t.Fatalf("nothing matches %s", pattern)
	}
	var all []sample
	for _, path := range paths {
		content, err := os.ReadFile(path)
		must(t, err)
		all = append(all, sample{path, text.Format(path), content})
	}
	return all
}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func openZip(t testing.TB, archive []byte) *zip.Reader {
	t.Helper()
	r, err := zip.NewReader(bytes.NewReader(archive), int64(len(archive)))
	must(t, err)
	return r
}

// unzip yields the name and content of each member of an archive.
func unzip(t testing.TB, archive []byte) iter.Seq2[string, []byte] {
	return func(yield func(string, []byte) bool) {
		r := openZip(t, archive)
		for _, file := range r.File {
			content, err := fs.ReadFile(r, file.Name)
			must(t, err)
			if !yield(file.Name, content) {
				return
			}
		}
	}
}

// rezip returns an archive in which one member is replaced.
func rezip(t testing.TB, archive []byte, name string, content []byte) []byte {
	t.Helper()
	var out bytes.Buffer
	w := zip.NewWriter(&out)
	for _, file := range openZip(t, archive).File {
		if file.Name != name {
			must(t, w.Copy(file))
		}
	}
	header := &zip.FileHeader{Name: name}
	if len(content) > 1<<16 { // A compressor is slow to set up, which would hold back fuzzing.
		header.Method = zip.Deflate
	}
	member, err := w.CreateHeader(header)
	must(t, err)
	_, err = member.Write(content)
	must(t, err)
	must(t, w.Close())
	return out.Bytes()
}
