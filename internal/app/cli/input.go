package cli

import (
	"fmt"
	"io"
	"slices"
	"strings"
	"time"

	"github.com/extragrad/extragrad/format/matrixfile"
	"github.com/extragrad/extragrad/format/problemfile"
	"github.com/extragrad/extragrad/internal/fileio/matrixio"
	"github.com/extragrad/extragrad/internal/fileio/solutionfile"
	"github.com/extragrad/extragrad/internal/fileio/text"
	"github.com/extragrad/extragrad/internal/linalg/memory"
)

// An input is all that was read for a run.
type input struct {
	*source
	problem
	point     []float64 // to start from or to check
	pointFile string
	files     []string // of the problem, which no output may replace
	notes     []string // what was taken as labels, and the like
	elapsed   time.Duration
}

// bytesPerVariable is the most that auto took, besides its matrices, on sparse
// problems of 200,000 variables. A game took half as much.
const bytesPerVariable = 900

func (s *source) read() (*input, error) {
	i := slices.IndexFunc(readers, func(r reader) bool { return slices.Contains(r.formats, s.format) })
	if i < 0 {
		return nil, s.unknownFormat()
	}
	if err := s.refuseOtherFlags(readers[i]); err != nil {
		return nil, err
	}
	in, began := &input{source: s}, time.Now()
	var err error
	in.problem, err = readers[i].read(in)
	in.elapsed = time.Since(began)
	if short := memory.Require(in.variables * bytesPerVariable); short != nil {
		err = fmt.Errorf("%s: %s: %w", s.name(), count(in.variables, "variable"), short)
	}
	if err == nil && s.env.beforeWork != nil {
		s.env.beforeWork()
	}
	return in, err
}

func (s *source) unknownFormat() error {
	file, err := text.Open(s.path)
	if err != nil {
		return err
	}
	file.Close()
	return fmt.Errorf("%s: the extension does not say what this file is; give --format with one of %s", s.path, strings.Join(formatNames(), ", "))
}

// onDisk reports whether the problem's own file has a path that can be opened.
func (s *source) onDisk() bool { return s.example == "" && s.path != stdinPath }

// openMatrix is the one way by which a matrix file is opened by its path.
func (in *input) openMatrix(path string, use problemfile.Use) (*matrixfile.Table, error) {
	in.files = append(in.files, path)
	if use == problemfile.Operator {
		return in.env.OpenMatrix(path, in.table)
	}
	options := in.table
	options.AllowInfinite = use == problemfile.Bounds
	return matrixfile.Open(path, options)
}

// parse reads the problem's own file, wherever that is.
func parse[T any](in *input, read func(io.Reader) (T, error)) (T, error) {
	switch {
	case in.example != "":
		return parseExample(in.path, read)
	case in.path == stdinPath:
		return named(in.name(), in.env.Stdin, read)
	}
	in.files = append(in.files, in.path)
	return parseFile(in.path, read)
}

func parseExample[T any](path string, read func(io.Reader) (T, error)) (content T, err error) {
	file, err := exampleFiles.Open(path)
	if err != nil {
		return content, err
	}
	defer file.Close()
	return named(path, file, read)
}

func parseFile[T any](path string, read func(io.Reader) (T, error)) (content T, err error) {
	file, err := text.Open(path)
	if err != nil {
		return content, err
	}
	defer file.Close()
	return named(path, file, read)
}

// named adds a file's name to its reader's error.
func named[T any](name string, r io.Reader, read func(io.Reader) (T, error)) (T, error) {
	content, err := read(r)
	if err != nil {
		err = fmt.Errorf("%s: %w", name, err)
	}
	return content, err
}

// readPoint reads a solution. A program's duals follow its columns, as it wants them.
func (in *input) readPoint(path string) (err error) {
	began, format := time.Now(), text.Format(path)
	read := func(r io.Reader) ([]float64, error) {
		point, err := solutionfile.Read(r, format)
		return append(point.X, point.Duals...), err
	}
	if own, ok := in.pointReaders[format]; ok {
		read = own
	}
	in.pointFile = path
	in.point, err = parseFile(path, read)
	// The flags for tables are first of all the problem's, but may settle a vector too.
	if err != nil && in.table != (matrixfile.Options{}) && matrixio.Supports(format) {
		if x, failed := matrixfile.OpenVector(path, in.table); failed == nil {
			in.point, err = x, nil
		}
	}
	in.elapsed += time.Since(began)
	return err
}

// libraryWording turns the library's names for things into the command's.
var libraryWording = strings.NewReplacer(
	"extragrad: ", "",
	"Settings.Method: method: ", "",
	"Settings.Method: ", "",
	"Settings.Start", "the start",
	"set Problem.Lipschitz", "give --set lipschitz=L",
	"a family's Adaptive option", "a family with --set adaptive=true",
	"outside the proven range", "outside the proven range (--set unchecked=true runs it anyway)",
)

// blame names the files behind an error of a model.
func (in *input) blame(err error) error {
	files := in.name()
	if in.pointFile != "" {
		files += " with " + in.pointFile
	}
	return fmt.Errorf("%s: %s", files, libraryWording.Replace(err.Error()))
}

// heading says what was read.
func (in *input) heading() []line {
	lines := []line{{"problem", in.name() + ": " + in.summary}}
	for _, note := range in.notes {
		lines = append(lines, line{"", note})
	}
	return lines
}
