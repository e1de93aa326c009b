package hw_test

import (
	"cmp"
	"encoding/json"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/spikefit/spikefit/hw"
	"github.com/spikefit/spikefit/network"
	"github.com/spikefit/spikefit/network/simtest"
	"github.com/spikefit/spikefit/neuron"
)

func ofModel(name string, size int) *network.Network {
	net := simtest.Probe(size, 1, []network.Connection{{Weight: 2, Delay: 1}})
	net.Populations[0].Model = simtest.Must(neuron.Load(name, ""))
	return net
}

func warns(img *hw.Image, text string) bool {
	return slices.ContainsFunc(img.Warnings, func(w string) bool { return strings.Contains(w, text) })
}

func TestAStoredParameterThatIsFarOffIsNamed(t *testing.T) {
	net := simtest.Probe(1, 1, nil)
	net.Populations[0].Neuron.TauM, net.Populations[0].Neuron.VTh = 20, -50.4
	for set, want := range map[string]string{
		"state.coefficient_bits=8": "Out: tau_m is 20 ms, and is stored as 25.55 ms (+28%); set state.coefficient_bits=14", // -0.1/ln(255/256)
		"state.coefficient_bits=4": "Out: decay_v rounds to no decay",
		"state.voltage=s7.0":       "Out: v_th is -50.4 mV, and is stored as -50 mV",
	} {
		if img := compiled(t, net, "fpga", set); !warns(img, want) {
			t.Errorf("%s: got %q, want %q", set, img.Warnings, want)
		}
	}
	for _, name := range neuron.Models() {
		if img := compiled(t, ofModel(name, 1), "fpga", "slowdown=100"); len(img.Warnings) > 0 {
			t.Errorf("%s: %q", name, img.Warnings)
		}
	}
}

func TestMismatchIsAppliedToAModelsParameters(t *testing.T) {
	const size, dt = 4000, 0.1
	img := compiled(t, ofModel("iaf_cond_exp", size), "ideal",
		"core.neurons=4000,mismatch.tau_m=0.2,mismatch.tau_syn_in=0.3,mismatch.e_l=0.1,mismatch.v_th=0.05,mismatch.gain_in=0.15,mismatch.noise=0.01")
	var stored hw.Image // as an export holds it
	if err := json.Unmarshal(simtest.Must(json.Marshal(img)), &stored); err != nil || stored.Check() != nil {
		t.Fatal(err, stored.Check())
	}
	u, drawn := simtest.Must(stored.Updates())[0], map[string][]float64{}
	for i := range size {
		value := func(name string) float64 { return u.Params.Value(i, u.Params.Field(name)) }
		for name, x := range map[string]float64{
			"tau_m": dt / value("leak"), "tau_syn_in": -dt / 2 / math.Log(value("half_in")), "gain_in": value("mismatch_inhibitory"),
			"e_l": u.Origin[i], "v_th": u.Origin[i] + value("threshold"),
		} {
			drawn[name] = append(drawn[name], x)
		}
		if free := u.Noise[i] / math.Sqrt(math.Expm1(2*value("leak"))); math.Abs(free-0.15) > 1e-9 {
			t.Fatalf("the noise keeps neuron %d at %v mV, want 0.15", i, free)
		}
	}
	for name, want := range map[string][2]float64{"tau_m": {15, 3}, "tau_syn_in": {2, 0.6}, "gain_in": {1, 0.15}, "e_l": {-70, 1.5}, "v_th": {-55, 0.75}} {
		if mean, std := stat.MeanStdDev(drawn[name], nil); math.Abs(mean-want[0]) > 0.06*want[1] || math.Abs(std/want[1]-1) > 0.06 {
			t.Errorf("%s is %.4g ± %.4g, want %v ± %v", name, mean, std, want[0], want[1])
		}
	}
	if img := compiled(t, ofModel("izhikevich", 1), "ideal", "mismatch.tau_m=0.1,mismatch.v_reset=0.1"); !warns(img, "no parameter for mismatch.tau_m, which") {
		t.Errorf("got %q", img.Warnings)
	}
}

func TestSchemesFromFiles(t *testing.T) {
	dir := t.TempDir()
	write := func(name string, text []byte) string {
		if err := os.WriteFile(filepath.Join(dir, name), text, 0o600); err != nil {
			t.Fatal(err)
		}
		return filepath.Join(dir, name)
	}
	for _, name := range neuron.Schemes() {
		text, _ := neuron.SchemeText(name)
		if got := simtest.Must(hw.Load("fpga", "state.scheme="+write("copy.yaml", text))).State.Scheme; got != name {
			t.Errorf("a copy of %s is %q", name, got)
		}
	}
	text, _ := neuron.SchemeText("held")
	scheme := write("own.yaml", []byte(strings.Replace(string(text), "u0.32", "u0.12", 1)))
	file := write("chip.yaml", []byte("base: fpga\nstate: {scheme: own.yaml}"))
	chip := simtest.Must(hw.Load(file))
	if files := simtest.Must(hw.Files(file)); !slices.Equal(files, []string{file, scheme}) {
		t.Errorf("read %v", files)
	}
	if got := chip.Differences(simtest.Must(hw.Load("fpga"))); !slices.Equal(got, []string{"state.scheme=" + scheme}) {
		t.Errorf("it differs from its base in %v", got)
	}
	if err := os.Remove(scheme); err != nil {
		t.Fatal(err)
	}
	for _, text := range [][]byte{chip.YAML(), chip.ShortYAML()} {
		if again := simtest.Must(hw.Load(write("saved.yaml", text))); *again != *chip {
			t.Errorf("the chip changed when saved as\n%s", text)
		}
	}
	if img := compiled(t, simtest.Probe(1, 1, nil), filepath.Join(dir, "saved.yaml"), "slowdown=1"); img.Cores[0].Memory("params").Field("gain_ex").Width != 12 {
		t.Errorf("the fields are %v", img.Cores[0].Memory("params").Fields)
	}
	if img := compiled(t, ofModel("izhikevich", 1), "spinnaker1", "slowdown=1"); !warns(img, "the scheme held is not for izhikevich neurons") {
		t.Errorf("got %q", img.Warnings)
	}
}

func TestWhatAChipCannotKeepOfAModelIsNamed(t *testing.T) {
	dir := t.TempDir()
	for _, c := range []struct{ step, scheme, set, want string }{
		{"v*0.999", "", "state.coefficient_bits=8", "m.yaml:5: the number 0.999 is held as 1; raise state.coefficient_bits"},
		{"v*keep", "", "state.coefficient_bits=4", "keep rounds to no decay"},
		{"floor(v*0.9)", "", "", "the chip has 0.9 only rounded"},
		{"floor(v/tau)", "", "", "the chip has the constant const1 only rounded"},
		{"floor(v*9/10)", "", "", ""},
		{"min(v, most)", "", "", `add "formats: [{name: most, like: v}]"`},
		{"v*keep", "require: [tau > 1000]", "", "with the scheme " + dir + "/s.yaml: populations[0].neuron.tau: the model m needs tau > 1000"},
		{"v*keep", "constants: [keep = log(-tau)]", "", "the constant keep of the model m is NaN"},
		{"v*keep", "constants: [keep = 0.5]", "", "the scheme does not use tau"},
	} {
		net := simtest.Probe(1, 1, nil)
		net.Populations[0].Params = map[string][]float64{"tau": {20}}
		net.Populations[0].Model = simtest.Must(neuron.Parse("m.yaml", []byte(
			"parameters: [{name: tau, default: 10}, {name: most, default: inf}]\nconstants: [keep = exp(-dt/tau)]\ninputs: [due]\nstate: [v]\nstep: ['v = due + "+c.step+"']")))
		sets := []string{cmp.Or(c.set, "slowdown=1")}
		if c.scheme != "" {
			sets = append(sets, "state.scheme="+filepath.Join(dir, "s.yaml"))
			if err := os.WriteFile(filepath.Join(dir, "s.yaml"), []byte(c.scheme), 0o600); err != nil {
				t.Fatal(err)
			}
		}
		img, err := hw.Compile(t.Context(), simtest.Must(net.Instance(1)), simtest.Must(hw.Load("fpga", sets...)), hw.Options{})
		said := fmt.Sprint(err)
		if err == nil {
			said = strings.Join(img.Warnings, "\n")
		}
		if !strings.Contains(filepath.ToSlash(said), filepath.ToSlash(c.want)) || c.want == "" && said != "" {
			t.Errorf("%s with %q: got %q, want %q", c.step, c.scheme, said, c.want)
		}
	}
}

func TestMismatchIsNotClippedToTheLoadedWord(t *testing.T) {
	net := simtest.Probe(200, 1, nil)
	net.Populations[0].Model = simtest.Must(neuron.Parse("m.yaml", []byte("parameters: [{name: v_th, default: 126}, {name: e_l, default: 0}]\n"+
		"formats: [{name: v_th, format: u7.0}]\ninputs: [due]\nstate: [v]\nstep: [v += due]\nspike: v > v_th")))
	img := compiled(t, net, "fpga", "mismatch.v_th=0.3")
	m, sum := img.Params(&img.Cores[0]), 0.0
	for i := range m.Depth {
		sum += m.Value(i, m.Field("v_th"))
	}
	if mean := sum / 200; math.Abs(mean-126) > 8 { // clipped, it would be 111
		t.Errorf("the mean threshold is %v", mean)
	}
}

func TestCyclesThatNoScheduleBacksAreNamed(t *testing.T) {
	if img := compiled(t, ofModel("aeif_cond_exp", 1), "spinnaker1"); !warns(img, "aeif_cond_exp neurons are taken to cost the 203 cycles") {
		t.Errorf("without multipliers: got %q", img.Warnings)
	}
	net := simtest.Probe(1, 1, nil)
	if img := compiled(t, net, "spinnaker1"); warns(img, "are taken to cost") {
		t.Errorf("for the default neuron: got %q", img.Warnings)
	}
	net.Populations[0].Model = simtest.Must(neuron.Parse("m.yaml", []byte("inputs: [due]\nstate: [v]\nstep: [v = v*v*v*v*v + due]")))
	if img := compiled(t, net, "fpga", "state.voltage=float32,state.current=float32"); !warns(img, "cannot be scheduled in s16.15: m.yaml:3") {
		t.Errorf("with floats: got %q", img.Warnings)
	}
}

// The model's lines take 25 cycles, and the scheme's fewer than the preset's 16.
func TestTimingAloneTakesTheSchemesCycles(t *testing.T) {
	scheme := filepath.Join(t.TempDir(), "cheap.yaml")
	text := "for: iaf_cond_exp\ninputs: [{name: due, unit: nS}]\nstate: [v]\nstep: [v = v/2 + due]\nspike: v > 10"
	if err := os.WriteFile(scheme, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	mixed := ofModel("iaf_cond_exp", 1)
	mixed.Populations = append(mixed.Populations, ofModel("aeif_cond_exp", 1).Populations[0])
	mixed.Populations[len(mixed.Populations)-1].Name = "Adex"
	chip := simtest.Must(hw.Load("fpga", "state.scheme="+scheme))
	for want, net := range map[string]*network.Network{hw.ExactScheme: ofModel("iaf_cond_exp", 1), chip.State.Scheme: mixed} {
		departures := chip.Departures(net)
		timing := departures[len(departures)-1].Chip
		img := simtest.Must(hw.Compile(t.Context(), simtest.Must(net.Instance(1)), timing, hw.Options{}))
		if got := img.NeuronCycles(0); got != 16 || timing.State.Scheme != want {
			t.Errorf("%d populations: %d cycles under the scheme %q, want 16 under %q", len(net.Populations), got, timing.State.Scheme, want)
		}
	}
}
