package tntp

import (
	"bytes"
	"io"

	"github.com/extragrad/extragrad/internal/fileio/text"
)

// file reads the lines of any TNTP file, without comments and blank lines.
type file struct {
	*text.Scanner
	content  []byte // of the current line
	metadata map[string]*item
	notes    []string
}

// maxItems bounds the metadata, and maxFields the columns that are looked at. Real
// files have about ten of each.
const maxItems, maxFields = 1000, 1000

func newFile(r io.Reader) *file {
	return &file{Scanner: text.NewScanner(r), metadata: map[string]*item{}}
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
