package game_test

import (
	"fmt"
	"testing"

	"github.com/extragrad/extragrad"
	"github.com/extragrad/extragrad/model/game"
)

func TestTreesWithPenaltiesInMostPlays(t *testing.T) {
	for seed := range uint64(90) {
		a, root := scattered(seed), game.Node{Player: 1, InfoSet: "row"}
		rows, _ := a.Dims()
		for i := range rows {
			reply := game.Node{Action: fmt.Sprint(i), Player: 2, InfoSet: "column"}
			for j, payoff := range a.RawRowView(i) {
				reply.Children = append(reply.Children, game.Node{Action: fmt.Sprint(j), Payoff: payoff})
			}
			root.Children = append(root.Children, reply)
		}
		s, err := game.Tree{Root: root}.Solve(t.Context(), extragrad.Settings{})
		if err != nil || s.Status != extragrad.Solved {
			t.Errorf("seed %d: %v after %d iterations (%v)", seed, s.Status, s.Iterations, err)
			continue
		}
		if table, err := (game.Matrix{Payoffs: a}).Check(s.X); err != nil || table.Accuracy > extragrad.DefaultTolerance {
			t.Errorf("seed %d: in the table the bounds are %v and %v (%v)", seed, table.Lower, table.Upper, err)
		}
	}
}
