// Command library shows spikefit as a library: it asks whether one bit for each
// weight keeps the activity of a small microcircuit.
package main

import (
	"context"
	"fmt"
	"log"

	"github.com/spikefit/spikefit/hw"
	"github.com/spikefit/spikefit/network"
	"github.com/spikefit/spikefit/validate"
)

func main() {
	if err := compare(); err != nil {
		log.Fatal(err)
	}
}

func compare() error {
	net, err := network.Load("microcircuit")
	if err != nil {
		return err
	}
	if net, err = net.Scaled(0.1); err != nil {
		return err
	}
	chip, err := hw.Load("fpga", "weights.bits=1")
	if err != nil {
		return err
	}
	result, err := validate.Compare(context.Background(), net, chip, validate.Options{Seed: 1, Store: validate.DefaultStore()})
	if err != nil {
		return err
	}
	fmt.Printf("%s: %s\n", result.Verdict, result.Reason)
	return nil
}
