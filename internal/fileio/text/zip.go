package text

import (
	"archive/zip"
	"errors"
	"fmt"
	"io"
	"path"
	"strings"
)

// Archive returns the zip archive that the source is, as .npz and .xlsx files are,
// unless its members expand to more than free bytes plus MaxExpansion times the
// size of the file. The sizes they declare can be trusted for this, because
// package zip reads no further.
func (s *Source) Archive(free int64) (*zip.Reader, error) {
	if s.archive == nil {
		if _, err := s.Peek(1); err != nil && !errors.Is(err, io.EOF) {
			return nil, err
		}
		return nil, errors.New("the file is not a zip archive, as this format is")
	}
	expanded := 0.0
	for _, member := range s.archive.File {
		expanded += float64(member.UncompressedSize64)
	}
	if expanded > float64(free+MaxExpansion**s.stored) {
		return nil, fmt.Errorf("the archive expands to %.0f MiB, over the limit of %d MiB plus %d times its size; if that is meant, save it uncompressed",
			expanded/(1<<20), free>>20, MaxExpansion)
	}
	return s.archive, nil
}

// Members returns the names of the files in the zip archive that the source is, or nil.
func (s *Source) Members() (names []string) {
	for _, member := range s.members() {
		names = append(names, member.Name)
	}
	return names
}

// members leaves out folders, and what macOS adds to an archive.
func (s *Source) members() (files []*zip.File) {
	if s.archive == nil {
		return nil
	}
	for _, f := range s.archive.File {
		if !strings.HasSuffix(f.Name, "/") && !strings.HasPrefix(f.Name, "__MACOSX/") && path.Base(f.Name) != ".DS_Store" {
			files = append(files, f)
		}
	}
	return files
}

// readIndex finds the members, if the source is a zip archive.
func (s *Source) readIndex() (err error) {
	if magic, _ := s.Peek(4); string(magic) != "PK\x03\x04" && string(magic) != "PK\x05\x06" {
		return nil
	}
	section := s.Section
	if section == nil {
		if section, err = hold(s); err != nil {
			return err
		}
	}
	if s.stored == nil {
		s.stored = new(section.Size())
	}
	if s.archive, err = zip.NewReader(section, section.Size()); err != nil {
		return fmt.Errorf("the zip archive is truncated or damaged: %w", err)
	}
	return nil
}

// unzip replaces an archive of one file by that file. One NumPy array stays as it
// is, since that is an .npz file.
func (s *Source) unzip() error {
	files := s.members()
	if len(files) != 1 || strings.HasSuffix(files[0].Name, ".npy") {
		return nil
	}
	const encrypted = 1
	if files[0].Flags&encrypted != 0 {
		return errors.New("the zip archive has a password; unpack it first")
	}
	if _, err := s.Archive(FreeExpansion); err != nil {
		return err
	}
	content, err := files[0].Open()
	if err != nil {
		return fmt.Errorf("%w; unpack the archive first", err)
	}
	s.replace(memberReader{content})
	s.archive, s.Member = nil, files[0].Name
	return s.readIndex() // A workbook may be zipped once more.
}

// memberReader says of a fault that it is the archive's.
type memberReader struct{ io.Reader }

func (m memberReader) Read(p []byte) (int, error) {
	n, err := m.Reader.Read(p)
	if err != nil && !errors.Is(err, io.EOF) {
		err = fmt.Errorf("the zip archive is damaged: %w", err)
	}
	return n, err
}

// notOneFile is the error for an archive where a single file is wanted.
func (s *Source) notOneFile() error {
	names := s.Members()
	if len(names) == 0 {
		return errors.New("the zip archive is empty")
	}
	return fmt.Errorf("this is a zip archive of %s; unpack it, and name one file", QuoteAll(names))
}
