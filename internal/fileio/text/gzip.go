package text

import (
	"compress/gzip"
	"errors"
	"fmt"
	"io"
)

// ErrExpansion reports compressed data that is over the limit on expansion.
var ErrExpansion = fmt.Errorf("the compressed data expands to more than %d MiB plus %d times its size; if that is meant, decompress it first",
	FreeExpansion>>20, MaxExpansion)

// lookahead is enough compressed data to pass the limit on expansion, if it is
// all repetition.
const lookahead = 256 << 10

// stretch is the output over which a burst of expansion is noticed.
const stretch = 1 << 20

// dryRun returns ErrExpansion if the data is over the limit. It is many times as
// fast as a parser, and stores nothing.
func dryRun(compressed io.Reader) error {
	if _, err := io.Copy(io.Discard, &gunzip{in: counter{r: compressed}}); errors.Is(err, ErrExpansion) {
		return err
	}
	return nil
}

type counter struct {
	r io.Reader
	n int64
}

func (c *counter) Read(p []byte) (int, error) {
	n, err := c.r.Read(p)
	c.n += int64(n)
	return n, err
}

// gunzip decompresses within the limit on expansion.
type gunzip struct {
	in       counter
	out      *gzip.Reader
	expanded int64

	// whole is the file, if it can be read again and has had no dry run yet.
	whole           *io.SectionReader
	markIn, markOut int64 // where the stretch began
}

func (g *gunzip) Read(p []byte) (n int, err error) {
	if g.out == nil {
		g.out, err = gzip.NewReader(&g.in)
	}
	if err == nil {
		n, err = g.out.Read(p)
	}
	g.expanded += int64(n)
	switch {
	case g.expanded > FreeExpansion+MaxExpansion*g.in.n || g.foreseesExcess():
		return 0, ErrExpansion
	case errors.Is(err, io.ErrUnexpectedEOF):
		return n, errors.New("the gzip data is truncated")
	case err != nil && !errors.Is(err, io.EOF):
		return n, fmt.Errorf("the gzip data is damaged: %w", err)
	}
	return n, err
}

// foreseesExcess gives the whole file a dry run at its first burst of expansion.
func (g *gunzip) foreseesExcess() bool {
	if g.whole == nil || g.expanded-g.markOut < stretch {
		return false
	}
	if g.expanded-g.markOut <= MaxExpansion*(g.in.n-g.markIn) {
		g.markIn, g.markOut = g.in.n, g.expanded
		return false
	}
	whole := g.whole
	g.whole = nil
	return dryRun(io.NewSectionReader(whole, 0, whole.Size())) != nil
}
