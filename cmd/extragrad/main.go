// Extragrad solves games, saddle points, complementarity problems, linear and
// quadratic programs and traffic networks. See "extragrad --help".
package main

import (
	"context"
	"os"

	"github.com/extragrad/extragrad/format/matrixfile"
	"github.com/extragrad/extragrad/internal/app/cli"
)

func main() {
	os.Exit(cli.Launch(context.Background(), os.Args[1:], cli.Environment{
		Stdin:      os.Stdin,
		Stdout:     os.Stdout,
		Stderr:     os.Stderr,
		OpenMatrix: matrixfile.Open,
	}))
}
