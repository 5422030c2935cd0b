package text

import (
	"bufio"
	"bytes"
	"compress/bzip2"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"regexp"

	"github.com/klauspost/compress/zstd"
	"github.com/mikelolasagasti/xz"
)

// ErrExpansion reports compressed data that is over the limit on expansion.
var ErrExpansion = fmt.Errorf("the compressed data expands to more than %d MiB plus %d times its size; if that is meant, decompress it first",
	FreeExpansion>>20, MaxExpansion)

// A compression is a way of compressing one stream.
type compression struct {
	name  string
	magic *regexp.Regexp // of the first bytes, in hexadecimal
	open  func(io.Reader) (io.Reader, error)

	// atLeast, if not nil, bounds the content of some data without decoding it.
	atLeast func([]byte) int64
}

var compressions = []compression{
	{name: "gzip", magic: regexp.MustCompile(`^1f8b`), open: openGzip},
	// "BZh9" could be a label, so the mark of a block or of the end must follow.
	{name: "bzip2", magic: regexp.MustCompile(`^425a683[1-9](314159|177245)`), open: openBzip2, atLeast: bzip2AtLeast},
	{name: "xz", magic: regexp.MustCompile(`^fd377a585a00`), open: openXZ},
	// Parallel compressors open with a frame that is to be skipped.
	{name: "zstd", magic: regexp.MustCompile(`^(28b52ffd|5.2a4d18)`), open: openZstd},
}

func openGzip(r io.Reader) (io.Reader, error)  { return gzip.NewReader(r) }
func openBzip2(r io.Reader) (io.Reader, error) { return bzip2.NewReader(r), nil }
func openXZ(r io.Reader) (io.Reader, error)    { return xz.NewReader(r, maxWindow) }

// openZstd asks for no concurrency, so that the decoder needs no Close.
func openZstd(r io.Reader) (io.Reader, error) {
	return zstd.NewReader(r, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(maxWindow), zstd.WithDecoderLowmem(false))
}

// compressionOf returns the compression of the data ahead, or nil.
func compressionOf(r *bufio.Reader) *compression {
	head, _ := r.Peek(8)
	magic := fmt.Sprintf("%x", head)
	for k, c := range compressions {
		if c.magic.MatchString(magic) {
			return &compressions[k]
		}
	}
	return nil
}

// lookahead is enough compressed data to pass the limit on expansion, if it is
// all repetition.
const lookahead = 256 << 10

// stretch is the output over which a burst of expansion is noticed.
const stretch = 1 << 20

// dryRun returns ErrExpansion if the data is over the limit. It is many times as
// fast as a parser, and stores nothing.
func (c *compression) dryRun(compressed io.Reader) error {
	if _, err := io.Copy(io.Discard, &expander{compression: c, in: counter{r: compressed}}); errors.Is(err, ErrExpansion) {
		return err
	}
	return nil
}

// checkHead is dryRun for the first bytes of a file.
func (c *compression) checkHead(head []byte) error {
	if c.atLeast != nil && overLimit(c.atLeast(head), int64(len(head))) {
		return ErrExpansion
	}
	return c.dryRun(bytes.NewReader(head))
}

// checkWhole is dryRun for a file that can be read again.
func (c *compression) checkWhole(file *io.SectionReader) error {
	const scanned = 16 << 20 // bytes, which take a tenth of a second
	if c.atLeast != nil {
		start := make([]byte, min(file.Size(), scanned))
		if _, err := file.ReadAt(start, 0); err == nil && overLimit(c.atLeast(start), int64(len(start))) {
			return ErrExpansion
		}
	}
	return c.dryRun(io.NewSectionReader(file, 0, file.Size()))
}

func overLimit(expanded, stored int64) bool { return expanded > FreeExpansion+MaxExpansion*stored }

type counter struct {
	r io.Reader
	n int64
}

func (c *counter) Read(p []byte) (int, error) {
	n, err := c.r.Read(p)
	c.n += int64(n)
	return n, err
}

// expander decompresses within the limit on expansion.
type expander struct {
	*compression
	in       counter
	out      io.Reader
	expanded int64

	// whole is the file, if it can be read again and has had no dry run yet.
	whole           *io.SectionReader
	markIn, markOut int64 // where the stretch began
}

func (e *expander) Read(p []byte) (n int, err error) {
	if e.out == nil {
		e.out, err = e.open(&e.in)
	}
	if err == nil {
		n, err = e.out.Read(p)
	}
	e.expanded += int64(n)
	switch {
	case overLimit(e.expanded, e.in.n) || e.foreseesExcess():
		return 0, ErrExpansion
	case errors.Is(err, xz.ErrMemlimit), errors.Is(err, zstd.ErrWindowSizeExceeded), errors.Is(err, zstd.ErrDecoderSizeExceeded):
		return n, fmt.Errorf("the %s data needs a window over the limit of %d MiB; decompress it first", e.name, maxWindow>>20)
	case errors.Is(err, io.ErrUnexpectedEOF), errors.Is(err, xz.ErrBuf):
		return n, fmt.Errorf("the %s data is truncated", e.name)
	case err != nil && !errors.Is(err, io.EOF):
		return n, fmt.Errorf("the %s data is damaged: %w", e.name, err)
	}
	return n, err
}

// foreseesExcess gives the whole file a dry run at its first burst of expansion.
func (e *expander) foreseesExcess() bool {
	if e.whole == nil || e.expanded-e.markOut < stretch {
		return false
	}
	if e.expanded-e.markOut <= MaxExpansion*(e.in.n-e.markIn) {
		e.markIn, e.markOut = e.in.n, e.expanded
		return false
	}
	whole := e.whole
	e.whole = nil
	return e.checkWhole(whole) != nil
}
