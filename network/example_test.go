package network_test

import (
	"fmt"
	"log"

	"github.com/spikefit/spikefit/network"
)

func ExampleLoad() {
	full, err := network.Load("microcircuit")
	if err != nil {
		log.Fatal(err)
	}
	small, err := full.Scaled(0.1)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(full.ExpectedSynapses(), "synapses")
	fmt.Println(full.Populations[0].Name, "shrinks from", full.Populations[0].Size, "to", small.Populations[0].Size, "neurons")
	// Output:
	// 298880941 synapses
	// L23E shrinks from 20683 to 2068 neurons
}
