// Extragrad solves games, saddle points, complementarity problems, linear and
// quadratic programs and traffic networks. See "extragrad --help".
package main

import (
	"context"
	"os"
	"runtime"
	"runtime/debug"

	"github.com/extragrad/extragrad/format/matrixfile"
	"github.com/extragrad/extragrad/internal/app/cli"
)

// firstGCPercent puts the first garbage collection off until the heap has 32 MB.
// Collecting sooner would take as long as the whole solve of a small problem.
const firstGCPercent = 800

func delayFirstCollection() {
	if os.Getenv("GOGC") == "" {
		usual := debug.SetGCPercent(firstGCPercent)
		runtime.AddCleanup(new(*int), func(percent int) { debug.SetGCPercent(percent) }, usual)
	}
}

func main() {
	delayFirstCollection()
	os.Exit(cli.Launch(context.Background(), os.Args[1:], cli.Environment{
		Stdin:      os.Stdin,
		Stdout:     os.Stdout,
		Stderr:     os.Stderr,
		OpenMatrix: matrixfile.Open,
	}))
}
