package rtl_test

import (
	"context"
	"fmt"
	"log"

	"github.com/spikefit/spikefit/hw"
	"github.com/spikefit/spikefit/network"
	"github.com/spikefit/spikefit/rtlgen/internal/rtl"
)

func ExampleCheck() {
	net, err := network.Load("../../../examples/icebreaker-network.yaml")
	if err != nil {
		log.Fatal(err)
	}
	inst, err := net.Instance(1)
	if err != nil {
		log.Fatal(err)
	}
	for _, set := range []string{"cycles.fetch=4", "cycles.fetch=2"} {
		chip, err := hw.Load("fpga", set)
		if err != nil {
			log.Fatal(err)
		}
		img, err := hw.Compile(context.Background(), inst, chip, hw.Options{})
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println(rtl.Check(img))
	}
	// Output:
	// <nil>
	// there is no Verilog for this design: cycles.fetch: finding a row takes more than 2 cycles; use 4 or more
}
