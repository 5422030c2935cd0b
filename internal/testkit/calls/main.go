// Calls prints how many calls of F the default method and its baselines take on
// seven kinds of problem, as a Markdown table.
package main

import (
	"flag"
	"fmt"
	"math"

	"github.com/extragrad/extragrad/internal/testkit/testproblem"
	"github.com/extragrad/extragrad/method"
)

func main() {
	first := flag.Uint64("seed", 1, "the first seed")
	seeds := flag.Int("seeds", 5, "the number of seeds")
	flag.Parse()

	helped := method.Options{Restart: true, Adaptive: true}
	baselines := []method.Method{
		method.Extragradient{}, method.GEAG{Options: helped}, method.GFEG{Options: helped},
		method.GFEGPlus{Options: helped}, method.GAEGPlus{Options: helped},
	}
	fmt.Println("| problem | `auto` | times 1e-9 | times 1e9 | extragradient | GEAG | GFEG | GFEG+ | GAEG+ |")
	fmt.Println("| --- | --: | --: | --: | --: | --: | --: | --: | --: |")
	for _, trial := range testproblem.Trials() {
		sample := trial.Sample(*first, *seeds)
		fmt.Printf("| %s |", trial.Name)
		for _, factor := range []float64{1, 1e-9, 1e9} {
			printCalls(sample.MedianCalls(nil, factor))
		}
		for _, m := range baselines {
			printCalls(sample.MedianCalls(m, 1))
		}
		fmt.Println()
	}
}

func printCalls(calls float64) {
	if math.IsInf(calls, 1) {
		fmt.Print(" - |")
		return
	}
	fmt.Printf(" %.0f |", calls)
}
