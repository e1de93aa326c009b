package network_test

import (
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/spikefit/spikefit/network"
)

const smallFile = `version: 1
dt: 0.1 ms
neuron: {tau_m: 10 ms}
populations:
  - {name: Exc, size: 4, poisson: {rate: 8 kHz, weight: 88}}
  - {name: NO, size: 2, v0: {uniform: {min: -65, max: -55}}}
projections:
  - {from: Exc, to: NO, indegree: 3, weight: {normal: {mean: 88, std: 9}}, delay: 1.5}
`

const smallRule = "indegree: 3, weight: {normal: {mean: 88, std: 9}}, delay: 1.5"

func TestFaultsNameFileLineAndKey(t *testing.T) {
	for _, c := range []struct{ old, new, want string }{
		{"dt: 0.1 ms", "dt: 0", "n.yaml:2: dt: 0 ms is out of range"},
		{"dt: 0.1 ms", "dt: .nan", "n.yaml:2: dt: \".nan\" is not a finite number"},
		{"dt: 0.1 ms", "duration: 1e15 s", "n.yaml:2: duration: "},
		{"version: 1", "version: 2", "n.yaml:1: version: "},
		{"tau_m: 10 ms", "tau_m: -1", "n.yaml:3: neuron.tau_m: -1 ms is out of range"},
		{"tau_m: 10 ms", "tau_m: 10 mV", "n.yaml:3: neuron.tau_m: mV is a unit of voltage"},
		{"tau_m: 10 ms", "v_reset: 0", "n.yaml:3: neuron.v_reset: 0 mV must be below v_th"},
		{"size: 2,", "size: 2, neuron: {c_m: 0},", "n.yaml:6: populations[1].neuron.c_m: "},
		{"size: 4", "size: -4", "n.yaml:5: populations[0].size: -4 is out of range"},
		{"size: 4", "size: 1e13, file: n.yaml", "n.yaml:5: populations[0].size: 1e+13 is out of range"},
		{"size: 2,", "size: 2, first_id: 4,", `n.yaml:6: populations[1].first_id: id 4 belongs to "Exc" as well`},
		{"8 kHz", "1e12", "n.yaml:5: populations[0].poisson.rate: "},
		{"max: -55", "max: -75", "n.yaml:6: populations[1].v0.uniform.max: "},
		{"projections:", "  - {name: Exc, size: 1}\nprojections:", `n.yaml:7: populations[2].name: two populations are called "Exc"`},
		{"from: Exc", "from: Ecx", `n.yaml:8: projections[0].from: no population is called "Ecx"; did you mean "Exc"?`},
		{"indegree: 3", "in_degree: 3", `n.yaml:8: projections[0].in_degree: unknown key; did you mean "indegree"?`},
		{"indegree: 3", "indegree: 3e9", "n.yaml:8: projections[0].indegree: 3000000000 is out of range"},
		{"indegree: 3", "probability: 1.5", "n.yaml:8: projections[0].probability: "},
		{"indegree: 3", "indegree: 3, total: 5", `projections[0].total: the projection already has the rule "indegree"`},
		{"indegree: 3", "indegree: 3, rows: source", "projections[0].rows: does not apply"},
		{"indegree: 3, ", "", "n.yaml:8: projections[0]: no connection rule"},
		{", delay: 1.5", "", `projections[0]: the key "delay" is missing`},
		{"delay: 1.5", "delay: 1e12", "n.yaml:8: projections[0].delay: reaches 1e+12 ms, beyond the limit of 65535 steps"},
		{"delay: 1.5", "delay: 0.0015", "projections[0].delay: 0.0015 ms is less than one step"},
		{"std: 9", "std: -9", "projections[0].weight.normal.std: "},
		{"mean: 88", "mean: 0", "projections[0].weight: weights are clipped to the sign of their mean"},
		{smallRule, "file: absent.csv", "n.yaml:8: projections[0].file: no file"},
	} {
		_, err := network.Load(writeFiles(t, "n.yaml", strings.Replace(smallFile, c.old, c.new, 1)))
		if err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s: got %v, want %q", c.new, err, c.want)
		}
	}
}

func TestDoubtfulFilesAreRefused(t *testing.T) {
	const head = "source,target,weight,delay\n"
	matrix := npyText(t, mat.NewDense(2, 4, []float64{0, 0, 0, 0, 50, 0, 0, 0}))
	for _, c := range []struct{ old, new, text, want string }{
		{smallRule, "file: f.csv", head + "0,0,50,1\n4,1,50,1\n", `f.csv:3: source 4 is outside population "Exc", whose neurons are 0 to 3; if the table counts from 1, set the key "first_index" to 1`},
		{smallRule, "file: f.csv", head + "0,0,0.08,1\n", "may be in nA; set weight_unit"},
		{smallRule, "file: f.csv", "i,j,weight,delay\n0,0,80,1\n", "set weight_unit"},
		{smallRule, "file: f.csv", head + "0,0,80,0.0015\n", "f.csv:2: delay: 0.0015 ms is less than one step; give at least dt, which is 0.1 ms; if the delays are in seconds"},
		{smallRule, "file: f.csv", head + "0,0,80,1e12\n", "f.csv:2: delay: reaches 1e+12 ms"},
		{smallRule, "file: f.csv", "0 0 0.08 1\n", `the key "columns"`},
		{smallRule, "file: f.csv", "source,target,weight\n0,0,80\n", "the file gives no delay"},
		{smallRule, "file: f.csv, delay: 1", head + "0,0,80,1\n", "n.yaml:8: projections[0].delay: "},
		{smallRule, "file: f.csv, weight_unit: nA", "source,target,weight_pA,delay\n", `the header says pA, but the key "weight_unit" says nA`},
		{smallRule, "file: f.csv, weight_unit: mV", head, "n.yaml:8: projections[0].weight_unit: mV is a unit of voltage"},
		{smallRule, "file: f.csv, receptor: inhibitory", head + "0,0,80,1\n0,0,-80,1\n", "projections[0].receptor: "},
		{smallRule, "file: f.npy, weight_unit: pA, delay: 1", matrix, `set "rows: source"`},
		{smallRule, "file: f.npy, rows: target, delay: 1", matrix, "a matrix has no unit"},
		{smallRule, "file: f.npy, rows: target, weight_unit: pA", matrix, "set delay"},
		{smallRule, "file: f.npy, rows: source, weight_unit: pA, delay: 1", matrix, "it fits the other way round"},
		{"dt: 0.1 ms", "connections: f.csv", head + "1,7,80,1\n", "f.csv:2: id 7 is in no population (Exc has 1 to 4, NO has 5 to 6)"},
		{"size: 2,", "size: 2, file: f.csv,", "neuron,v0\n0,-60\n", "1 rows for the 2 neurons"},
		{"size: 2,", "size: 2, file: f.csv,", "neuron,v0\n0,-60\n0,-61\n", "f.csv:3: neuron 0 has a row already"},
		{"size: 2,", "size: 2, file: f.csv,", "neuron,v0,tau_m\n1,-60,5\n0,-60,0\n", "f.csv:3: tau_m: 0 ms is out of range"},
		{"size: 2,", "size: 2, file: f.csv,", "neuron,v0,tua_m\n0,-60,5\n", `did you mean "tau_m"?`},
		{"poisson: {rate: 8 kHz, weight: 88}", "spikes: f.csv", "sender,time_ms\n1,5\n", "set first_index"},
		{"poisson: {rate: 8 kHz, weight: 88}", "spikes: f.csv", "neuron,t\n0,9.5\n", "may be seconds; set time_unit"},
		{"poisson: {rate: 8 kHz, weight: 88}", "spikes: f.csv", "neuron,time_ms\n0,-1\n", "f.csv:2: time: -1 ms is outside"},
	} {
		_, err := network.Load(writeFiles(t, "n.yaml", strings.Replace(smallFile, c.old, c.new, 1), "f.csv", c.text, "f.npy", c.text))
		if err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s: got %v, want %q", c.new, err, c.want)
		}
	}
}

func TestValidateChecksNetworksBuiltInGo(t *testing.T) {
	path := writeFiles(t, "n.yaml", smallFile)
	for key, spoil := range map[string]func(*network.Network){
		"dt":                  func(n *network.Network) { n.Step = math.NaN() },
		"populations[0].i_e":  func(n *network.Network) { n.Populations[0].Ie = math.Inf(1) },
		"populations[0].name": func(n *network.Network) { n.Populations[0].Name = "a\nb" },
		"populations[1].file": func(n *network.Network) { n.Populations[1].Cells = make([]network.Cell, 1) },
		"projections[0].to":   func(n *network.Network) { n.Projections[0].To = 2 },
		"projections[0]":      func(n *network.Network) { n.Projections[0].Rule = 0 },
		"projections[0].file[0]": func(n *network.Network) {
			n.Projections[0].Rule, n.Projections[0].List = network.Listed, []network.Connection{{Target: 2, Delay: 1}}
		},
	} {
		net := mustLoad(t, path)
		spoil(net)
		if err := net.Validate(); err == nil || !strings.HasPrefix(err.Error(), key+": ") {
			t.Errorf("got %v, want an error about %s", err, key)
		}
	}
}

func FuzzLoad(f *testing.F) {
	f.Add(smallFile, "")
	f.Add(strings.Replace(smallFile, smallRule, "file: f, first_index: 1, delay: 1", 1), "source,target,weight_nA\n1,1,0.5\n")
	f.Add(strings.Replace(smallFile, "size: 2,", "size: 2, file: f,", 1), "neuron;v0;tau_m\n0;-60,5;5\n1;-61;5\n")
	f.Add(smallFile+"connections: {file: f, ignore_ids: [9]}", "# source target weight delay\n1 5 80 1\n")
	f.Add("populations: [{name: A, size: 1, rate: 3}, {name: S, size: 2, spikes: f}]", "sender\ttime_step\n1\t5\n")
	dir := f.TempDir()
	f.Fuzz(func(t *testing.T, text, table string) {
		if strings.ContainsAny(text, `/\`) {
			t.Skip("could name a file outside the folder")
		}
		for name, content := range map[string]string{"n.yaml": text, "f": table} {
			if err := os.WriteFile(filepath.Join(dir, name), []byte(content), 0o600); err != nil {
				t.Fatal(err)
			}
		}
		if net, err := network.Load(filepath.Join(dir, "n.yaml")); err == nil {
			if _, err := net.Instance(1); err != nil {
				t.Fatalf("a loaded network has no instance: %v", err)
			}
			_, _ = net.Scaled(0.5)
		}
	})
}
