package text

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/extragrad/extragrad/internal/linalg/linear"
)

// Format returns the extension of a file name in lower case, without its dot and
// ignoring a final .gz: "csv" for "Game.CSV.gz".
func Format(name string) string {
	name = strings.TrimSuffix(strings.ToLower(name), ".gz")
	return strings.TrimPrefix(filepath.Ext(name), ".")
}

// Locate returns where a path points that a file in dir gives.
func Locate(dir, path string) string {
	if filepath.IsAbs(path) {
		return path
	}
	return filepath.Join(dir, path)
}

// Source is the content of a file, after gzip is undone.
type Source struct {
	*bufio.Reader

	// Section gives random access to the same bytes. It is nil for a pipe and for
	// compressed data.
	Section *io.SectionReader

	file       *os.File
	compressed *counter
}

// Open opens a file, which may be compressed whatever its name. Its errors name
// the file.
func Open(path string) (*Source, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	if info, err := file.Stat(); err == nil && info.IsDir() {
		file.Close()
		return nil, fmt.Errorf("%s is a folder, not a file", path)
	}
	source := NewSource(file)
	source.file = file
	return source, nil
}

// NewSource wraps r, unless it is a Source already. Faults of compressed data,
// a missing end among them, are reported by Read.
func NewSource(r io.Reader) *Source {
	if linear.IsNil(r) {
		r = &sticky{err: errors.New("the reader is nil")}
	}
	if source, ok := r.(*Source); ok {
		return source
	}
	section := sectionOf(r)
	room := int64(lookahead)
	if section != nil {
		room = min(room, section.Size()+1)
	}
	raw := bufio.NewReaderSize(&sticky{r: r}, int(room))
	if magic, _ := raw.Peek(2); string(magic) != "\x1f\x8b" {
		return &Source{Reader: raw, Section: section}
	}
	head, _ := raw.Peek(raw.Size())
	expander := &gunzip{in: counter{r: raw}, whole: section}
	content := &sticky{r: expander, err: dryRun(bytes.NewReader(head))}
	return &Source{Reader: bufio.NewReaderSize(content, lookahead), compressed: &expander.in}
}

// Stored returns the room that the size bytes read so far took in the file, so
// that compression within compression shares one limit.
func (s *Source) Stored(size int64) int64 {
	if s.compressed != nil {
		return s.compressed.n
	}
	return size
}

// Close closes the file that [Open] opened, if any.
func (s *Source) Close() error {
	if s.file == nil {
		return nil
	}
	return s.file.Close()
}

// sectionOf returns the unread part of r, or nil if r cannot seek.
func sectionOf(r io.Reader) *io.SectionReader {
	file, ok := r.(interface {
		io.ReaderAt
		io.Seeker
	})
	if !ok {
		return nil
	}
	start, err := file.Seek(0, io.SeekCurrent)
	if err != nil {
		return nil
	}
	end, err := file.Seek(0, io.SeekEnd)
	if err != nil {
		return nil
	}
	if _, err := file.Seek(start, io.SeekStart); err != nil || end <= start {
		return nil
	}
	return io.NewSectionReader(file, start, end-start)
}

// sticky repeats its reader's first error, which a Peek would otherwise use up.
type sticky struct {
	r   io.Reader
	err error
}

func (s *sticky) Read(p []byte) (n int, err error) {
	if s.err == nil {
		n, s.err = s.r.Read(p)
	}
	return n, s.err
}
