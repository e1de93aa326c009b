package rtl_test

import (
	"errors"
	"strings"
	"testing"

	"github.com/spikefit/spikefit/rtlgen/internal/rtl"
)

// The first key of each setting is the one that the refusal must name.
func TestRefusals(t *testing.T) {
	path := randomNetwork(t, 1, tangleRate)
	for preset, settings := range map[string][]string{
		"fpga": {
			"state.voltage=float32", "state.current=float16", "weights.table=float16", "weights.entry=float16",
			"ring.format=float64", "synapses.layout=padded,synapses.header=1,synapses.align=32",
			"fabric.kind=torus,chips.cores=2", "core.synapse_cores=1", "core.poisson_core=true",
			"synapses.delay_stages=3,synapses.delay_bits=1", "cycles.overlap=true", "cycles.word=1",
			"chips.bandwidth=1e9", "core.queue=0", "mismatch.v_th=0.1",
			"cycles.step=0", "cycles.neuron=6", "cycles.neuron=8,state.scheme=held", "cycles.neuron=13,state.rounding=stochastic", "cycles.poisson=2",
			"cycles.fetch=3", "cycles.row=3", "cycles.synapse=0", "fabric.interval=0", "fabric.latency=1",
		},
		"fpga-crossbar": {"crossbar.bus_sources=8", "crossbar.lanes=2", "crossbar.delay=0.2"},
	} {
		for _, sets := range settings {
			img, _ := compile(t, path, 1, preset, sets)
			_, err := rtl.Files(img, nil)
			key, _, _ := strings.Cut(strings.Replace(sets, "mismatch.v_th", "mismatch", 1), "=")
			if refusal, ok := errors.AsType[*rtl.UnsupportedError](err); !ok || refusal.Key != key {
				t.Errorf("%s: got %v, want a refusal that names %s", sets, err, key)
			}
		}
	}
}
