package nl_test

import (
	"bytes"
	"fmt"
	"log"
	"os"

	"github.com/extragrad/extragrad/format/nl"
)

func ExampleRead() {
	data, err := os.ReadFile("testdata/box.nl")
	if err != nil {
		log.Fatal(err)
	}
	model, _, err := nl.Read(bytes.NewReader(data))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(model.Maximize, model.Start, model.RowUpper)
	// Output: true [1 1.5 1] [12 10]
}
