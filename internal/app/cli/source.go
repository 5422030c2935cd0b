package cli

import (
	"strings"

	urfave "github.com/urfave/cli/v3"

	"github.com/extragrad/extragrad/internal/app/frontend"
)

// A source is a problem's place and options, as the command line gives them.
type source struct {
	frontend.Source
	env Environment
}

func (s *source) declare(command *urfave.Command) {
	s.Given = command.IsSet
	addChoice(command, "example", &s.Example, "`NAME` of an embedded problem, in place of FILE", exampleNames(examples))
	addChoice(command, "format", &s.Format, "the `FORMAT` of FILE, if its name does not say", frontend.FormatNames())
	addFlag(command, "sheet", anyText(&s.Table.Sheet), "`NAME` or number of the sheet in an .xlsx file, or the array in an .npz")
	addFlag(command, "delimiter", anyText(&s.Table.Delimiter), "`MARK` between the cells of a table: comma, semicolon, tab or space")
	addFlag(command, "decimal", anyText(&s.Table.Decimal), "decimal `MARK` in a table: point or comma")
	addFlag(command, "labels", anyText(&s.Table.Labels), "`WHICH` labels a table has: none, rows, columns or both")
	addFlag(command, "encoding", anyText(&s.Table.Encoding), "`NAME` of a table's encoding, such as windows-1251")
	addSwitch(command, "relax", &s.Relax, "treat a program's integer variables as continuous")
	addFlag(command, "trips", anyText(&s.Trips), "`FILE` of a network's trips (default: *_trips.tntp beside it)")
	addFlag(command, "toll-factor", nonnegative(&s.TollFactor), "the `TIME` that one unit of toll is worth")
	addFlag(command, "distance-factor", nonnegative(&s.DistanceFactor), "the `TIME` that one unit of length is worth")
}

// choose takes the problem's file from the arguments, and settles its format.
func (s *source) choose(env Environment, args []string) error {
	s.env, s.Stdin, s.OpenMatrix, s.Examples = env, env.Stdin, env.OpenMatrix, exampleFiles
	switch {
	case s.Example != "" && (len(args) > 0 || s.Format != ""):
		return frontend.Usagef("--example takes the place of FILE and --format")
	case s.Example != "":
		s.Path = exampleFile(examples, s.Example)
	case len(args) == 1 && args[0] == "":
		return frontend.Usagef("the name of the problem file is empty")
	case len(args) == 1:
		s.Path = args[0]
	case len(args) == 0 && s.Format != "":
		s.Path = frontend.StdinPath
	case len(args) == 0:
		return frontend.Usagef("want a problem file, or --example NAME")
	default:
		return frontend.Usagef("want one problem file, not %d: %s", len(args), strings.Join(args, " "))
	}
	return s.Settle()
}
