package npy

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"runtime"
	"sync"

	"github.com/extragrad/extragrad/internal/fileio/matrixio/block"
	"github.com/extragrad/extragrad/internal/fileio/text"
)

const (
	// batch is the number of items read at once: few enough to be still in the
	// cache when they are converted and checked.
	batch = 1 << 15

	// share is the least number of items worth a goroutine.
	share = 1 << 20
)

// Read reads a .npy file. From a plain file it reads only the requested rows,
// straight into their final place.
func Read(source *text.Source, request block.Request) (*block.Block, error) {
	return readDense(source, source.Section, request)
}

// readDense reads an array from stream, or from section if that is not nil.
func readDense(stream io.Reader, section *io.SectionReader, request block.Request) (*block.Block, error) {
	h, err := readHeader(stream)
	if err != nil {
		return nil, err
	}
	rows, cols, err := h.dims()
	if err = cmp.Or(h.check(), err); err != nil {
		return nil, err
	}
	b, err := request.PlanDense(rows, cols)
	if err != nil {
		return nil, err
	}
	a := array{header: h, items: rows * cols, first: b.First * cols, run: b.Height() * cols, kept: b.Height() * cols}
	if h.byColumn && b.Height() < rows {
		a.first, a.run, a.stride = b.First, b.Height(), rows
	}
	a.inspect = func(values []float64, at int) error {
		for k, x := range values {
			switch {
			case request.Admits(x):
			case h.byColumn:
				return block.NotFinite((at+k)%rows, (at+k)/rows, x)
			default:
				return block.NotFinite((at+k)/cols, (at+k)%cols, x)
			}
		}
		return nil
	}
	var values []float64
	if section != nil {
		values, err = a.seek(section)
	} else {
		values, err = a.stream(stream)
	}
	if err != nil {
		return nil, err
	}
	b.SetDense(values, h.byColumn)
	return b, nil
}

// array is the data of a file, and the part of it to keep: kept of its items, in
// runs of equal length that start at first, first+stride, and so on.
type array struct {
	header
	items                    int
	first, run, stride, kept int

	// inspect, if not nil, checks values that start at item at of the file.
	inspect func(values []float64, at int) error
}

// locate returns where kept item k is in the file, and how many to read there.
func (a array) locate(k, end int) (at, n int) {
	return a.first + k/a.run*a.stride + k%a.run, min(batch, a.run-k%a.run, end-k)
}

// fill reads len(dst) items, which start at item at of the file.
func (a array) fill(dst []float64, r io.Reader, at int) error {
	if _, err := io.ReadFull(r, a.raw(dst)); err != nil {
		return orTruncated(err, a.errShort())
	}
	a.widen(dst)
	if a.inspect == nil {
		return nil
	}
	return a.inspect(dst, at)
}

// seek reads from a file whose size vouches for its header.
func (a array) seek(file *io.SectionReader) ([]float64, error) {
	switch size := a.length + a.bytes(a.items); {
	case file.Size() < size:
		return nil, a.errShort()
	case file.Size() > size:
		return nil, a.errLong()
	}
	values, err := block.Make[float64](a.kept)
	if err != nil {
		return nil, err
	}
	errs := make([]error, min(runtime.GOMAXPROCS(0), 1+a.kept/share))
	each := (a.kept + len(errs) - 1) / len(errs)
	var workers sync.WaitGroup
	for w := range errs {
		workers.Go(func() {
			for k, end := w*each, min((w+1)*each, a.kept); k < end && errs[w] == nil; {
				at, n := a.locate(k, end)
				errs[w] = a.fill(values[k:k+n], io.NewSectionReader(file, a.length+a.bytes(at), a.bytes(n)), at)
				k += n
			}
		})
	}
	workers.Wait()
	return values, cmp.Or(errs...)
}

// stream reads data of unknown length, so it takes memory only as items arrive.
func (a array) stream(r io.Reader) (values []float64, err error) {
	position := 0
	skipTo := func(item int) error {
		_, err := io.CopyN(io.Discard, r, a.bytes(item-position))
		return orTruncated(err, a.errShort())
	}
	for k := 0; k < a.kept; k = len(values) {
		at, n := a.locate(k, a.kept)
		if err := skipTo(at); err != nil {
			return nil, err
		}
		if values, err = block.Grow(values, n, a.kept); err != nil {
			return nil, err
		}
		values, position = values[:k+n], at+n
		if err := a.fill(values[k:], r, at); err != nil {
			return nil, err
		}
	}
	if err := skipTo(a.items); err != nil {
		return nil, err
	}
	// Reading on to the end also verifies the checksum of compressed data.
	if _, err := io.CopyN(io.Discard, r, 1); !errors.Is(err, io.EOF) {
		return nil, cmp.Or(err, a.errLong())
	}
	return values, nil
}

func (a array) bytes(items int) int64 { return int64(items) * int64(a.size) }

func (a array) errShort() error {
	return fmt.Errorf("the file is truncated: it holds fewer than the %d entries that its header declares", a.items)
}

func (a array) errLong() error {
	return fmt.Errorf("more data follows the %d entries that the header declares", a.items)
}
