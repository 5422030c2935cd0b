package algebraic_test

import (
	"bytes"
	"context"
	"fmt"
	"log"
	"os"

	"github.com/extragrad/extragrad"
	"github.com/extragrad/extragrad/format/nl"
)

// The largest open box that 12 square metres of card make, and the worth of more card.
func Example() {
	data, err := os.ReadFile("../../format/nl/testdata/box.nl")
	if err != nil {
		log.Fatal(err)
	}
	model, _, err := nl.Read(bytes.NewReader(data))
	if err != nil {
		log.Fatal(err)
	}
	s, err := model.Solve(context.Background(), extragrad.Settings{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%v: sides %.4f, volume %.4f, dual %.4f\n", s.Status, s.X, s.Value, s.Duals[0])
	// Output: solved: sides [2.0000 2.0000 1.0000], volume 4.0000, dual 0.5000
}
