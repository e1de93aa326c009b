package emulator_test

import (
	"context"
	"fmt"
	"log"

	"github.com/spikefit/spikefit/emulator"
	"github.com/spikefit/spikefit/hw"
	"github.com/spikefit/spikefit/network"
)

// A clock that is too slow makes spikes late.
func Example() {
	net, err := network.Load("../examples/balanced.yaml")
	if err != nil {
		log.Fatal(err)
	}
	inst, err := net.Instance(1)
	if err != nil {
		log.Fatal(err)
	}
	for _, clock := range []string{"200 MHz", "83 MHz"} {
		chip, err := hw.Load("fpga", "clock="+clock)
		if err != nil {
			log.Fatal(err)
		}
		img, err := hw.Compile(context.Background(), inst, chip, hw.Options{})
		if err != nil {
			log.Fatal(err)
		}
		machine, err := emulator.New(context.Background(), img, inst.Input(), emulator.Options{})
		if err != nil {
			log.Fatal(err)
		}
		machine.Advance(1000, nil)
		report := machine.Report()
		machine.Close()
		fmt.Printf("%s: %d cycles a step, late spikes: %t\n", clock, report.Cycles.Budget, report.Counters.LateSpikes > 0)
	}
	// Output:
	// 200 MHz: 20000 cycles a step, late spikes: false
	// 83 MHz: 8300 cycles a step, late spikes: true
}
