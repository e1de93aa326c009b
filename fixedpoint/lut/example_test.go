package lut_test

import (
	"fmt"
	"log"

	"github.com/spikefit/spikefit/fixedpoint/lut"
)

// One bit per synapse can keep the spread of normal weights, or multiply it.
func Example() {
	weights, err := lut.Normal(100, 10)
	if err != nil {
		log.Fatal(err)
	}
	for _, kind := range []lut.Kind{lut.Naive, lut.Moment} {
		table, err := weights.Table(kind, 2)
		if err != nil {
			log.Fatal(err)
		}
		fmt.Printf("%v: %v, deviation %.1f\n", kind, table.Values, weights.Effect(table, false).Std)
	}
	// Output:
	// naive: [75 125], deviation 25.0
	// moment: [90 110], deviation 10.0
}
