// Package mtx reads real matrices in the Matrix Market exchange format.
package mtx

import (
	"bytes"
	"cmp"
	"errors"
	"strings"

	"github.com/extragrad/extragrad/internal/fileio/text"
)

// header is the banner and the line of sizes.
type header struct {
	dense, pattern bool

	// mirror is the factor from an entry to its image across the diagonal: 1 if
	// symmetric, -1 if skew-symmetric, and 0 if every entry is listed.
	mirror float64

	rows, cols, entries int // entries is declared only by a sparse matrix
}

// lines gives the words of each line that holds data.
type lines struct {
	*text.Scanner
	words [][]byte
}

func (l *lines) next() bool {
	for l.Scan() {
		line, _, _ := bytes.Cut(l.Bytes(), []byte("%"))
		if l.words = text.FirstFields(l.words[:0], line, maxWords); len(l.words) > 0 {
			return true
		}
	}
	return false
}

// maxWords is more than any valid line has.
const maxWords = 6

func (l *lines) banner() (h header, err error) {
	var words [][]byte
	for len(words) == 0 {
		if !l.Scan() {
			return h, cmp.Or(l.Err(), errors.New("the file is empty"))
		}
		words = text.FirstFields(nil, bytes.TrimLeft(l.Bytes(), "% \t"), maxWords)
	}
	word := func(k int) string { return strings.ToLower(string(words[k])) }
	if len(words) != 5 || word(0) != "matrixmarket" || word(1) != "matrix" {
		return h, l.Errorf("want a banner such as %q, not %s", "%%MatrixMarket matrix coordinate real general", text.Quote(l.Bytes()))
	}
	if h.dense = word(2) == "array"; !h.dense && word(2) != "coordinate" {
		return h, l.Errorf("the layout is %s, not coordinate or array", text.Quote(words[2]))
	}
	switch word(3) {
	case "real", "double", "integer", "unsigned-integer":
	case "pattern":
		if h.pattern = true; h.dense {
			return h, l.Errorf("an array cannot be a pattern")
		}
	case "complex":
		return h, l.Errorf("the matrix is complex; only real matrices are supported")
	default:
		return h, l.Errorf("the field is %s, not real, integer or pattern", text.Quote(words[3]))
	}
	switch word(4) {
	case "general":
	case "symmetric", "hermitian":
		h.mirror = 1
	case "skew-symmetric":
		h.mirror = -1
	default:
		return h, l.Errorf("the symmetry is %s, not general, symmetric or skew-symmetric", text.Quote(words[4]))
	}
	return h, nil
}

func (l *lines) header() (header, error) {
	h, err := l.banner()
	if err != nil {
		return h, err
	}
	if !l.next() {
		return h, cmp.Or(l.Err(), errors.New("the file is truncated: it ends before the size of the matrix"))
	}
	sizes, names := []*int{&h.rows, &h.cols, &h.entries}, "rows, columns and entries"
	if h.dense {
		sizes, names = sizes[:2], "rows and columns"
	}
	if len(l.words) != len(sizes) {
		return h, l.Errorf("want the numbers of %s, not %s", names, text.Quote(l.Bytes()))
	}
	for k, size := range sizes {
		if *size, err = text.Int(l.words[k]); err != nil {
			return h, l.Errorf("%w", err)
		}
	}
	if h.mirror != 0 && h.rows != h.cols {
		return h, l.Errorf("a matrix with a symmetry must be square, not %d x %d", h.rows, h.cols)
	}
	return h, nil
}
