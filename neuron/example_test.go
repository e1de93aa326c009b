package neuron_test

import (
	"fmt"
	"log"

	"github.com/spikefit/spikefit/neuron"
)

func ExampleParse() {
	m, err := neuron.Parse("leaky.yaml", []byte(`
parameters: [{name: tau, unit: ms, default: 20}, {name: v_th, unit: mV}]
constants:  [keep = exp(-dt/tau)]
state:      [{name: v, like: voltage}]
inputs:     [{name: due, sign: both, unit: mV}]
step:       [v = v*keep + due]
spike:      v > v_th
reset:      [v = v - v_th]
`))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(m.Name(), "takes weights in", m.WeightUnit())
	for _, p := range m.Parameters() {
		fmt.Println(p.Name, p.Default, p.Unit)
	}
	// Output:
	// leaky takes weights in mV
	// tau 20 ms
	// v_th NaN mV
}
