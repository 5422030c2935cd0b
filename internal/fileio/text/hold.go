package text

import (
	"errors"
	"fmt"
	"io"
)

const pageSize = 64 << 10

// pages holds a stream without the copies that one growing slice would make.
type pages []*[pageSize]byte

// hold reads a stream into memory, since the index of a zip archive is at its end.
func hold(r io.Reader) (*io.SectionReader, error) {
	var held pages
	for size := 0; size <= MaxPiped; {
		if size%pageSize == 0 {
			held = append(held, new([pageSize]byte))
		}
		n, err := r.Read(held[size/pageSize][size%pageSize:])
		size += n
		if errors.Is(err, io.EOF) {
			return io.NewSectionReader(held, 0, int64(size)), nil
		}
		if err != nil {
			return nil, err
		}
	}
	return nil, fmt.Errorf("the archive is over the limit of %d MiB for a pipe or compressed data; give it as a plain file", MaxPiped>>20)
}

// ReadAt relies on its SectionReader to stay within the pages.
func (p pages) ReadAt(dst []byte, offset int64) (n int, err error) {
	for n < len(dst) {
		at := int(offset) + n
		n += copy(dst[n:], p[at/pageSize][at%pageSize:])
	}
	return n, nil
}
