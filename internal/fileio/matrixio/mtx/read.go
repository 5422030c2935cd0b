package mtx

import (
	"cmp"
	"errors"
	"fmt"
	"io"

	"github.com/extragrad/extragrad/internal/fileio/matrixio/block"
	"github.com/extragrad/extragrad/internal/fileio/text"
)

// Read reads a Matrix Market file, and keeps only the requested rows.
func Read(r io.Reader, request block.Request) (*block.Block, error) {
	in := &lines{Scanner: text.NewScanner(r)}
	h, err := in.header()
	if err != nil {
		return nil, err
	}
	p := parser{in: in, header: h, request: request}
	read, stored := p.coordinates, float64(h.entries)
	switch {
	case h.dense:
		read, stored = p.array, float64(h.rows)*float64(h.cols)
	case h.mirror != 0:
		stored *= 2
	}
	b, err := request.Plan(h.rows, h.cols, stored)
	if err != nil {
		return nil, in.Errorf("%w", err)
	}
	return read(b)
}

type parser struct {
	header
	in      *lines
	request block.Request
}

// each calls parse on the given number of lines, which must be all that is left
// and hold the given number of words.
func (p parser) each(count, words int, form string, parse func(words [][]byte) error) error {
	for k := range count {
		if !p.in.next() {
			return cmp.Or(p.in.Err(), fmt.Errorf("the file is truncated: it holds %d of the %d entries that its header declares", k, count))
		}
		if len(p.in.words) != words {
			return p.in.Errorf("want %s, not %s", form, text.Quote(p.in.Bytes()))
		}
		if err := parse(p.in.words); err != nil {
			return p.in.Errorf("%w", err)
		}
	}
	if p.in.next() {
		return p.in.Errorf("more data follows the %d entries that the header declares", count)
	}
	return p.in.Err()
}

func (p parser) number(word []byte) (float64, error) {
	if p.request.AllowInfinite {
		return text.NumberOrInf(word)
	}
	return text.Number(word)
}

// coordinates reads a sparse matrix.
func (p parser) coordinates(b *block.Block) (*block.Block, error) {
	entries := block.Entries{Block: b, Request: p.request}
	words, form := 3, "a row, a column and a value"
	if p.pattern {
		words, form = 2, "a row and a column"
	}
	var above, below bool
	err := p.each(p.entries, words, form, func(words [][]byte) error {
		i, errRow := text.Int(words[0])
		j, errCol := text.Int(words[1])
		x, errValue := 1.0, error(nil)
		if !p.pattern {
			x, errValue = p.number(words[2])
		}
		if errRow != nil || errCol != nil || errValue != nil {
			return cmp.Or(errRow, errCol, errValue)
		}
		if err := entries.Add(i-1, j-1, x); err != nil || p.mirror == 0 || x == 0 {
			return err
		}
		above, below = above || i < j, below || i > j
		switch {
		case above && below:
			return errors.New("entries lie on both sides of the diagonal; list one triangle, or declare the matrix general")
		case i != j:
			return entries.Add(j-1, i-1, p.mirror*x)
		case p.mirror < 0:
			return errors.New("the diagonal of a skew-symmetric matrix must be zero")
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	return entries.Finish()
}

// top returns the first row that an array lists of column j.
func (h header) top(j int) int {
	switch {
	case h.mirror > 0:
		return j
	case h.mirror < 0:
		return j + 1
	}
	return 0
}

// needs reports whether a listed entry, or its image, is in the block.
func (h header) needs(b *block.Block, i, j int) bool {
	return b.Keeps(i) || h.mirror != 0 && b.Keeps(j)
}

// array reads a dense matrix, which is listed by column. It takes memory only as
// the file shows that it holds the entries.
func (p parser) array(b *block.Block) (*block.Block, error) {
	count := p.rows * p.cols
	if p.mirror != 0 {
		count = (count + int(p.mirror)*p.rows) / 2
	}
	var values []float64
	most := min(count, b.Height()*p.cols)
	i, j := p.top(0), 0
	err := p.each(count, 1, "one value", func(words [][]byte) error {
		x, err := p.number(words[0])
		if err != nil {
			return err
		}
		if p.needs(b, i, j) {
			if values, err = block.Grow(values, 1, most); err != nil {
				return err
			}
			values = append(values, x)
		}
		if i++; i == p.rows {
			j++
			i = p.top(j)
		}
		return nil
	})
	if err == nil && p.mirror != 0 {
		values, err = p.unfold(b, values)
	}
	if err != nil {
		return nil, err
	}
	b.SetDense(values, p.mirror == 0)
	return b, nil
}

// unfold returns the rows of the block, given the entries of a triangle that it needs.
func (h header) unfold(b *block.Block, listed []float64) ([]float64, error) {
	values, err := block.Make[float64](b.Height() * h.cols)
	if err != nil {
		return nil, err
	}
	for j := range h.cols {
		for i := h.top(j); i < h.rows; i++ {
			if b.Keeps(j) {
				values[(j-b.First)*h.cols+i] = h.mirror * listed[0]
			}
			if b.Keeps(i) {
				values[(i-b.First)*h.cols+j] = listed[0]
			}
			if h.needs(b, i, j) {
				listed = listed[1:]
			}
		}
	}
	return values, nil
}
