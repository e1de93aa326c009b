package rtlgen

import (
	"encoding/json"
	"math"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/spikefit/spikefit/hw"
	"github.com/spikefit/spikefit/network/simtest"
)

// The expected values are those of the psp case's files.
func TestDecodeGivesTheNetworkBack(t *testing.T) {
	synapses := []Synapse{{"Input", 0, "Net", 0, 87.81, 1.5, "pA"}, {"Input", 1, "Net", 0, -351.24, 0.8, "pA"}}
	near := cmpopts.EquateApprox(0.01, 0)
	for _, preset := range hw.Presets() {
		t.Run(preset, func(t *testing.T) {
			img, _ := compile(t, nestCase(t, "psp"), preset)
			if img.Chip.Silicon && img.Chip.Core.Kind == hw.CrossbarCore {
				t.Skip("analog neurons and fixed delays depart from the network")
			}
			d := simtest.Must(Export(t.Context(), t.TempDir(), img, Options{}))
			neuron := simtest.Must(DecodeNeuron(t.Context(), d.dir, "Net", 0))
			if diff := cmp.Diff(synapses, neuron.Synapses, near); diff != "" {
				t.Errorf("the neuron's synapses (-want +got):\n%s", diff)
			}
			values := map[string]float64{}
			for _, word := range neuron.Words {
				for _, v := range word.Values {
					values[v.Name] = *v.Value
					if v.Name == "decay_ex" && (v.StandsFor == nil || !cmp.Equal(*v.StandsFor, Parameter{"tau_syn_ex", 0.5, "ms"}, near)) {
						t.Errorf("decay_ex stands for %v", v.StandsFor)
					}
				}
			}
			for name, want := range map[string]float64{"voltage": -65, "threshold": -50, "reset": -65, "refractory": 20, "decay_v": math.Exp(-0.01)} {
				if !cmp.Equal(values[name], want, cmpopts.EquateApprox(1e-4, 0)) {
					t.Errorf("%s is %v, want %v", name, values[name], want)
				}
			}
			var held []Synapse
			for addr := range d.Manifest.entry("core0000_synapses").Depth {
				held = append(held, simtest.Must(DecodeWord(t.Context(), d.dir, "core0000_synapses", addr)).Synapses...)
			}
			if diff := cmp.Diff(synapses, held, near); diff != "" {
				t.Errorf("the words' synapses (-want +got):\n%s", diff)
			}
		})
	}
}

// The expected values are those of testdata/zoo.yaml, and the model's defaults.
func TestDecodeOtherModels(t *testing.T) {
	d := export(t, zoo())
	check := func(words []Word, want map[string]float64) {
		t.Helper()
		got := map[string]float64{}
		for _, word := range words {
			for _, v := range word.Values {
				if _, ok := want[v.Name]; ok {
					got[v.Name] = *v.Value
				}
			}
		}
		if diff := cmp.Diff(want, got, cmpopts.EquateApprox(0, 1e-3)); diff != "" {
			t.Errorf("-want +got:\n%s", diff)
		}
	}
	adex := simtest.Must(DecodeNeuron(t.Context(), d.dir, "Adex", 1))
	check(adex.Words, map[string]float64{"voltage": -42, "peak": 0, "reset": -60, "jump": 80.5, "g_ex": 0})
	img, _ := compile(t, zoo(), "fpga", "mismatch.e_l=0.2,mismatch.gain_in=0.2")
	strayed := simtest.Must(Export(t.Context(), t.TempDir(), img, Options{}))
	check(simtest.Must(DecodeNeuron(t.Context(), strayed.dir, "Adex", 1)).Words, map[string]float64{"voltage": -42, "peak": 0, "reset": -60})
	text := string(simtest.Must(json.Marshal(adex.Synapses[0])))
	if !strings.Contains(text, `"weight":-3,`) || !strings.Contains(text, `"weight_unit":"nS"`) || strings.Contains(text, "pA") {
		t.Errorf("a synapse of -3 nS is %s", text)
	}
	// One Euler step of 0.1 ms from v = 0 and u = -13, for the first neuron of Izh.
	check(simtest.Must(DecodeWord(t.Context(), d.dir, "vector_state", 5)).Words, map[string]float64{"voltage": 15.3, "u": -12.974})
}

func TestDecodeAddsDelayStages(t *testing.T) {
	net := nestCase(t, "psp")
	net.Projections[0].List[0].Delay = 4.1
	img, _ := compile(t, net, "spinnaker1")
	d := simtest.Must(Export(t.Context(), t.TempDir(), img, Options{}))
	got := simtest.Must(DecodeNeuron(t.Context(), d.dir, "Net", 0)).Synapses
	if img.Datapath.Stages < 2 || len(got) != 2 || math.Abs(got[1].Delay-4.1) > 1e-9 {
		t.Errorf("%d stages, synapses %v; want a delay of 4.1 ms", img.Datapath.Stages, got)
	}
}

func TestDecodeRefuses(t *testing.T) {
	d := export(t, mixed())
	neuron := func(pop string, i int) error { _, err := DecodeNeuron(t.Context(), d.dir, pop, i); return err }
	word := func(name string, i int) error { _, err := DecodeWord(t.Context(), d.dir, name, i); return err }
	wantError(t, neuron("E", 10), "0 to 9")
	wantError(t, neuron("Input", 0), "spike source")
	wantError(t, neuron("Inptu", 0), `"Input"`)
	wantError(t, word("core0000_state", -1), "0 to 9")
	wantError(t, word("state", 0), "core0000_")
}
