package hw_test

import (
	"encoding/json"
	"maps"
	"math"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/spikefit/spikefit/hw"
	"github.com/spikefit/spikefit/network"
	"github.com/spikefit/spikefit/network/simtest"
)

// The expected values are worked out from sPyNNaker's formulas. On the core its
// exp is a polynomial that errs by up to 1.3e-6, where ours is exact.
func TestSpiNNakerConstants(t *testing.T) {
	for _, c := range []struct {
		dt, tauM, tauSyn                   float64
		k                                  uint64
		decay, gain, decayCore, gainOnCore float64
	}{
		{0.1, 10, 0.5, 32442, 0.8187308, 0.9063462, 0.8187217, 0.9063361},
		{1, 20, 5, 31170, 0.8187308, 0.9063462, 0.8187467, 0.9062665},
		{0.1, 20, 5, 32605, 0.9801987, 0.9900663, 0.9802105, 0.9894126},
	} {
		net := simtest.Probe(1, 1, []network.Connection{{Weight: 1, Delay: 1}})
		net.Step, net.Populations[0].Neuron.TauM, net.Populations[0].Neuron.TauSynEx = c.dt, c.tauM, c.tauSyn
		check := func(constants string, decay, gain, decayError, gainError float64) {
			m := compiled(t, net, "spinnaker1", "state.constants="+constants).Cores[0].Memory("params")
			k, gotDecay, gotGain := m.Get(0, m.Field("decay_v")), m.Value(0, m.Field("decay_ex")), m.Value(0, m.Field("gain_ex"))
			if k != c.k || math.Abs(gotDecay-decay) > decayError || math.Abs(gotGain-gain) > gainError {
				t.Errorf("%+v on the %s: k = %d, decay = %.7f, gain = %.7f", c, constants, k, gotDecay, gotGain)
			}
		}
		check("host", c.decay, c.gain, 5e-8, 5e-8)
		check("core", c.decayCore, c.gainOnCore, 1.3e-6, 1.3e-6*c.tauSyn/c.dt)
	}
}

// With 4,000 inputs of 0.0878 nA the bound is 2.582 nA, so the shift is 2 and
// the mean weight is stored as 719.
func TestSpiNNakerWeightScaleExample(t *testing.T) {
	net := simtest.Must(network.Load("testdata/spynnaker/dense.yaml"))
	net.Projections[0].Weight.Std = 0
	img := compiled(t, net, "spinnaker1")
	if shift, stored := 15-img.Populations[1].WeightFraction[0], storedWeights(img, 0, 1); shift != 2 || !slices.Equal(stored, []float64{719}) {
		t.Errorf("shift %d and weights %v, want 2 and 719", shift, stored)
	}
}

// storedWeights returns the distinct weights from one population to another.
func storedWeights(img *hw.Image, from, to int) []float64 {
	var weights []float64
	for _, s := range decode(img) {
		if img.Populations[from].First <= s.source && s.source < img.Populations[from].First+img.Populations[from].Size && s.population == to {
			weights = append(weights, s.stored)
		}
	}
	slices.Sort(weights)
	return slices.Compact(weights)
}

func TestShiftsAndWeightsEqualSPyNNakers(t *testing.T) {
	var want struct {
		Networks map[string]struct {
			Shifts map[string][2]int
			Stored map[string][]float64
		}
	}
	if err := json.Unmarshal(simtest.Must(os.ReadFile("testdata/spynnaker/want.json")), &want); err != nil || len(want.Networks) != 7 {
		t.Fatalf("%d networks, error %v", len(want.Networks), err)
	}
	// Twice we knowingly differ from sPyNNaker 7.4.1. It takes a Poisson source to
	// fire at 30 Hz whatever its rate. And the variance that it computes for 35
	// delays of 0.8 ms is 1e-32, so it takes them to be spread.
	ours := map[[2]string][2]int{{"driven.yaml", "I"}: {2, 0}, {"listed.yaml", "A"}: {0, 6}}
	for file, want := range want.Networks {
		net := simtest.Must(network.Load("testdata/spynnaker/" + file))
		img := compiled(t, net, "spinnaker1")
		for _, p := range img.Populations {
			if shifts, differs := ours[[2]string{file, p.Name}]; differs {
				want.Shifts[p.Name] = shifts
				maps.DeleteFunc(want.Stored, func(name string, _ []float64) bool { return strings.HasSuffix(name, "-> "+p.Name) })
			}
			if got := [2]int{15 - p.WeightFraction[0], 15 - p.WeightFraction[1]}; got != want.Shifts[p.Name] {
				t.Errorf("%s: shifts of %s are %v, want %v", file, p.Name, got, want.Shifts[p.Name])
			}
		}
		for _, p := range net.Projections {
			name := net.Populations[p.From].Name + " -> " + net.Populations[p.To].Name
			if got, want := storedWeights(img, p.From, p.To), want.Stored[name]; want != nil && !slices.Equal(got, want) {
				t.Errorf("%s: weights of %s are %v, want %v", file, name, got, want)
			}
		}
	}
}

// The cores depend on the populations' sizes and on every slice having a long
// delay, so a hundredth of the synapses will do.
func TestMicrocircuitTakes967NeuronAnd967DelayCores(t *testing.T) {
	net := simtest.Must(network.Load("microcircuit"))
	for i := range net.Projections {
		net.Projections[i].Count /= 100
	}
	chip := simtest.Must(hw.Load("spinnaker1", "core.neurons=80"))
	img := simtest.Must(hw.Plan(t.Context(), simtest.Must(net.Instance(1)), chip, hw.Options{}))
	cores := map[hw.Role][]int{hw.NeuronRole: make([]int, 8), hw.DelayRole: make([]int, 8)}
	for _, core := range img.Cores {
		cores[core.Role][core.Population]++
	}
	for role, got := range cores {
		if want := []int{259, 73, 274, 69, 61, 14, 180, 37}; !slices.Equal(got, want) {
			t.Errorf("%s cores by population: %v, want %v as in the run reports", role, got, want)
		}
	}
}
