package scaling

import (
	"math"
	"testing"

	"github.com/extragrad/extragrad/internal/linalg/linear"
)

func TestGeometricUndoesUnitsAndIgnoresResidue(t *testing.T) {
	rows, columns := []float64{1e3, 1, 20}, []float64{0.01, 5, 1, 300}
	k := linear.Assemble(len(rows), len(columns), func(visit func(i, j int, value float64)) {
		for i, row := range rows {
			for j, column := range columns {
				if i == 2 && j == 2 {
					column = 1e-18
				}
				visit(i, j, -row*column)
			}
		}
	})
	units := Geometric(k)
	for i, row := range rows {
		for j, column := range columns {
			if scaled := units[i] * row * column * units[len(rows)+j]; math.Abs(scaled-1) > 0.1 {
				t.Errorf("entry %d, %d becomes %g", i, j, scaled)
			}
		}
	}
}
