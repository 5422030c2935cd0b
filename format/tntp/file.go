package tntp

import (
	"bytes"
	"errors"
	"io"
	"strings"

	"github.com/extragrad/extragrad/internal/fileio/text"
)

// file reads the lines of any TNTP file, without comments and blank lines.
type file struct {
	*text.Scanner
	content  []byte // of the current line
	metadata map[string]item
}

// item is the value of a line of metadata.
type item struct {
	value string
	line  int
}

// maxItems bounds the metadata, and maxFields the columns that are looked at. Real
// files have about ten of each.
const maxItems, maxFields = 1000, 1000

func newFile(r io.Reader) *file {
	return &file{Scanner: text.NewScanner(r), metadata: map[string]item{}}
}

// next moves to the next line with content, and reports whether there is one.
func (f *file) next() bool {
	for f.Scan() {
		content, _, _ := bytes.Cut(f.Bytes(), []byte("~"))
		if f.content = bytes.TrimSpace(content); len(f.content) > 0 {
			return true
		}
	}
	return false
}

// readMetadata reads the lines of the form <NAME> value that open a file.
func (f *file) readMetadata() error {
	for f.next() {
		tag, value, closed := strings.Cut(string(f.content), ">")
		tag, opened := strings.CutPrefix(tag, "<")
		if !opened || !closed {
			return f.Errorf("expected metadata such as <NUMBER OF ZONES>, or <END OF METADATA>, found %s", text.Quote(f.content))
		}
		name := strings.ToUpper(strings.Join(strings.Fields(tag), " "))
		if name == "END OF METADATA" {
			return nil
		}
		if len(f.metadata) == maxItems {
			return f.Errorf("there are more than %d items of metadata", maxItems)
		}
		f.metadata[name] = item{strings.TrimSpace(value), f.Line()}
	}
	if err := f.Err(); err != nil {
		return err
	}
	return errors.New("the file ends before <END OF METADATA>; is it truncated?")
}

// lookUp parses an item of metadata into dst, which it leaves alone if there is none.
func lookUp[T any](f *file, name string, parse func(string) (T, error), dst *T) error {
	it, ok := f.metadata[name]
	if !ok {
		return nil
	}
	value, err := parse(it.value)
	if err != nil {
		return text.Errorf(it.line, 0, "<%s>: %w", name, err)
	}
	*dst = value
	return nil
}

// row returns the fields of a line of a table, and whether a semicolon closes it.
func (f *file) row(fields [][]byte) (_ [][]byte, closed bool) {
	content, closed := bytes.CutSuffix(f.content, []byte(";"))
	return text.FirstFields(fields[:0], content, maxFields), closed
}

// ends parses the two nodes with which the row of a link begins.
func (f *file) ends(fields [][]byte) (from, to int, err error) {
	if from, err = text.Int(fields[0]); err != nil {
		return 0, 0, f.Errorf("the link's first node: %w", err)
	}
	if to, err = text.Int(fields[1]); err != nil {
		return 0, 0, f.Errorf("the link's second node: %w", err)
	}
	return from, to, nil
}
