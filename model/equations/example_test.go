package equations_test

import (
	"context"
	"fmt"
	"log"

	"github.com/extragrad/extragrad"
	"github.com/extragrad/extragrad/model/equations"
	"github.com/extragrad/extragrad/operator"
)

// A circle meets a hyperbola in four points, of which the bounds leave one.
func Example() {
	system := equations.System{
		Unknowns: 2,
		F: func(f, x []float64) {
			f[0] = x[0]*x[0] + x[1]*x[1] - 25
			f[1] = x[0]*x[1] - 12
		},
		Jacobian: operator.Jacobian{Values: func(j, x []float64) {
			copy(j, []float64{2 * x[0], 2 * x[1], x[1], x[0]})
		}},
		Lower: []float64{3.5, 0},
	}
	s, err := system.Solve(context.Background(), extragrad.Settings{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%v: %.6f\n", s.Status, s.X)
	// Output: solved: [4.000000 3.000000]
}
