package hw_test

import (
	"math"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/spikefit/spikefit/hw"
	"github.com/spikefit/spikefit/hw/internal/hwtest"
	"github.com/spikefit/spikefit/network"
	"github.com/spikefit/spikefit/network/simtest"
)

// threeSynapses has two sources, with rows of two synapses and of one, onto four neurons.
func threeSynapses() *network.Network {
	return simtest.Probe(4, 2, []network.Connection{
		{Target: 1, Weight: 10, Delay: 0.1}, {Target: 3, Weight: 20, Delay: 0.8}, {Source: 1, Weight: 30, Delay: 0.2},
	})
}

func TestBudgetByHand(t *testing.T) {
	for preset, want := range map[string]hw.Bits{
		// Words have 2 bits of target, 3 of delay and 2 of weight. The index has 3 words of 2 bits.
		"fpga": {hw.WeightBits: 3 * 2, hw.TargetBits: 3 * 2, hw.DelayBits: 3 * 3, hw.HeaderBits: 3 * 2, hw.PaddingBits: 0, hw.TableBits: 4 * 16, hw.RingBits: 4 * 2 * 8 * 24},
		// Two rows of 3+2 words are aligned to 12. Of a word's 32 bits, 3 are spare.
		"spinnaker1": {hw.WeightBits: 3 * 16, hw.TargetBits: 3 * 9, hw.DelayBits: 3 * 4, hw.HeaderBits: 6 * 32, hw.PaddingBits: 3*32 + 3*3, hw.RingBits: 4 * 2 * 16 * 16},
	} {
		b := compiled(t, threeSynapses(), preset).Budget()
		for kind, bits := range want {
			if b.Bits[kind] != bits {
				t.Errorf("%s: %d bits of %s, want %d", preset, b.Bits[kind], kind, bits)
			}
		}
	}
}

func TestKindsSumToTheTotalAndPlanGivesTheSame(t *testing.T) {
	inst := simtest.Must(hwtest.Tangled().Instance(1))
	for _, preset := range hw.Presets() {
		want := compiled(t, hwtest.Tangled(), preset).Budget()
		var sum int64
		for _, kind := range hw.Kinds() {
			if sum += want.Bits[kind]; want.Bits[kind] < 0 {
				t.Errorf("%s: %d bits of %s", preset, want.Bits[kind], kind)
			}
		}
		if sum != want.Bits[hw.TotalBits] {
			t.Errorf("%s: the kinds sum to %d of %d bits", preset, sum, want.Bits[hw.TotalBits])
		}
		planned := simtest.Must(hw.Plan(t.Context(), inst, simtest.Must(hw.Load(preset)), hw.Options{}))
		if diff := cmp.Diff(want, planned.Budget()); diff != "" {
			t.Errorf("%s: %s", preset, diff)
		}
	}
}

func TestBandwidthByHand(t *testing.T) {
	for design, want := range map[string]hw.Bandwidth{
		"fpga":             {Events: 30, Rows: 20, Bits: 30*7 + 20*2*2},
		"fpga slowdown=10": {Events: 3, Rows: 2, Bits: 29},
		"spinnaker1":       {Events: 30, Rows: 20, Bits: 20 * 5 * 32},
	} {
		words := strings.Fields(design)
		img := compiled(t, threeSynapses(), words[0], words[1:]...)
		if got := simtest.Must(img.Bandwidth(threeSynapses(), []float64{1000, 10})); got != want {
			t.Errorf("%s: got %+v, want %+v", design, got, want)
		}
	}
}

func TestOnlyRulesCanBeRegenerated(t *testing.T) {
	net := threeSynapses()
	if bits := compiled(t, net, "fpga").Regenerable(net); bits != 0 {
		t.Errorf("%d bits of listed synapses", bits)
	}
	net.Projections[0] = network.Projection{From: 1, Rule: network.FixedTotal, Count: 3, Weight: network.Distribution{Mean: 10}, Delay: network.Distribution{Mean: 0.8}}
	if bits := compiled(t, net, "fpga").Regenerable(net); bits != 3*7+3*2 {
		t.Errorf("%d bits, want the three words and their index", bits)
	}
}

func TestEstimateMeetsPlan(t *testing.T) {
	pairs := simtest.Must(simtest.Must(network.Load("microcircuit")).Scaled(0.04))
	for i := range pairs.Projections {
		p := &pairs.Projections[i]
		p.Rule, p.Count, p.Probability = network.Bernoulli, 0, 0.5*float64(i%3)/2
		p.Delay = network.Distribution{Shape: network.Uniform, Min: 0.5, Max: 4}
	}
	for name, net := range map[string]*network.Network{
		"fixed total":     simtest.Must(simtest.Must(network.Load("microcircuit")).Scaled(0.06)),
		"fixed in-degree": simtest.Must(simtest.Must(network.Load("microcircuit-indegree")).Scaled(0.06)),
		"each pair once":  pairs,
	} {
		inst := simtest.Must(net.Instance(1))
		for _, design := range []string{"fpga", "fpga weights.scope=row", "spinnaker1 core.neurons=64"} {
			words := strings.Fields(design)
			chip := simtest.Must(hw.Load(words[0], words[1:]...))
			want := simtest.Must(hw.Plan(t.Context(), inst, chip, hw.Options{})).Budget()
			got := simtest.Must(hw.Estimate(t.Context(), net, chip)).Budget()
			if off := float64(got.Bits[hw.TotalBits])/float64(want.Bits[hw.TotalBits]) - 1; math.Abs(off) > 0.01 || got.Cores != want.Cores {
				t.Errorf("%s on %s: the estimate is off by %.2f%%, with %d cores for %d", name, design, 100*off, got.Cores, want.Cores)
			}
		}
	}
}
