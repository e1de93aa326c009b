package rtl_test

import (
	"errors"
	"fmt"
	"path/filepath"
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
			"cycles.step=0", "cycles.neuron=7", "cycles.neuron=8,state.scheme=held", "cycles.neuron=14,state.rounding=stochastic", "cycles.poisson=3",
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

// The remedies that a refusal names must work, on the Verilog too.
func TestRemediesForTooFewCycles(t *testing.T) {
	t.Parallel()
	path := randomNetwork(t, 1, tangleRate)
	for _, c := range []struct{ sets, want, remedy string }{
		{"cycles.neuron=6", "use 8 or more, or raise core.multipliers: with 2 it takes 6", "core.multipliers=2"},
		{"cycles.neuron=4", "use 8 or more, or raise core.multipliers: with 3 it takes 5", "core.multipliers=3,cycles.neuron=5"},
		{"cycles.neuron=14,state.rounding=stochastic", "use 15 or more", "cycles.neuron=15"},
	} {
		img, _ := compile(t, path, 1, "fpga", c.sets)
		if err := rtl.Check(img); err == nil || !strings.HasSuffix(err.Error(), c.want) {
			t.Errorf("%s: got %v, want it to end in %q", c.sets, err, c.want)
		}
		export(t, path, 1, 10, "fpga", c.sets, c.remedy).verify(t, icarus)
	}
}

func TestRemedyForAModelWithoutMultipliers(t *testing.T) {
	path := filepath.Join(t.TempDir(), "network.yaml")
	writeFile(t, path, fmt.Sprintf(oneModel, "iaf_cond_exp"))
	img, _ := compile(t, path, 1, "fpga", "core.multipliers=0")
	if err := rtl.Check(img); err == nil || !strings.Contains(err.Error(), "use 25 or more, or set core.multipliers to 1") {
		t.Errorf("got %v", err)
	}
	img, _ = compile(t, path, 1, "fpga", "core.multipliers=1")
	if err := rtl.Check(img); err != nil {
		t.Error(err)
	}
}
