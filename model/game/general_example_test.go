package game_test

import (
	"context"
	"fmt"
	"log"

	"github.com/extragrad/extragrad"
	"github.com/extragrad/extragrad/model/game"
)

// The battle of the sexes has two pure equilibria and a mixed one.
func ExampleNormalForm_Equilibria() {
	battle := game.NormalForm{Shape: []int{2, 2}, Payoffs: [][]float64{{3, 0, 0, 2}, {2, 0, 0, 3}}}
	found, err := battle.Equilibria(context.Background(), 10, extragrad.Settings{})
	if err != nil {
		log.Fatal(err)
	}
	for _, p := range found {
		fmt.Printf("%.2f %.2f\n", p.Players[0].Probabilities, p.Players[1].Probabilities)
	}
	// Output:
	// [1.00 0.00] [1.00 0.00]
	// [0.00 1.00] [0.00 1.00]
	// [0.60 0.40] [0.40 0.60]
}

// A firm enters a market, since the incumbent would rather share it than fight.
func ExampleExtensiveForm() {
	market := game.ExtensiveForm{
		Players: []string{"entrant", "incumbent"},
		Root: game.Node{Player: 1, Children: []game.Node{
			{Action: "stay out", Payoffs: []float64{0, 4}},
			{Action: "enter", Player: 2, Children: []game.Node{
				{Action: "fight", Payoffs: []float64{-1, -1}},
				{Action: "share", Payoffs: []float64{1, 2}},
			}},
		}},
	}
	s, err := market.Solve(context.Background(), extragrad.Settings{})
	if err != nil {
		log.Fatal(err)
	}
	for _, p := range s.Players {
		fmt.Println(p.Name, p.Payoff, p.Decisions[0].Actions, p.Decisions[0].Probabilities)
	}
	// Output:
	// entrant 1 [stay out enter] [0 1]
	// incumbent 2 [fight share] [0 1]
}
