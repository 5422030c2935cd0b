package nl_test

import (
	"fmt"
	"log"
	"os"

	"github.com/extragrad/extragrad/format/nl"
)

func ExampleRead() {
	file, err := os.Open("testdata/box.nl")
	if err != nil {
		log.Fatal(err)
	}
	defer file.Close()
	model, _, err := nl.Read(file)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(model.Maximize, model.Start, model.RowUpper)
	// Output: true [1 1.5 1] [12 10]
}
