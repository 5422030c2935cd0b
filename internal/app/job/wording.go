package job

import (
	"regexp"
	"strings"

	"github.com/extragrad/extragrad/internal/app/frontend"
)

// optionWording turns the names of Go's fields, and phrases of the command, into a job's.
var optionWording = strings.NewReplacer(
	"Problem.F: ", "", "Problem.T: ", "", "Problem.F", "F",
	"System.Lower", "lower", "System.Upper", "upper", "System.Jacobian", "the Jacobian",
	"Settings.Tolerance", "tol", "Settings.RelativeTolerance", "rtol",
	"; --out saves them", "", "--set ", "", "--equilibria N", "equilibria=N", "--relax", "relax=True", "=true", "=True",
)

var flag = regexp.MustCompile(`(^|[ (])--[a-z][a-z-]*( (\d+|none|rows|columns|both|point|comma|semicolon|tab|space|csv)\b)?`)

// reword spells the command's flags as options: "--labels none" becomes labels="none".
func reword(s string) string {
	return flag.ReplaceAllStringFunc(optionWording.Replace(s), func(match string) string {
		before, rest, _ := strings.Cut(match, "--")
		name, value, _ := strings.Cut(rest, " ")
		if strings.Trim(value, "0123456789") != "" {
			value = `"` + value + `"`
		}
		return before + strings.ReplaceAll(name, "-", "_") + "=" + value
	})
}

// reworded is an error of the library or of a reader, in a job's words.
type reworded struct{ cause error }

func (e reworded) Error() string { return reword(frontend.Reword(e.cause)) }
func (e reworded) Unwrap() error { return e.cause }
