package theory_test

import (
	"context"
	"fmt"
	"log"

	"github.com/spikefit/spikefit/network"
	"github.com/spikefit/spikefit/validate/theory"
)

// With fixed in-degrees and nearly equal rates, only the weights set neurons
// apart. Measured rates come from the Rates method of a validate.Baseline.
func Example() {
	net, err := network.Load("microcircuit-indegree")
	if err == nil {
		net, err = net.Scaled(0.02)
	}
	if err != nil {
		log.Fatal(err)
	}
	instance, err := net.Instance(1)
	if err != nil {
		log.Fatal(err)
	}
	var rates []theory.Rate
	for _, p := range net.Populations {
		rates = append(rates, theory.Rate{Mean: p.Rate, Variance: 0.002 * p.Rate * p.Rate})
	}
	result, err := theory.Predict(context.Background(), instance, rates, nil, 0)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(result.OneValue.Outlook, "-", result.OneValue.Measure)
	// Output: unlikely - spread of the input variance
}
