package frontend

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"strings"
	"time"

	"github.com/extragrad/extragrad/format/matrixfile"
	"github.com/extragrad/extragrad/format/problemfile"
	"github.com/extragrad/extragrad/internal/fileio/filetype"
	"github.com/extragrad/extragrad/internal/fileio/matrixio"
	"github.com/extragrad/extragrad/internal/fileio/solutionfile"
	"github.com/extragrad/extragrad/internal/fileio/text"
	"github.com/extragrad/extragrad/internal/linalg/memory"
)

// An Input is all that was read for a run.
type Input struct {
	*Source
	problem
	Point       []float64 // to start from or to check
	pointFile   string
	certificate *solutionfile.Point // what that file holds, if it says that there is no solution
	Files       []string            // of the problem, which no output may replace
	notes       []string            // what was taken as labels, and the like
	elapsed     time.Duration

	content    *text.Source // of the problem's own file, while it is read
	recognised bool         // The format was left to the file.
}

// bytesPerVariable is the most that auto took, besides its matrices, on sparse
// problems of 200,000 variables. A game took half as much.
const bytesPerVariable = 900

// Read reads the problem of a source that is settled.
func (s Source) Read() (*Input, error) {
	in, began := &Input{Source: &s}, time.Now()
	file, err := in.open()
	if err != nil {
		s.Format = cmp.Or(s.Format, text.Format(s.Path))
		_, misuse := s.reader() // A fault of the options comes first.
		return nil, cmp.Or(misuse, err)
	}
	defer file.Close()
	chosen, err := in.chooseReader()
	if err != nil {
		return nil, err
	}
	in.problem, err = chosen.read(in)
	in.elapsed = time.Since(began)
	if short := in.requireMemory(); short != nil {
		err = fmt.Errorf("%s: %w", s.Name(), short)
	}
	return in, err
}

func (in *Input) requireMemory() error {
	if err := memory.Require(in.variables * bytesPerVariable); err != nil {
		return fmt.Errorf("%s: %w", count(in.variables, "variable"), err)
	}
	return nil
}

// openMatrix opens a matrix file that the problem names.
func (in *Input) openMatrix(path string, use problemfile.Use) (*matrixfile.Table, error) {
	in.Files = append(in.Files, path)
	if use == problemfile.Operator {
		return in.OpenMatrix(path, in.Table)
	}
	options := in.Table
	options.AllowInfinite = use == problemfile.Bounds
	return matrixfile.Open(path, options)
}

// parse reads the problem's own file, wherever that is.
func parse[T any](in *Input, read func(io.Reader) (T, error)) (T, error) {
	return named(in.Name(), in.content, read)
}

func parseExample[T any](examples fs.FS, path string, read func(io.Reader) (T, error)) (content T, err error) {
	file, err := examples.Open(path)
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

// ReadPoint reads a solution. A program's duals follow its columns, as it wants them.
func (in *Input) ReadPoint(path string) (err error) {
	began, format := time.Now(), ""
	in.pointFile = path
	in.Point, err = parseFile(path, func(r io.Reader) ([]float64, error) {
		source := text.NewSource(r)
		found, err := filetype.Of(source, path)
		if err != nil {
			return nil, err
		}
		format = found.Format
		if own, ok := in.pointReaders[format]; ok {
			return own(source)
		}
		point, err := solutionfile.Read(source, format)
		if in.empty && errors.Is(err, solutionfile.ErrEmpty) {
			return []float64{}, nil
		}
		in.noteOn(path, point.Assumed)
		if point.Infeasible || point.Ray != nil {
			in.certificate = &point
		}
		return append(point.X, point.Duals...), err
	})
	// The flags for tables are first of all the problem's, but may settle a vector too.
	if err != nil && in.Table != (matrixfile.Options{}) && matrixio.Supports(format) {
		if x, failed := matrixfile.OpenVector(path, in.Table); failed == nil {
			in.Point, err = x, nil
		}
	}
	in.elapsed += time.Since(began)
	return err
}

// noteOn keeps the notes on a file other than the problem's own.
func (in *Input) noteOn(path string, notes []string) {
	if len(notes) > 0 {
		in.notes = append(in.notes, path+": "+strings.Join(notes, "; "))
	}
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

// Reword gives an error of the library in the command's words.
func Reword(err error) string { return libraryWording.Replace(err.Error()) }

// Blame names the files behind an error of a model.
func (in *Input) Blame(err error) error {
	files := in.Name()
	if in.pointFile != "" {
		files += " with " + in.pointFile
	}
	return fmt.Errorf("%s: %s", files, Reword(err))
}

// heading says what was read.
func (in *Input) heading() []line {
	lines := []line{{"problem", in.summary}}
	if name := in.Name(); name != "" {
		lines[0].text = name + ": " + in.summary
	}
	for _, note := range in.notes {
		lines = append(lines, line{"", note})
	}
	return lines
}

// PrintHeading says what was read, and then gives each further label with its text.
func (in *Input) PrintHeading(w io.Writer, further ...[2]string) error {
	lines := in.heading()
	for _, l := range further {
		lines = append(lines, line{l[0], l[1]})
	}
	return printLines(w, lines)
}

// Measure is the field's name for what the tolerance bounds.
func (in *Input) Measure() string { return in.measure }
