package text

import (
	"bytes"
	"compress/bzip2"
	"io"
)

// bzip2AtLeast returns a lower bound on what some bzip2 data expands to. Decoding as
// much as the limit allows would take seconds.
func bzip2AtLeast(data []byte) int64 { return max(fullBlocks(data), repeatedStreams(data)) }

// repeatedStreams returns the content of the first stream, or of its start, times the
// number of its copies. It bounds many small streams, which have no full block.
func repeatedStreams(data []byte) int64 {
	const magicBytes = 10
	end := bytes.Index(data[1:], data[:min(len(data), magicBytes)]) + 1
	if end == 0 {
		return 0
	}
	size, _ := io.CopyN(io.Discard, bzip2.NewReader(bytes.NewReader(data[:end])), stretch)
	return size * int64(bytes.Count(data, data[:end]))
}

// fullBlocks returns the least content of the blocks that another follows in the same
// stream. Each holds the size that the stream's header names, and its coding of runs
// adds at most one byte to four.
func fullBlocks(data []byte) (least int64) {
	const blockMark, endMark, markBits = 0x314159265359, 0x177245385090, 48
	const sizeUnit, slack = 100_000, 19
	var window uint64
	var full, pending int64
	for k, b := range data {
		if window = window<<8 | uint64(b); k >= 3 && string(data[k-3:k]) == "BZh" && '1' <= b && b <= '9' {
			full = (int64(b-'0')*sizeUnit - slack) * 4 / 5
		}
		for shift := range 8 { // Blocks start at any bit.
			switch window >> shift & (1<<markBits - 1) {
			case blockMark:
				least, pending = least+pending, full
			case endMark:
				pending = 0
			}
		}
	}
	return least
}
