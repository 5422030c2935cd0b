// Tune repeats the search for the experiments' parameters, and writes its choices
// into the file named by its one argument.
package main

import (
	"context"
	"io"
	"log"
	"os"

	"github.com/extragrad/extragrad/internal/app/experiment"
	"github.com/extragrad/extragrad/internal/fileio/atomicfile"
)

// Steps are in units of 1/L and carry over to the other experiments, so the search
// runs on a few instances of the cheapest.
const instances = 3

func main() {
	log.SetFlags(0)
	if len(os.Args) != 2 {
		log.Fatal("usage: tune FILE.csv")
	}
	search := func(w io.Writer) error { return experiment.All()[0].Tune(context.Background(), instances, w) }
	if err := atomicfile.Write(os.Args[1], search); err != nil {
		log.Fatal(err)
	}
}
