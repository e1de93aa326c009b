package network_test

import (
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/spikefit/spikefit/network"
	"github.com/spikefit/spikefit/network/simtest"
	"github.com/spikefit/spikefit/neuron"
)

// loadWith loads a network beside other files, given as names and texts in turn.
func loadWith(t *testing.T, text string, files ...string) (*network.Network, error) {
	dir := t.TempDir()
	for file := range slices.Chunk(append(files, "net.yaml", text), 2) {
		if err := os.WriteFile(filepath.Join(dir, file[0]), []byte(file[1]), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	return network.Load(filepath.Join(dir, "net.yaml"))
}

func parameter(p *network.Population, name string) []float64 {
	return p.Parameters()[slices.IndexFunc(p.NeuronModel().Parameters(), func(q neuron.Parameter) bool { return q.Name == name })]
}

func TestPopulationsDifferInModel(t *testing.T) {
	net := simtest.Must(loadWith(t, `
neuron: {model: aeif_cond_exp, c_m: 0.2 nF, b: 0.06 nA, v_th: -52}
populations:
  - {name: A, size: 2, i_e: 0.3 nA, poisson: {rate: 1 kHz, weight: 0.002 uS}, file: cells.csv}
  - {name: Z, size: 2, neuron: {model: izhikevich, v_th: 25, consistent_integration: no}}
  - {name: L, size: 2, neuron: iaf_psc_exp}
projections:
  - {from: L, to: A, indegree: 1, weight: 500 pS, delay: 1}
  - {from: A, to: Z, indegree: 1, weight: {normal: {mean: 200 uV, std: 0.1}}, delay: 1}
  - {from: Z, to: L, indegree: 1, weight: -0.1 nA, delay: 1}
`, "cells.csv", "neuron,e_l,g_l_uS\n1,-60,0.02\n0,-65,0.01\n"))
	a, z, l := &net.Populations[0], &net.Populations[1], &net.Populations[2]
	inst := simtest.Must(net.Instance(1))
	for name, c := range map[string][2][]float64{
		"c_m of A":                   {parameter(a, "c_m"), {200}},
		"i_e of A":                   {parameter(a, "i_e"), {300}},
		"g_l of A":                   {parameter(a, "g_l"), {10, 20}},
		"v0 of A, from its e_l":      {inst.Voltages(0), {-65, -60}},
		"b of Z, in another unit":    {parameter(z, "b"), {0.2}},
		"v_th of Z":                  {parameter(z, "v_th"), {25}},
		"the flag of Z":              {parameter(z, "consistent_integration"), {0}},
		"v0 of Z":                    {inst.Voltages(1), {-65}},
		"the network's values, in L": {{l.Neuron.Cm, l.Neuron.VTh, l.Neuron.TauM}, {200, -52, 10}},
		"weights":                    {{a.Poisson.Weight, net.Projections[0].Weight.Mean, net.Projections[1].Weight.Mean, net.Projections[2].Weight.Mean}, {2, 0.5, 0.2, -100}},
	} {
		if !slices.Equal(c[0], c[1]) {
			t.Errorf("%s: got %v, want %v", name, c[0], c[1])
		}
	}
	if _, err := net.Scaled(0.5); err == nil || !strings.Contains(err.Error(), "aeif_cond_exp") {
		t.Errorf("scaling gave %v, want a refusal that names the model", err)
	}
}

func TestACopyOfTheDefaultModelIsTheDefault(t *testing.T) {
	const rest = "\npopulations: [{name: A, size: 1, i_e: 400}]"
	plain := simtest.Must(loadWith(t, "neuron: {tau_m: 20}"+rest))
	copied := simtest.Must(loadWith(t, "neuron: {model: m.yaml}"+rest, "m.yaml", strings.Replace(neuron.Default().Text(), "default: 10}", "default: 20}", 1)))
	if copied.Fingerprint() != plain.Fingerprint() || len(copied.Files) != 2 {
		t.Errorf("got %+v from %v, want %+v", copied.Populations, copied.Files, plain.Populations)
	}
}

func TestModelsAndParametersMoveTheFingerprint(t *testing.T) {
	seen := map[string]int{}
	delta := simtest.Must(neuron.Load("iaf_psc_delta", ""))
	for i, p := range []network.Population{
		{},
		{Model: delta},
		{Model: simtest.Must(neuron.Parse("m.yaml", []byte(strings.Replace(delta.Text(), "voltage >= threshold", "voltage > threshold", 1))))},
		{Model: simtest.Must(neuron.Parse("m.yaml", []byte(strings.Replace(delta.Text(), "default: 250", "default: 200", 1))))},
		{Model: delta, Params: map[string][]float64{"v_min": {-80}}},
		{Model: delta, Params: map[string][]float64{"v_min": {-80, math.Inf(-1)}}},
		{Model: delta, Params: map[string][]float64{"v0": {-80}}},
	} {
		key := (&network.Network{Populations: []network.Population{p}}).Fingerprint()
		if other, ok := seen[key]; ok {
			t.Errorf("populations %d and %d have one fingerprint", other, i)
		}
		seen[key] = i
	}
}

func TestBadParametersOfAModel(t *testing.T) {
	const own = "parameters: [k]\nconstants: [c = 1/k]\ninputs: [due]\nstate: [v]\nstep: [v = v*c + due]\n"
	for _, c := range []struct{ neuron, population, want string }{
		{"{model: izhikevitch}", "", `net.yaml:1: neuron.model: "izhikevitch" is neither a file nor a built-in neuron model; did you mean "izhikevich"?`},
		{"{g_l: 10}", "", "net.yaml:1: neuron.g_l: unknown key"},
		{"{g_l: 10}", "", "g_l belongs to aeif_cond_exp, iaf_cond_exp"},
		{"{model: iaf_cond_exp, g_l: 10 pA}", "", "net.yaml:1: neuron.g_l: pA is a unit of current; give a conductance"},
		{"{model: iaf_cond_exp, v_reset: -40}", "", "net.yaml:1: neuron.v_reset: the model iaf_cond_exp needs v_reset < v_th, and v_reset is -40 mV, and v_th is -55 mV"},
		{"{model: iaf_cond_exp, t_ref: 1 h}", "", "the limit is 0 to 65535"},
		{"{model: iaf_cond_exp}", ", poisson: {rate: 5, weight: 3 pA}", "net.yaml:2: populations[0].poisson.weight: pA is a unit of current"},
		{"{model: iaf_cond_exp}", ", file: cells.csv", "cells.csv:3: c_m: the model iaf_cond_exp needs c_m > 0"},
		{"{tau_m: 5}", ", neuron: izhikevich", "net.yaml:1: neuron.tau_m: no population's model has this parameter"},
		{"{tau_m: 5}", ", neuron: izhikevich}, {name: B, size: 1, poisson_source: 5", "neuron.tau_m: no population's model has this parameter"},
		{"{tau_n: 5}", ", poisson_source: 5", "neuron.tau_n: unknown key"},
		{"{tau_m: 5}", ", i_e: 0, neuron: {i_e: 500}", "populations[0].neuron.i_e: the population gives i_e beside"},
		{"{tau_m: 5}", ", poisson: {rate: 0.5 mHz, weight: 10}", "populations[0].poisson.rate: mHz is not"},
		{"{tau_m: 5}", ", poisson_source: 0.5 mHz", "populations[0].poisson_source: mHz is not"},
		{"{model: m.yaml}", "", "neuron.k: the model has no default for it"},
		{"{model: m.yaml, k: 0}", "", "the constant c of the model m is +Inf"},
		{"{model: m.yaml, k: 1}", ", i_e: 5", "populations[0].i_e: the model m has no such parameter"},
		{"{model: held.yaml}", "", "name it in state.scheme"},
	} {
		_, err := loadWith(t, "neuron: "+c.neuron+"\npopulations: [{name: A, size: 2"+c.population+"}]",
			"m.yaml", own, "held.yaml", simtest.Must(neuron.LoadScheme("held", "")).Text(), "cells.csv", "neuron,c_m\n0,200\n1,-200\n")
		if err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s%s: got %v, want %s", c.neuron, c.population, err, c.want)
		}
	}
}
