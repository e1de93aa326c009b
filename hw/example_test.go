package hw_test

import (
	"context"
	"fmt"
	"log"

	"github.com/spikefit/spikefit/hw"
	"github.com/spikefit/spikefit/network"
)

// The weight tables of a core, with one bit for each weight.
func ExampleCompile() {
	net, err := network.Load("../examples/balanced.yaml")
	if err != nil {
		log.Fatal(err)
	}
	inst, err := net.Instance(1)
	if err != nil {
		log.Fatal(err)
	}
	chip, err := hw.Load("fpga", "weights.bits=1")
	if err != nil {
		log.Fatal(err)
	}
	img, err := hw.Compile(context.Background(), inst, chip, hw.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(img.Synapses, "synapses on", len(img.Cores), "cores")
	tables := img.Cores[0].Memory("tables")
	for addr := range tables.Depth {
		fmt.Println(tables.Value(addr, tables.Field("entry")), "pA")
	}
	// Output:
	// 225000 synapses on 7 cores
	// 180 pA
	// 220 pA
	// 1080 pA
	// 1320 pA
}
