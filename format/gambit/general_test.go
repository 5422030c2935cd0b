package gambit_test

import (
	"bytes"
	"context"
	"errors"
	"path"
	"reflect"
	"strings"
	"testing"

	"github.com/extragrad/extragrad"
	"github.com/extragrad/extragrad/format/gambit"
	"github.com/extragrad/extragrad/internal/testkit/dataset"
	"github.com/extragrad/extragrad/internal/testkit/testgame"
	"github.com/extragrad/extragrad/model/game"
)

// solveGeneral reads and solves any game, and recomputes the accuracy.
func solveGeneral(ctx context.Context, tree bool, content []byte, settings extragrad.Settings) (p game.Profile, accuracy float64, err error) {
	if tree {
		g, err := gambit.ReadExtensiveForm(bytes.NewReader(content))
		if err == nil {
			p, err = g.Solve(ctx, settings)
		}
		if err != nil {
			return p, 0, err
		}
		return p, testgame.Accuracy(testgame.TreeRegrets(g, p.Players)), nil
	}
	g, err := gambit.ReadNormalForm(bytes.NewReader(content))
	if err == nil {
		p, err = g.Solve(ctx, settings)
	}
	if err != nil {
		return p, 0, err
	}
	return p, testgame.Accuracy(testgame.TableRegrets(g, p.Players)), nil
}

func TestPublicGamesAsGeneralSum(t *testing.T) {
	for _, a := range append(dataset.Answers(t, "games"), dataset.Hard(t)...) {
		tree := strings.Contains(a.Name, ".efg")
		if !tree && !strings.Contains(a.Name, ".nfg") {
			continue
		}
		t.Run(path.Base(a.Name), func(t *testing.T) {
			p, accuracy, err := solveGeneral(t.Context(), tree, readFile(t, a.Path), extragrad.Settings{Tolerance: 1e-9})
			if a.Status == "refuse:imperfect-recall" {
				if err == nil || !strings.Contains(err.Error(), "imperfect recall") {
					t.Errorf("error %v", err)
				}
			} else if err != nil || p.Status != extragrad.Solved || !(accuracy <= 1e-9) {
				t.Errorf("%v with a regret of %g; error %v", p.Status, accuracy, err)
			}
		})
	}
}

const (
	threeByPayoffs  = `NFG 1 R "" { "A" "" "C" } { 2 1 2 } 1 2 3  4 5 6  0 0 0  7 8 1/2` + "\n"
	threeByOutcomes = `NFG 1 R "" { "A" "" "C" } { 2 1 2 } { { "" 7, 8, 0.5 } { "" 1 2 3 } { "" 4 5 6 } } 2 3 0 1` + "\n"
	threeInATree    = `EFG 2 R "" { "A" "B" "C" } c "" 1 "" { "x" 1/3 "y" 2/3 } 1 "fee" { -1 0 0 }
		p "" 3 1 "" { "l" "r" } 0 t "" 2 "" { 0 0 3 } t "" 0
		p "" 3 1 0 t "" 1 t "" 2` + "\n"
)

func TestReadNormalFormPutsTheLastPlayerFastest(t *testing.T) {
	want := game.NormalForm{
		Shape: []int{2, 1, 2}, Players: []string{"A", "", "C"}, Actions: make([][]string, 3),
		Payoffs: [][]float64{{1, 0, 4, 7}, {2, 0, 5, 8}, {3, 0, 6, 0.5}},
	}
	for _, content := range []string{threeByPayoffs, threeByOutcomes} {
		if got, err := gambit.ReadNormalForm(strings.NewReader(content)); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("got %+v (%v)", got, err)
		}
		if _, err := gambit.ReadNFG(strings.NewReader(content)); !errors.Is(err, gambit.ErrNotConstantSum) {
			t.Errorf("ReadNFG: %v", err)
		}
	}
}

func TestReadExtensiveFormAddsUpOutcomes(t *testing.T) {
	p, _, err := solveGeneral(t.Context(), true, []byte(threeInATree), extragrad.Settings{})
	if err != nil || p.Players[0].Payoff != -1 || p.Players[2].Payoff != 2 || !reflect.DeepEqual(p.X, []float64{0, 1}) {
		t.Errorf("got %+v (%v)", p, err)
	}
}

func TestGeneralSumRefusals(t *testing.T) {
	for content, want := range map[string]string{
		`NFG 1 R "" { } { }`:                                         "0 players",
		`NFG 1 R "" { "" "" "" } { 2 2 } 0`:                          "a number of strategies",
		`NFG 1 R "" { "" "" "" } { 9999999 9999999 9999999 } 0 0 0`:  "too short",
		`NFG 1 R "" { "" "" "" } { 1 1 1 } { { "" 1 2 } } 1`:         "2 payoffs for 3 players",
		`EFG 2 R "" { "" "" "" } p "" 4 1 "" { "a" } 0 t "" 0`:       "no player 4",
		`EFG 2 R "" { "" } t "" 0 "" { 1 }`:                          "outcome 0 pays",
		strings.TrimSuffix(threeByPayoffs, " 1/2\n"):                 "truncated",
		strings.Replace(threeInATree, `t "" 1 t`, `t "" 5 t`, 1):     "line 3",
		strings.Replace(threeInATree, `"y" 2/3`, `"y" 0.6`, 1) + " ": "add up to 0.93",
	} {
		if _, _, err := solveGeneral(t.Context(), content[0] == 'E', []byte(content), extragrad.Settings{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: error %v, want %q", content, err, want)
		}
	}
}

// FuzzGeneralSum demands that whatever is called solved is an equilibrium.
func FuzzGeneralSum(f *testing.F) {
	for _, content := range []string{threeByPayoffs, threeByOutcomes, threeInATree} {
		f.Add([]byte(content))
	}
	for name := range samples {
		f.Add(readFile(f, "testdata/"+name))
	}
	f.Fuzz(func(t *testing.T, content []byte) {
		p, accuracy, err := solveGeneral(t.Context(), bytes.HasPrefix(content, []byte("E")), content, extragrad.Settings{MaxIterations: 300, Threads: 1})
		if err == nil && p.Status == extragrad.Solved && !(accuracy <= 1e-5) {
			t.Errorf("solved with a regret of %g", accuracy)
		}
	})
}
