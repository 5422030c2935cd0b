package tntp_test

import (
	"context"
	"fmt"
	"log"
	"strings"

	"github.com/extragrad/extragrad"
	"github.com/extragrad/extragrad/format/tntp"
)

func Example() {
	network, err := tntp.ReadNetwork(strings.NewReader(`<NUMBER OF LINKS> 2
		<END OF METADATA>
		~ from to capacity length time b power
		  1    2  100      1      10   1 1 ;
		  1    2  100      1      20   1 1 ;`))
	if err != nil {
		log.Fatal(err)
	}
	_, err = tntp.ReadTripsInto(&network, strings.NewReader(`<END OF METADATA>
		Origin 1
		2 : 400;`))
	if err != nil {
		log.Fatal(err)
	}
	s, err := network.Solve(context.Background(), extragrad.Settings{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("flows %.0f, costs %.0f\n", s.X, s.Costs)
	// Output: flows [300 100], costs [40 40]
}
