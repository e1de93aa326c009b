package explore_test

import (
	"context"
	"fmt"
	"log"
	"os"

	"github.com/spikefit/spikefit/explore"
	"github.com/spikefit/spikefit/hw"
	"github.com/spikefit/spikefit/network"
	"github.com/spikefit/spikefit/validate"
)

// How narrow can the membrane voltage be?
func Example() {
	net, err := network.Load("testdata/small.yaml")
	if err != nil {
		log.Fatal(err)
	}
	chip, err := hw.Load("fpga")
	if err != nil {
		log.Fatal(err)
	}
	dir, err := os.MkdirTemp("", "study")
	if err != nil {
		log.Fatal(err)
	}
	defer os.RemoveAll(dir)

	study := explore.Study{
		Network: net,
		Chip:    chip,
		Axes:    []explore.Axis{{Key: "state.voltage", Values: []string{"4", "16", "32"}}},
		Options: validate.Options{Seed: 1},
		Dir:     dir,
	}
	found, err := study.Search(context.Background(), 1)
	if err != nil {
		fmt.Println(err)
		return
	}
	fmt.Println(found.Settings(found.Winner.Design))
	// Output: [state.voltage=16]
}
