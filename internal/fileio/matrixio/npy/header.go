// Package npy reads NumPy's .npy and .npz files, SciPy's sparse matrices among
// them, and writes vectors as .npy.
package npy

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strconv"
	"strings"

	"github.com/extragrad/extragrad/internal/fileio/text"
)

const (
	magic = "\x93NUMPY"

	// maxHeader is what version 1 of the format allows. Only arrays of records,
	// which are no matrices, need more.
	maxHeader = 1<<16 - 1
)

var (
	errTruncatedHeader = errors.New("the file is truncated in its header")

	descrField = regexp.MustCompile(`['"]descr['"]\s*:\s*(?:\[|['"]([<>|=]?)([a-zA-Z?])(\d*)[^'"]*['"])`)
	orderField = regexp.MustCompile(`['"]fortran_order['"]\s*:\s*(True|False)`)
	shapeField = regexp.MustCompile(`['"]shape['"]\s*:\s*\(([^)]*)\)`)
)

// header describes the array that follows it.
type header struct {
	dtype
	byColumn bool
	shape    []int
	length   int64 // in bytes
}

func readHeader(r io.Reader) (header, error) {
	var start [len(magic) + 2]byte
	n, err := io.ReadFull(r, start[:])
	if !strings.HasPrefix(magic, string(start[:min(n, len(magic))])) {
		return header{}, errors.New("the file does not start as a .npy file does")
	}
	if err != nil {
		return header{}, orTruncated(err, errTruncatedHeader)
	}
	version, width := start[len(magic)], 4
	switch version {
	case 1:
		width = 2
	case 2, 3:
	default:
		return header{}, fmt.Errorf("version %d of the .npy format is unknown", version)
	}
	var size [4]byte
	if _, err := io.ReadFull(r, size[:width]); err != nil {
		return header{}, orTruncated(err, errTruncatedHeader)
	}
	length := binary.LittleEndian.Uint32(size[:])
	if length > maxHeader {
		return header{}, fmt.Errorf("a header of %d bytes is over the limit of %d", length, maxHeader)
	}
	dictionary := make([]byte, length)
	if _, err := io.ReadFull(r, dictionary); err != nil {
		return header{}, orTruncated(err, errTruncatedHeader)
	}
	h, err := parseHeader(string(dictionary))
	h.length = int64(len(start) + width + len(dictionary))
	return h, err
}

// parseHeader reads the Python dictionary that describes an array.
func parseHeader(dictionary string) (header, error) {
	descr := descrField.FindStringSubmatch(dictionary)
	order := orderField.FindStringSubmatch(dictionary)
	shape := shapeField.FindStringSubmatch(dictionary)
	if descr == nil || order == nil || shape == nil {
		return header{}, fmt.Errorf("the header lacks descr, fortran_order or shape: %s", text.Quote(dictionary))
	}
	h := header{dtype: dtype{kind: 'V', bigEndian: descr[1] == ">"}, byColumn: order[1] == "True"}
	if descr[2] != "" {
		h.kind = descr[2][0]
		h.size, _ = strconv.Atoi(descr[3]) // A size of zero is refused with the type.
	}
	for _, word := range strings.Fields(strings.ReplaceAll(shape[1], ",", " ")) {
		n, err := text.Int(strings.TrimSuffix(word, "L")) // Python 2 marks long integers.
		if err != nil {
			return header{}, fmt.Errorf("the shape in the header: %w", err)
		}
		h.shape = append(h.shape, n)
	}
	return h, nil
}

// dims returns the size of the array as a matrix, in which a vector is a column.
func (h header) dims() (rows, cols int, err error) {
	switch len(h.shape) {
	case 0:
		return 1, 1, nil
	case 1:
		return h.shape[0], 1, nil
	case 2:
		return h.shape[0], h.shape[1], nil
	}
	return 0, 0, fmt.Errorf("the array has %d dimensions, and a matrix has 2", len(h.shape))
}

// orTruncated replaces an early end of file with a fuller account of it.
func orTruncated(err, truncated error) error {
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		return truncated
	}
	return err
}
