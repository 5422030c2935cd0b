package main

import (
	"errors"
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

// unpack saves the arrays of an MPS file for the peers, and returns the constant
// of its objective.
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
	if p.Maximize {
		return reply{}, fmt.Errorf("%s: only an objective to be minimised is supported", r.File)
	}
	if p.Quadratic == nil {
		p.Quadratic = linear.Zero(len(p.Cost), len(p.Cost))
	}
	return reply{Value: p.Constant}, errors.Join(r.saveSparse("A", p.Constraints), r.saveSparse("Q", p.Quadratic),
		r.save(map[string][]float64{
			"cost": p.Cost, "row-lower": p.RowLower, "row-upper": p.RowUpper, "lower": p.Lower, "upper": p.Upper,
		}))
}
