package main

import (
	"fmt"
	"io"
	"os"

	"github.com/extragrad/extragrad/format/mps"
	"github.com/extragrad/extragrad/internal/fileio/atomicfile"
	"github.com/extragrad/extragrad/internal/linalg/linear"
	"github.com/extragrad/extragrad/internal/testkit/testproblem"
)

// plant writes a linear program and returns its optimal value.
func plant(r request) (answer reply, err error) {
	program := testproblem.PlantedProgram{Rows: r.Rows, Columns: r.Columns, PerColumn: r.PerColumn, Seed: r.Seed}
	err = atomicfile.Write(r.File, func(w io.Writer) (err error) {
		answer.Value, err = program.WriteMPS(w)
		return err
	})
	return answer, err
}

// unpack saves the arrays of an MPS file, which SciPy cannot read, and returns the
// constant of its objective.
func unpack(r request) (reply, error) {
	file, err := os.Open(r.File)
	if err != nil {
		return reply{}, err
	}
	defer file.Close()
	p, err := mps.Read(file)
	if err != nil {
		return reply{}, fmt.Errorf("%s: %w", r.File, err)
	}
	if p.Maximize || p.Quadratic != nil {
		return reply{}, fmt.Errorf("%s: only a linear objective to be minimised is supported", r.File)
	}
	a, err := linear.From(p.Constraints)
	if err != nil {
		return reply{}, fmt.Errorf("%s: the constraints: %w", r.File, err)
	}
	var rows, columns, values []float64
	linear.SparseOf(a).DoNonZero(func(i, j int, value float64) {
		rows, columns, values = append(rows, float64(i)), append(columns, float64(j)), append(values, value)
	})
	return reply{Value: p.Constant}, r.save(map[string][]float64{
		"rows": rows, "columns": columns, "values": values, "cost": p.Cost,
		"row-lower": p.RowLower, "row-upper": p.RowUpper, "lower": p.Lower, "upper": p.Upper,
	})
}
