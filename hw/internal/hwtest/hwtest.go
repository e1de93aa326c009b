// Package hwtest has the networks and decoders that the tests of hw and of its
// cores share.
package hwtest

import (
	"cmp"
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/spikefit/spikefit/hw"
	"github.com/spikefit/spikefit/internal/ints"
	"github.com/spikefit/spikefit/network"
	"github.com/spikefit/spikefit/network/simtest"
)

// Neuron has two unlike synaptic time constants.
var Neuron = network.Neuron{Cm: 250, TauM: 10, TauSynEx: 0.5, TauSynIn: 2, EL: -65, VTh: -50, VReset: -70, TRef: 2}

// TwoLayers returns a network in which Pre projects onto Post.
func TwoLayers(pre, post int, projections ...network.Projection) *network.Network {
	layer := func(name string, size int) network.Population {
		return network.Population{Name: name, Size: size, Neuron: Neuron, V0: network.Distribution{Mean: -65}}
	}
	for i := range projections {
		projections[i].To = 1
	}
	return &network.Network{
		Name: "layers", Step: 0.1, Duration: 100, Projections: projections,
		Populations: []network.Population{layer("Pre", pre), layer("Post", post)},
	}
}

// Listing returns a projection of listed synapses.
func Listing(list ...network.Connection) network.Projection {
	return network.Projection{Rule: network.Listed, List: list}
}

// Drawing returns a projection with scattered weights and delays.
func Drawing(indegree int64, weight float64) network.Projection {
	return network.Projection{
		Rule: network.FixedIndegree, Count: indegree,
		Weight: network.Distribution{Shape: network.Normal, Mean: weight, Std: math.Abs(weight) / 10},
		Delay:  network.Distribution{Shape: network.Uniform, Min: 0.1, Max: 1.6},
	}
}

// Load returns the instance of seed 1, and a chip.
func Load(t rapid.TB, net *network.Network, preset string, sets ...string) (*network.Instance, *hw.Chip) {
	t.Helper()
	chip, err := hw.Load(preset, sets...)
	if err != nil {
		t.Fatal(err)
	}
	inst, err := net.Instance(1)
	if err != nil {
		t.Fatal(err)
	}
	return inst, chip
}

// MapOnto compiles a network, and checks the Image.
func MapOnto(t *testing.T, net *network.Network, preset string, sets ...string) *hw.Image {
	t.Helper()
	inst, chip := Load(t, net, preset, sets...)
	img, err := hw.Compile(t.Context(), inst, chip, hw.Options{Threads: 2})
	if err == nil {
		err = img.Check()
	}
	if err != nil {
		t.Fatal(err)
	}
	return img
}

// A Wire is a synapse with global ids, and its weight in pA.
type Wire struct {
	Source, Target, Delay int
	Weight                float64
}

// SortWires sorts wires, and returns them.
func SortWires(wires []Wire) []Wire {
	slices.SortFunc(wires, func(a, b Wire) int {
		return cmp.Or(a.Source-b.Source, a.Target-b.Target, a.Delay-b.Delay, cmp.Compare(a.Weight, b.Weight))
	})
	return wires
}

// StoredWires decodes every synapse of an Image.
func StoredWires(t rapid.TB, img *hw.Image) (wires []Wire) {
	t.Helper()
	for i, core := range img.NeuronCores() {
		rows, err := img.Rows(i)
		if err != nil {
			t.Fatal(err)
		}
		for group, pop := range img.Populations {
			for index := 0; index < pop.Size && rows.Takes(group); index++ {
				row, err := rows.Row(nil, group, index)
				if err != nil {
					t.Fatal(err)
				}
				for _, s := range row {
					weight := s.Weight * img.RingUnit(core.Population, s.Inhibitory) * float64(1-2*ints.OneIf(s.Inhibitory))
					wires = append(wires, Wire{pop.First + index, img.Populations[core.Population].First + core.First + int(s.Target), int(s.Delay), weight})
				}
			}
		}
	}
	return SortWires(wires)
}

// DrawnWires returns the synapses of a network, by projection.
func DrawnWires(t *testing.T, inst *network.Instance) [][]Wire {
	t.Helper()
	wires := make([][]Wire, len(inst.Network().Projections))
	if err := inst.Rows(t.Context(), 1, func(_ int, source uint32, row []network.Synapse) {
		for _, s := range row {
			wires[s.Projection] = append(wires[s.Projection], Wire{int(source), int(s.Target), int(s.Delay), s.Weight})
		}
	}); err != nil {
		t.Fatal(err)
	}
	return wires
}

// Tangled has every kind of projection, and several between the same populations.
func Tangled() *network.Network {
	normal := func(mean, std float64) network.Distribution {
		return network.Distribution{Shape: network.Normal, Mean: mean, Std: std}
	}
	net := simtest.Probe(70, 5, []network.Connection{{Source: 4, Target: 69, Weight: 300, Delay: 4}, {Source: 4, Weight: -250, Delay: 0.1}})
	net.Populations = append(net.Populations, network.Population{Name: "I", Size: 20, Neuron: simtest.Neuron, V0: normal(-60, 2)})
	net.Projections = append(net.Projections,
		network.Projection{Rule: network.FixedIndegree, Count: 30, Weight: normal(100, 10), Delay: normal(1.5, 0.8)},
		network.Projection{Rule: network.FixedTotal, Count: 400, Weight: normal(200, 20), Delay: normal(1, 0)},
		network.Projection{To: 2, Rule: network.Bernoulli, Probability: 0.3, Weight: network.Distribution{Shape: network.Lognormal, Mean: 150, Std: 15}, Delay: normal(1, 0.5)},
		network.Projection{From: 2, Rule: network.FixedIndegree, Count: 8, Weight: network.Distribution{Shape: network.Uniform, Min: -400, Max: -300}, Delay: normal(0.8, 0.4)})
	return net
}
