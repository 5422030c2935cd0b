package apitest

import (
	"bytes"
	"io"
	"strings"
	"testing"

	"github.com/extragrad/extragrad"
	"github.com/extragrad/extragrad/format/gambit"
	"github.com/extragrad/extragrad/format/matrixfile"
	"github.com/extragrad/extragrad/format/mps"
	"github.com/extragrad/extragrad/format/problemfile"
	"github.com/extragrad/extragrad/format/tntp"
	"github.com/extragrad/extragrad/model/complementarity"
	"github.com/extragrad/extragrad/operator"
	"github.com/extragrad/extragrad/prox"
)

// foreign is a caller's own operator and prox, whose methods panic on a nil pointer.
type foreign struct {
	operator.Operator
	prox.Prox
}

func failure[T any](_ T, err error) error { return err }

func wantNilNamed(t *testing.T, errs map[string]error) {
	t.Helper()
	for name, err := range errs {
		if err == nil || !strings.Contains(err.Error(), "is nil") {
			t.Errorf("%s: got %v, want an error that names the nil", name, err)
		}
	}
}

func TestNilReadersAndWritersAreErrors(t *testing.T) {
	for _, stream := range []io.ReadWriter{nil, (*bytes.Buffer)(nil)} {
		wantNilNamed(t, map[string]error{
			"mps":     failure(mps.Read(stream)),
			"efg":     failure(gambit.ReadEFG(stream)),
			"nfg":     failure(gambit.ReadNFG(stream)),
			"network": failure(tntp.ReadNetwork(stream)),
			"trips":   failure(tntp.ReadTrips(stream)),
			"flows":   failure(tntp.ReadFlows(stream, nil)),
			"toml":    failure(problemfile.Read(stream, nil)),
			"csv":     failure(matrixfile.Read(stream, "csv", matrixfile.Options{})),
			"write":   matrixfile.WriteNPY(stream, nil),
		})
	}
}

func TestNilPointersInAProblemAreErrors(t *testing.T) {
	var absent *foreign
	identity := operator.Func(1, func(dst, x []float64) { copy(dst, x) })
	wantNilNamed(t, map[string]error{
		"T":         failure(extragrad.Solve(t.Context(), extragrad.Problem{F: identity, T: absent}, extragrad.Settings{})),
		"block":     failure(prox.Prepare(prox.Blocks(prox.Block{Size: 1, Prox: absent}), 1)),
		"conjugate": failure(prox.Prepare(prox.Conjugate(absent), 1)),
		"nonlinear": failure(complementarity.Nonlinear{F: absent}.Solve(t.Context(), extragrad.Settings{})),
	})
}
