// Package matrixio chooses the reader for a matrix file. Package matrixfile is
// its public face; what it adds is that each process of a distributed solve can
// read only its own block of rows.
package matrixio

import (
	"cmp"
	"fmt"
	"io"
	"slices"

	"github.com/extragrad/extragrad/internal/fileio/filetype"
	"github.com/extragrad/extragrad/internal/fileio/matrixio/block"
	"github.com/extragrad/extragrad/internal/fileio/matrixio/mtx"
	"github.com/extragrad/extragrad/internal/fileio/matrixio/npy"
	"github.com/extragrad/extragrad/internal/fileio/matrixio/table"
	"github.com/extragrad/extragrad/internal/fileio/matrixio/xlsx"
	"github.com/extragrad/extragrad/internal/fileio/text"
)

// Options has the fields of matrixfile.Options, which documents them and
// converts to it.
type Options struct {
	Sheet, Delimiter, Decimal, Labels, Encoding string
	AllowInfinite                               bool
}

// Check returns an error if an option has a value that it cannot take.
func (o Options) Check() error {
	_, errStyle := table.ParseStyle(o.Delimiter, o.Decimal, o.Labels)
	_, errEncoding := text.Encoding(o.Encoding)
	return cmp.Or(errStyle, errEncoding)
}

const formats = "csv, tsv, txt, xlsx, npy, npz or mtx"

// Supports reports whether Read knows a format.
func Supports(format string) bool { return readerOf(format) != nil }

// Open is like [Read] for the file at path, whose content or else extension gives
// its format. Its errors name the file.
func Open(path string, options Options, part, parts int) (*block.Block, error) {
	source, err := text.Open(path)
	if err != nil {
		return nil, err
	}
	defer source.Close()
	b, err := readNamed(source, path, options, part, parts)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return b, nil
}

func readNamed(source *text.Source, name string, options Options, part, parts int) (*block.Block, error) {
	found, err := filetype.Of(source, name)
	if err != nil {
		return nil, err
	}
	if found.What != "" && !Supports(found.Format) {
		return nil, fmt.Errorf("this is %s, not a matrix", found.What)
	}
	b, err := Read(source, found.Format, options, part, parts)
	if err == nil && found.Note != "" {
		b.Notes = slices.Insert(b.Notes, 0, found.Note)
	}
	return b, err
}

// Read returns one of parts blocks of rows, counted from 0; a block may be empty.
// It seeks in a plain .npy file, filters Matrix Market as it streams by, and
// reads the other formats whole. An entry that is not finite may be reported
// only to the part that holds it.
func Read(r io.Reader, format string, options Options, part, parts int) (*block.Block, error) {
	read := readerOf(format)
	if read == nil {
		return nil, fmt.Errorf("%s is not a matrix format; use %s", text.Quote(format), formats)
	}
	if part < 0 || part >= parts {
		return nil, fmt.Errorf("there is no part %d of %d", part, parts)
	}
	style, err := table.ParseStyle(options.Delimiter, options.Decimal, options.Labels)
	if err != nil {
		return nil, err
	}
	return read(job{
		source: text.NewSource(r), options: options, style: style,
		request: block.Request{Part: part, Parts: parts, AllowInfinite: options.AllowInfinite},
	})
}

// job is a file and how to read it.
type job struct {
	source  *text.Source
	options Options
	style   table.Style
	request block.Request
}

func readerOf(format string) func(job) (*block.Block, error) {
	switch text.Format("." + format) {
	case "csv", "txt":
		return job.table
	case "tsv":
		return job.tabbed
	case "xlsx":
		return job.workbook
	case "npy":
		return job.array
	case "npz":
		return job.arrays
	case "mtx":
		return job.market
	}
	return nil
}

func (j job) table() (*block.Block, error) {
	// Many formats end in rows of numbers, and their heads would pass for titles.
	if found, err := filetype.Of(j.source, ".txt"); err != nil {
		return nil, err
	} else if found.What != "" {
		return nil, fmt.Errorf("this is %s, not a table; name it .%s, or use --format %[2]s", found.What, found.Format)
	}
	decoded, err := text.DecodeAs(j.source, j.options.Encoding)
	if err != nil {
		return nil, err
	}
	return table.ReadText(decoded, j.style, j.request)
}

func (j job) tabbed() (*block.Block, error) {
	j.style.Tabbed = true
	return j.table()
}

func (j job) workbook() (*block.Block, error) {
	return xlsx.Read(j.source, j.options.Sheet, j.style, j.request)
}

func (j job) array() (*block.Block, error) { return npy.Read(j.source, j.request) }

func (j job) arrays() (*block.Block, error) {
	return npy.ReadArchive(j.source, j.options.Sheet, j.request)
}

func (j job) market() (*block.Block, error) { return mtx.Read(j.source, j.request) }
