package golden_test

import (
	"context"
	"fmt"
	"log"

	"github.com/spikefit/spikefit/golden"
	"github.com/spikefit/spikefit/network"
)

// A current of 500 pA drives this neuron towards 20 mV above rest, so it reaches
// its threshold of 15 mV after 10 ms × ln 4 = 13.86 ms.
func Example() {
	net := &network.Network{Step: 0.1, Duration: 50, Populations: []network.Population{{
		Name:   "Cell",
		Size:   1,
		Neuron: network.Neuron{Cm: 250, TauM: 10, TauSynEx: 0.5, TauSynIn: 0.5, EL: -65, VTh: -50, VReset: -65, TRef: 2},
		V0:     network.Distribution{Mean: -65},
		Ie:     500,
	}}}
	inst, err := net.Instance(1)
	if err != nil {
		log.Fatal(err)
	}
	model, err := golden.New(context.Background(), inst, golden.Options{})
	if err != nil {
		log.Fatal(err)
	}
	defer model.Close()
	model.Advance(500, func(step int64, fired []uint32) {
		fmt.Printf("%.1f ms: %v\n", float64(step)*net.Step, fired)
	})
	// Output:
	// 13.9 ms: [0]
	// 29.8 ms: [0]
	// 45.7 ms: [0]
}
