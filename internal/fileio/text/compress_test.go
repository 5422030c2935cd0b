package text

import (
	"archive/zip"
	"bytes"
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// Each of testdata/rows.* is 2,000,000 bytes of one row, compressed by the usual command.
var rows = strings.Repeat("1,2\n", 500_000)

func eachCompression(t *testing.T, test func(t *testing.T, file []byte)) {
	for _, extension := range []string{"gz", "bz2", "xz", "zst"} {
		file, err := os.ReadFile(filepath.Join("testdata", "rows."+extension))
		if err != nil {
			t.Fatal(err)
		}
		t.Run(extension, func(t *testing.T) { test(t, file) })
	}
}

func TestCompressedStreamsFollowOneAnother(t *testing.T) {
	eachCompression(t, func(t *testing.T, file []byte) {
		if got, err := io.ReadAll(NewSource(bytes.NewBuffer(bytes.Repeat(file, 2)))); err != nil || string(got) != rows+rows {
			t.Errorf("got %d bytes, %v", len(got), err)
		}
	})
}

func TestTruncatedCompression(t *testing.T) {
	eachCompression(t, func(t *testing.T, file []byte) {
		for _, cut := range []int{10, len(file) / 2, len(file) - 1} {
			if _, err := io.ReadAll(NewSource(bytes.NewReader(file[:cut]))); err == nil || !strings.Contains(err.Error(), "truncated") {
				t.Errorf("%d of %d bytes give %v", cut, len(file), err)
			}
		}
	})
}

func TestExpansionIsRefusedBeforeAnyContent(t *testing.T) {
	eachCompression(t, func(t *testing.T, file []byte) {
		if _, err := NewSource(bytes.NewReader(bytes.Repeat(file, 150))).Peek(1); !errors.Is(err, ErrExpansion) {
			t.Errorf("got %v", err)
		}
	})
}

func TestBzip2Bound(t *testing.T) {
	file, err := os.ReadFile("testdata/rows.bz2")
	if least := bzip2AtLeast(bytes.Repeat(file, 3)); err != nil || least > 3*int64(len(rows)) || least < 2*int64(len(rows)) {
		t.Errorf("the bound on %d bytes is %d, %v", 3*len(rows), least, err)
	}
}

func TestBzip2BoundOnSmallStreams(t *testing.T) {
	const stream = "\x42\x5a\x68\x39\x31\x41\x59\x26\x53\x59\x1c\x00\xd1\xf4\x00\x0e\xa5\xd8\x00\x00\x10\x00\x04\x30\x00\x20\x00\x30\xcd\x34\x0a\x54\x7a\x62\x15\x18\x85\x47\xc8\x54\x62\x15\x1c\x2e\xe4\x8a\x70\xa1\x20\x38\x01\xa3\xe8" // 10,000 bytes of rows
	if least := bzip2AtLeast([]byte(strings.Repeat(stream, 7))); least != 70_000 {
		t.Errorf("the bound is %d", least)
	}
}

// zipOf takes each member's name and then its content.
func zipOf(members ...string) string {
	var packed strings.Builder
	w := zip.NewWriter(&packed)
	for k := 0; k < len(members); k += 2 { // A Builder cannot fail.
		member, _ := w.Create(members[k])
		_, _ = io.WriteString(member, members[k+1])
	}
	_ = w.Close()
	return packed.String()
}

func TestZipOfOneFile(t *testing.T) {
	one := zipOf("a.csv", "1,2\n")
	for name, file := range map[string]string{
		"plain": one, "gzipped": compress(one),
		"from macOS": zipOf("d/", "", "d/a.csv", "1,2\n", "d/.DS_Store", "x", "__MACOSX/d/._a.csv", "x"),
	} {
		source := NewSource(bytes.NewBufferString(file))
		if got, err := ReadAll(source, 100); err != nil || string(got) != "1,2\n" || Format(source.Member) != "csv" {
			t.Errorf("%s gives %q from %q, %v", name, got, source.Member, err)
		}
	}
}

func TestRefusedArchives(t *testing.T) {
	var boastful strings.Builder
	w := zip.NewWriter(&boastful)
	if _, err := w.CreateRaw(&zip.FileHeader{Name: "a.csv", UncompressedSize64: 1 << 30}); err != nil || w.Close() != nil {
		t.Fatal(err)
	}
	for want, file := range map[string]string{
		`zip archive of "a.csv", "b.csv"`: zipOf("a.csv", "1", "b.csv", "2"),
		"archive is empty":                zipOf(),
		"truncated":                       zipOf("a.csv", "1")[:50],
		"compressed twice":                zipOf("a.csv.gz", compress("1")),
		"expands to 1024 MiB":             boastful.String(),
	} {
		if _, err := ReadAll(strings.NewReader(file), 100); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
