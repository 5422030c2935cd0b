package testproblem

import (
	"bufio"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"slices"
)

// PlantedProgram is a sparse linear program with a known optimum: the columns and
// the duals are drawn first, and the costs and right-hand sides made to fit them.
//
// Columns lie in [0, 10]; half end at 0, a fifth at 10 and the rest between. Two
// rows in five are equations, two are active inequalities, and one is slack.
type PlantedProgram struct {
	Rows, Columns int
	PerColumn     int // nonzeros, at most Rows
	Seed          uint64
}

// LargeProgram has ten million nonzeros.
func LargeProgram() PlantedProgram {
	return PlantedProgram{Rows: 400_000, Columns: 1_000_000, PerColumn: 10, Seed: 1}
}

// WriteMPS writes the program without holding its matrix, and returns its optimal value.
func (p PlantedProgram) WriteMPS(w io.Writer) (value float64, err error) {
	out := bufio.NewWriter(w)
	random := rand.New(rand.NewPCG(p.Seed, 0))
	duals, sides := make([]float64, p.Rows), make([]float64, p.Rows)

	fmt.Fprint(out, "NAME          PLANTED\nROWS\n N  COST\n")
	for i := range duals {
		kind := "EEGLL"[i%5]
		switch size := 0.1 + random.Float64(); i % 5 {
		case 0, 2:
			duals[i] = size
		case 1, 3:
			duals[i] = -size
		default:
			sides[i] = size
		}
		fmt.Fprintf(out, " %c  R%d\n", kind, i)
	}

	fmt.Fprint(out, "COLUMNS\n")
	var rows []int
	for j := range p.Columns {
		x, cost := plantedColumn(random)
		for rows = rows[:0]; len(rows) < p.PerColumn; {
			if i := random.IntN(p.Rows); !slices.Contains(rows, i) {
				rows = append(rows, i)
				entry := math.Copysign(float64(100+random.IntN(1900))/1000, random.NormFloat64())
				cost += entry * duals[i]
				sides[i] += entry * x
				fmt.Fprintf(out, "    C%-7d  R%-7d  %g\n", j, i, entry)
			}
		}
		fmt.Fprintf(out, "    C%-7d  COST      %g\n", j, cost)
		value += cost * x
	}

	fmt.Fprint(out, "RHS\n")
	for i, side := range sides {
		fmt.Fprintf(out, "    RHS       R%-7d  %g\n", i, side)
	}
	fmt.Fprint(out, "BOUNDS\n")
	for j := range p.Columns {
		fmt.Fprintf(out, " UP BOUND     C%-7d  10\n", j)
	}
	fmt.Fprint(out, "ENDATA\n")
	return value, out.Flush()
}

func plantedColumn(random *rand.Rand) (x, reducedCost float64) {
	switch draw := random.Float64(); {
	case draw < 0.5:
		return 0, 0.1 + random.Float64()
	case draw < 0.7:
		return 10, -0.1 - random.Float64()
	}
	return 1 + 8*random.Float64(), 0
}
