// Probe does for the benchmark what the extragrad command cannot: it times calls
// of the library, and writes problems for the peers.
//
//	probe TASK < request.json > reply.json
//
// Arrays travel as .npy files in the request's folder.
package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"log"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"gonum.org/v1/gonum/mat"

	"github.com/extragrad/extragrad/format/matrixfile"
	"github.com/extragrad/extragrad/internal/fileio/atomicfile"
	"github.com/extragrad/extragrad/internal/linalg/linear"
)

// A request holds the arguments of every task. Each reads those it needs.
type request struct {
	Folder, File, Family     string
	Size, Dimensions         int
	Shape                    []int
	Multiples                []float64
	Symmetric                bool
	Wind                     float64
	Threads, Iterations      int
	Rows, Columns, PerColumn int
	Seed                     uint64
	Seconds, Tolerance       float64
	Lipschitz, Eta, T0       float64
}

type reply struct {
	Seconds  float64   `json:"seconds"`
	Value    float64   `json:"value"`
	X        []float64 `json:"x"`
	Status   string    `json:"status,omitempty"`
	Outcomes []outcome `json:"outcomes,omitempty"`
}

var tasks = map[string]func(request) (reply, error){
	"product":    timeProduct,
	"game":       timeGame,
	"gaeg+":      timeGAEGPlus,
	"plant":      plant,
	"unpack":     unpack,
	"bounded":    generateBounded,
	"payoffs":    generateGame,
	"multiply":   timeMatrixProduct,
	"factor":     timeFactor,
	"tables":     solveTables,
	"poker":      solvePoker,
	"literature": solveLiterature,
	"bratu":      solveBratu,
}

func main() {
	log.SetFlags(0)
	if len(os.Args) != 2 || tasks[os.Args[1]] == nil {
		log.Fatalf("usage: probe %s < request.json", strings.Join(slices.Sorted(maps.Keys(tasks)), "|"))
	}
	if err := serve(tasks[os.Args[1]]); err != nil {
		log.Fatalf("probe %s: %v", os.Args[1], err)
	}
}

func serve(task func(request) (reply, error)) error {
	var r request
	decoder := json.NewDecoder(os.Stdin)
	decoder.DisallowUnknownFields()
	if err := decoder.Decode(&r); err != nil {
		return fmt.Errorf("the request: %w", err)
	}
	answer, err := task(r)
	if err != nil {
		return err
	}
	return json.NewEncoder(os.Stdout).Encode(answer)
}

func (r request) path(name string) string { return filepath.Join(r.Folder, name+".npy") }

func (r request) matrix(name string) (mat.Matrix, error) {
	path := r.path(name)
	if _, err := os.Stat(path); err != nil {
		path = filepath.Join(r.Folder, name+".npz") // as SciPy saves a sparse one
	}
	table, err := matrixfile.Open(path, matrixfile.Options{})
	if err != nil {
		return nil, err
	}
	return table.Matrix, nil
}

func (r request) vector(name string) ([]float64, error) {
	return matrixfile.OpenVector(r.path(name), matrixfile.Options{})
}

func (r request) save(vectors map[string][]float64) (err error) {
	for name, x := range vectors {
		err = errors.Join(err, atomicfile.Write(r.path(name), func(w io.Writer) error { return matrixfile.WriteNPY(w, x) }))
	}
	return err
}

// saveSparse saves the rows, columns and values of the nonzeros of m.
func (r request) saveSparse(name string, m mat.Matrix) error {
	a, err := linear.From(m)
	if err != nil {
		return fmt.Errorf("%s: %w", name, err)
	}
	var rows, columns, values []float64
	linear.DoNonZero(a, func(i, j int, value float64) {
		rows, columns, values = append(rows, float64(i)), append(columns, float64(j)), append(values, value)
	})
	return r.save(map[string][]float64{name + "-rows": rows, name + "-columns": columns, name + "-values": values})
}
