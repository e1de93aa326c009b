package validate_test

import (
	"context"
	"fmt"
	"log"

	"github.com/spikefit/spikefit/hw"
	"github.com/spikefit/spikefit/network"
	"github.com/spikefit/spikefit/validate"
)

// Two weights in place of a normal distribution keep the activity, provided that
// they keep the distribution's variance.
func Example() {
	net, err := network.Load("testdata/oscillating.yaml")
	if err != nil {
		log.Fatal(err)
	}
	ideal, err := hw.Load("ideal")
	if err != nil {
		log.Fatal(err)
	}
	baseline, err := validate.NewBaseline(net, validate.Options{Seed: 1})
	if err != nil {
		log.Fatal(err)
	}
	for _, table := range []string{"naive", "moment"} {
		chip, err := ideal.With("weights.bins=2", "weights.table="+table)
		if err != nil {
			log.Fatal(err)
		}
		result, err := baseline.Compare(context.Background(), chip)
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println(table, result.Verdict)
	}
	// Output:
	// naive fail
	// moment pass
}
