package lp_test

import (
	"context"
	"fmt"
	"log"
	"strings"

	"github.com/extragrad/extragrad"
	"github.com/extragrad/extragrad/format/lp"
)

func ExampleRead() {
	program, _, err := lp.Read(strings.NewReader(`
Maximize
 profit: 3 doors + 5 windows
Subject To
 wood:  doors + 2 windows <= 14
 hours: 3 doors + windows <= 12
End`))
	if err != nil {
		log.Fatal(err)
	}
	s, err := program.Solve(context.Background(), extragrad.Settings{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%v %.1f %.1f\n", program.ColumnNames, s.X, s.Value)
	// Output: [doors windows] [2.0 6.0] 36.0
}
