//go:build mpi

package mpi

import (
	"bufio"
	"encoding/binary"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/extragrad/extragrad/internal/fileio/matrixio/block"
)

// random returns a matrix in which about the given share of entries is not zero.
func random(rows, cols int, density float64) *mat.Dense {
	r, m := rand.New(rand.NewPCG(uint64(rows), uint64(cols))), mat.NewDense(rows, cols, nil)
	m.Apply(func(_, _ int, _ float64) float64 {
		if r.Float64() < density {
			return r.NormFloat64()
		}
		return 0
	}, m)
	return m
}

// monotone returns an unsymmetric matrix with a positive definite symmetric part.
func monotone(n int, density float64) *mat.Dense {
	a := random(n, n, density)
	var m mat.Dense
	m.Apply(func(i, j int, x float64) float64 {
		if i == j {
			return 2
		}
		return x - a.At(j, i) + x/float64(n)
	}, a)
	return &m
}

func write(t testing.TB, path string, content func(w *bufio.Writer)) string {
	t.Helper()
	file, err := os.Create(path)
	must(t, err)
	w := bufio.NewWriter(file)
	content(w)
	must(t, w.Flush())
	must(t, file.Close())
	return path
}

func writeText(t testing.TB, path, text string) string {
	return write(t, path, func(w *bufio.Writer) { fmt.Fprint(w, text) })
}

// writeRows writes a .npy file, and never holds more than a row of it.
func writeRows(t testing.TB, path string, rows, cols int, at func(i, j int) float64) string {
	return write(t, path, func(w *bufio.Writer) {
		header := fmt.Sprintf("{'descr': '<f8', 'fortran_order': False, 'shape': (%d, %d), }\n", rows, cols)
		fmt.Fprintf(w, "\x93NUMPY\x01\x00%s%s", binary.LittleEndian.AppendUint16(nil, uint16(len(header))), header)
		row := make([]float64, cols)
		for i := range rows {
			for j := range row {
				row[j] = at(i, j)
			}
			_, _ = w.Write(block.Bytes(row)) // Flush reports a fault.
		}
	})
}

// writeLarge writes a random square matrix without holding it.
func writeLarge(t testing.TB, n int) string {
	r := rand.New(rand.NewPCG(1, 2))
	return writeRows(t, filepath.Join(t.TempDir(), "large.npy"), n, n, func(_, _ int) float64 { return r.Float64() - 0.5 })
}

// writeMatrix writes m as dense .npy or as sparse .mtx, by the extension.
func writeMatrix(t testing.TB, path string, m mat.Matrix) string {
	rows, cols := m.Dims()
	if filepath.Ext(path) == ".npy" {
		return writeRows(t, path, rows, cols, m.At)
	}
	var lines []byte
	entries := 0
	for j := range cols {
		for i := range rows {
			if x := m.At(i, j); x != 0 {
				lines, entries = fmt.Appendln(lines, i+1, j+1, x), entries+1
			}
		}
	}
	return writeText(t, path, fmt.Sprintf("%%%%MatrixMarket matrix coordinate real general\n%d %d %d\n%s", rows, cols, entries, lines))
}
