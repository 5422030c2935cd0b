package cli

import (
	"slices"
	"strings"

	urfave "github.com/urfave/cli/v3"

	"github.com/extragrad/extragrad/format/matrixfile"
	"github.com/extragrad/extragrad/internal/fileio/matrixio"
	"github.com/extragrad/extragrad/internal/fileio/text"
)

const formatsHelp = `FILE is "-" for standard input, or has one of these extensions, with or without .gz:
  .csv .tsv .txt .xlsx .npy .npz .mtx   a zero-sum game; rows maximise
  .nfg .efg                             a two-player constant-sum game from Gambit
  .mps .qps                             a linear or convex quadratic program
  _net.tntp                             a road network, with _trips.tntp beside it
  .toml                                 a minimax, inclusion, complementarity or formula problem`

const stdinPath = "-"

// A reader loads the problems of some formats.
type reader struct {
	formats []string
	flags   []string // that only some readers take
	read    func(*input) (problem, error)
}

var readers = []reader{
	{[]string{"csv", "tsv", "txt", "xlsx", "npy", "npz", "mtx"}, nil, readPayoffTable},
	{[]string{"nfg"}, nil, readStrategicGame},
	{[]string{"efg"}, nil, readGameTree},
	{[]string{"mps", "qps"}, []string{"relax"}, readProgram},
	{[]string{"tntp"}, []string{"trips", "toll-factor", "distance-factor"}, readNetwork},
	{[]string{"toml"}, nil, readProblemFile},
}

func formatNames() (names []string) {
	for _, r := range readers {
		names = append(names, r.formats...)
	}
	return names
}

// A source says where a problem is and how to read it.
type source struct {
	env     Environment
	given   func(flag string) bool
	path    string // within exampleFiles, if example is set
	example string
	format  string

	table                      matrixfile.Options
	relax                      bool
	trips                      string
	tollFactor, distanceFactor float64
}

func (s *source) declare(command *urfave.Command) {
	s.given = command.IsSet
	addChoice(command, "example", &s.example, "`NAME` of an embedded problem, in place of FILE", exampleNames(examples))
	addChoice(command, "format", &s.format, "the `FORMAT` of FILE, if its name does not say", formatNames())
	addFlag(command, "sheet", anyText(&s.table.Sheet), "`NAME` or number of the sheet in an .xlsx file, or the array in an .npz")
	addFlag(command, "delimiter", anyText(&s.table.Delimiter), "`MARK` between the cells of a table: comma, semicolon, tab or space")
	addFlag(command, "decimal", anyText(&s.table.Decimal), "decimal `MARK` in a table: point or comma")
	addFlag(command, "labels", anyText(&s.table.Labels), "`WHICH` labels a table has: none, rows, columns or both")
	addFlag(command, "encoding", anyText(&s.table.Encoding), "`NAME` of a table's encoding, such as windows-1251")
	addSwitch(command, "relax", &s.relax, "treat a program's integer variables as continuous")
	addFlag(command, "trips", anyText(&s.trips), "`FILE` of a network's trips (default: *_trips.tntp beside it)")
	addFlag(command, "toll-factor", nonnegative(&s.tollFactor), "the `TIME` that one unit of toll is worth")
	addFlag(command, "distance-factor", nonnegative(&s.distanceFactor), "the `TIME` that one unit of length is worth")
}

// choose takes the problem's file from the arguments, and settles its format.
func (s *source) choose(env Environment, args []string) error {
	s.env = env
	switch {
	case s.example != "" && (len(args) > 0 || s.format != ""):
		return usagef("--example takes the place of FILE and --format")
	case s.example != "":
		s.path = exampleFile(examples, s.example)
	case len(args) == 1 && args[0] == "":
		return usagef("the name of the problem file is empty")
	case len(args) == 1:
		s.path = args[0]
	case len(args) == 0 && s.format != "":
		s.path = stdinPath
	case len(args) == 0:
		return usagef("want a problem file, or --example NAME")
	default:
		return usagef("want one problem file, not %d: %s", len(args), strings.Join(args, " "))
	}
	if s.format == "" && s.path == stdinPath {
		return usagef("standard input needs --format, such as --format csv")
	}
	if s.format == "" {
		s.format = text.Format(s.path)
	}
	if err := matrixio.Options(s.table).Check(); err != nil {
		return usageError{err}
	}
	return nil
}

// name is what messages call the problem.
func (s *source) name() string {
	switch {
	case s.example != "":
		return "example " + s.example
	case s.path == stdinPath:
		return "standard input"
	}
	return s.path
}

// refuseOtherFlags fails on a flag that the reader would ignore.
func (s *source) refuseOtherFlags(chosen reader) error {
	for _, other := range readers {
		for _, flag := range other.flags {
			if s.given(flag) && !slices.Contains(chosen.flags, flag) {
				return usagef("--%s does not apply to a .%s file", flag, s.format)
			}
		}
	}
	return nil
}
