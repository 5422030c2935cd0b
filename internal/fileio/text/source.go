package text

import (
	"archive/zip"
	"bufio"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/extragrad/extragrad/internal/linalg/linear"
)

// Format returns the extension of a file name in lower case, without its dot and
// ignoring that of a compression: "csv" for "Game.CSV.gz".
func Format(name string) string {
	return strings.ToLower(strings.TrimPrefix(filepath.Ext(Uncompressed(name)), "."))
}

// Uncompressed returns a file name without the extension of a compression.
func Uncompressed(name string) string {
	switch extension := filepath.Ext(name); strings.ToLower(extension) {
	case ".gz", ".bz2", ".xz", ".zst", ".zstd", ".zip":
		return strings.TrimSuffix(name, extension)
	}
	return name
}

// Locate returns where a path points that a file in dir gives. The file may
// have been written on Windows.
func Locate(dir, path string) string {
	if filepath.IsAbs(path) {
		return path
	}
	literal := filepath.Join(dir, path)
	if _, err := os.Stat(literal); err != nil {
		return filepath.Join(dir, strings.ReplaceAll(path, `\`, "/"))
	}
	return literal
}

// Source is the content of a file, after its compression is undone.
type Source struct {
	*bufio.Reader

	// Section gives random access to the same bytes. It is nil for a pipe and for
	// compressed data.
	Section *io.SectionReader

	// Member is the name that the content had in a zip archive, or "".
	Member string

	file    *os.File
	archive *zip.Reader // if the content is one

	// stored is the room that the content so far took in a compressed file, so that
	// compression within compression shares one limit.
	stored *int64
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
	s := &Source{Reader: bufio.NewReaderSize(&sticky{r: r}, int(room)), Section: section}
	err := s.expand()
	if err == nil {
		err = s.readIndex()
	}
	if err == nil {
		err = s.unzip()
	}
	if err == nil && compressionOf(s.Reader) != nil {
		err = errors.New("the file is compressed twice; decompress it once")
	}
	if err != nil {
		s.replace(&sticky{err: err})
		s.archive = nil
	}
	return s
}

// expand replaces a compressed stream by its content.
func (s *Source) expand() error {
	c := compressionOf(s.Reader)
	if c == nil {
		return nil
	}
	e := &expander{compression: c, in: counter{r: s.Reader}}
	head, err := s.Peek(s.Size())
	if err == nil { // The head is not the whole.
		e.whole = s.Section
	}
	s.replace(e)
	s.stored = &e.in.n
	return c.checkHead(head)
}

func (s *Source) replace(content io.Reader) {
	s.Reader, s.Section = bufio.NewReaderSize(&sticky{r: content}, lookahead), nil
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
