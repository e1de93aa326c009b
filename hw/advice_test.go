package hw_test

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/spikefit/spikefit/hw"
	"github.com/spikefit/spikefit/hw/internal/hwtest"
	"github.com/spikefit/spikefit/network"
	"github.com/spikefit/spikefit/network/simtest"
	"github.com/spikefit/spikefit/neuron"
)

// lonePopulation returns a network of one population with a model's defaults, or of standard neurons.
func lonePopulation(name string) *network.Network {
	net := hwtest.TwoLayers(2, 2)
	if net.Populations = net.Populations[:1]; name != "" {
		p := &net.Populations[0]
		*p = network.Population{Name: p.Name, Size: p.Size, V0: network.Distribution{Mean: -66}, Model: simtest.Must(neuron.Load(name, ""))}
	}
	return net
}

// A warning's subject is what stands before its values.
var advice = regexp.MustCompile(`^(\w+: (?:the Poisson weight|\w+)).*\bset (\S+?)(?:, or .*)?$`)

func TestFollowingAdviceOnANeuronRemovesItsWarning(t *testing.T) {
	advised := 0
	rapid.Check(t, func(t *rapid.T) {
		pick := func(key string, from ...string) string { return key + "=" + rapid.SampledFrom(from).Draw(t, key) }
		net := lonePopulation(rapid.SampledFrom([]string{"", "", "iaf_psc_alpha", "iaf_psc_delta", "iaf_cond_exp", "izhikevich"}).Draw(t, "model"))
		p := &net.Populations[0]
		p.Ie, p.Poisson = rapid.Float64Range(0, 500).Draw(t, "i_e"), network.Poisson{Rate: 100, Weight: rapid.Float64Range(0.1, 9).Draw(t, "drive")}
		net.Projections = []network.Projection{{Rule: network.FixedIndegree, Count: 1, Weight: network.Distribution{Mean: 50}, Delay: network.Distribution{Mean: 1}}}
		chip := simtest.Must(hw.Load("fpga", pick("state.coefficient_bits", "4", "8", "18"), pick("state.voltage", "s9.0", "s9.3", "s9.15"),
			pick("state.rounding", "floor", "nearest"), pick("weights.entry", "4", "16", "float16"), pick("ring.format", "16", "24")))
		warnings := func(chip *hw.Chip) []string {
			return simtest.Must(hw.Compile(t.Context(), simtest.Must(net.Instance(1)), chip, hw.Options{Threads: 1})).Warnings
		}
		for _, warning := range warnings(chip) {
			m := advice.FindStringSubmatch(warning)
			if m == nil {
				continue
			}
			advised++
			key, _, _ := strings.Cut(m[2], "=")
			for _, after := range warnings(simtest.Must(chip.With(m[2]))) {
				if strings.HasPrefix(after, m[1]+" ") && strings.Contains(after, key) {
					t.Fatalf("%s\nand then\n%s", warning, after)
				}
			}
		}
	})
	if advised < 10 {
		t.Errorf("only %d warnings gave advice", advised)
	}
}

// A variable that loses the share s in a step stops decaying at half a step over s.
func TestTheMechanismOfRoundingFollowsTheModel(t *testing.T) {
	stall := func(step, tau float64) string { return fmt.Sprintf("Within %.3g ", step/2/-math.Expm1(-0.1/tau)) }
	for _, c := range []struct{ model, part, want string }{
		{"", "state.voltage", "voltage moves in steps of 0.25 mV (s9.2). " + stall(0.25, 10) + "mV"},
		{"iaf_cond_exp", "state.current", "g_in moves in steps of 0.5 nS (u12.1). " + stall(0.5, 2) + "nS"},
		{"izhikevich", "state.voltage", "u moves in steps of 0.25 (s9.2). Within 62.5 of rest"}, // a·dt is 0.002
		{"iaf_psc_delta", "state.current", ""},
	} {
		reliefs := simtest.Must(hw.Load("fpga", "state.voltage=s9.2,state.current=u12.1")).Reliefs(lonePopulation(c.model))
		i := slices.IndexFunc(reliefs, func(r hw.Relief) bool { return r.Part == "the step of "+c.part })
		if (i < 0) != (c.want == "") || i >= 0 && !strings.Contains(reliefs[i].Mechanism, c.want) {
			t.Errorf("%s of %q: got %+v, want %q", c.part, c.model, reliefs, c.want)
		}
	}
}
