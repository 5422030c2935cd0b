package text

// bzip2AtLeast returns a lower bound on what some bzip2 data expands to, by
// counting its blocks. Decoding as much as the limit allows would take seconds.
//
// A block that another follows in the same stream is full: it holds the size that
// the stream's header names, and its coding of runs adds at most one byte to four.
func bzip2AtLeast(data []byte) (least int64) {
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
