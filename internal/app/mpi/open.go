//go:build mpi

package mpi

import (
	"bytes"
	"encoding/gob"
	"fmt"
	"os"
	"slices"

	"github.com/extragrad/extragrad/format/matrixfile"
	"github.com/extragrad/extragrad/internal/fileio/matrixio"
	"github.com/extragrad/extragrad/internal/fileio/matrixio/block"
	"github.com/extragrad/extragrad/internal/linalg/linear"
)

// Open is matrixfile.Open with the rows spread over the ranks, each of which reads
// its own. A pipe, which only one reader can have, stays on rank 0.
func (j *Job) Open(path string, options matrixfile.Options) (table *matrixfile.Table, err error) {
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() || j.size == 1 {
		return matrixfile.Open(path, options)
	}
	options.AllowInfinite = false // Check relies on it.
	j.command(order{task: taskOpen}, func() { table, err = j.open(request{path, matrixio.Options(options)}) })
	return table, err
}

// Spread reports whether any matrix is spread over the ranks.
func (j *Job) Spread() bool { return len(j.matrices) > 0 }

type request struct {
	Path    string
	Options matrixio.Options
}

// agree returns rank 0's request on every rank.
func (j *Job) agree(r request) (request, error) {
	var sent bytes.Buffer
	if err := gob.NewEncoder(&sent).Encode(r); err != nil {
		sent.Reset() // The broadcast must still happen; decoding then fails.
	}
	err := gob.NewDecoder(bytes.NewReader(j.broadcastBytes(sent.Bytes(), 0))).Decode(&r)
	return r, err
}

// open reads this rank's rows. It succeeds on all ranks or fails on all.
func (j *Job) open(r request) (*matrixfile.Table, error) {
	var b *block.Block
	var own linear.Matrix
	r, err := j.agree(r)
	if err == nil {
		b, err = matrixio.Open(r.Path, r.Options, j.rank, j.size)
	}
	if err == nil && b.Matrix != nil {
		own, err = linear.From(b.Matrix)
	}
	if err := j.firstError(err); err != nil {
		return nil, err
	}
	m := &matrix{job: j, id: len(j.matrices), rows: b.Rows, cols: b.Cols, own: own, first: b.First, height: b.Height()}
	entries := 0
	if own != nil {
		entries = own.Entries()
	}
	sizes := []float64{float64(b.Rows), float64(b.Cols), float64(b.Height()), float64(entries)}
	for rank, other := range slices.Collect(slices.Chunk(j.exchange(sizes...), len(sizes))) {
		if !slices.Equal(other[:2], sizes[:2]) {
			return nil, fmt.Errorf("%s is %d x %d on rank %d, but %.0f x %.0f on rank %d", r.Path, b.Rows, b.Cols, j.rank, other[0], other[1], rank)
		}
		m.parts.add(int(other[2]))
		m.entries += int(other[3])
	}
	j.matrices = append(j.matrices, m)
	return &matrixfile.Table{Matrix: m, RowLabels: b.RowLabels, ColumnLabels: b.ColumnLabels, Notes: b.Notes}, nil
}

// firstError returns, on all ranks, the error of the first rank that has one.
func (j *Job) firstError(own error) error {
	failed, message := 0.0, ""
	if own != nil {
		failed, message = 1, own.Error()
	}
	rank := slices.Index(j.exchange(failed), 1)
	switch {
	case rank < 0:
		return nil
	case rank > 0:
		message += fmt.Sprintf(" (on rank %d)", rank)
	}
	return fmt.Errorf("%s", j.broadcastBytes([]byte(message), rank))
}
