package network_test

import (
	"cmp"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/spikefit/spikefit/network"
	ft "github.com/spikefit/spikefit/network/internal/filetest"
	"github.com/spikefit/spikefit/network/simtest"
)

// The tests in this file take one kind of fault each: files that are misread, or
// refused, although their meaning is clear. The folders under testdata/cases were
// rebuilt from public bug reports and files.

// A reading is a network's files, and what must come of them.
type reading struct {
	from  string   // a network file under testdata/cases, or else one of the networks below
	keys  string   // added beside the key that names a file
	f     string   // the content of the file "f"
	files []string // pairs of names and contents
	// want is what describe gives, or "!" and a part of the error. warn is a part of
	// each warning, with "|" between them.
	want, warn string
}

// Networks that read the file "f".
const (
	threeByThree = "duration: 1 s\npopulations: [{name: A, size: 3, i_e: 400}, {name: B, size: 3}]\n"
	ofSynapses   = threeByThree + "projections: [{from: A, to: B, file: f}]"
	recurrently  = threeByThree + "projections: [{from: A, to: A, file: f}]"
	ofAll        = threeByThree + "connections: {file: f}"
	ofSpikes     = "duration: 1 s\npopulations: [{name: In, size: 2, spikes: f}, {name: N, size: 1}]"
	ofNeurons    = "populations: [{name: N, size: 2, file: f}]"

	listHead = "source,target,weight_pA,delay_ms"
)

func (r reading) load(t *testing.T) (*network.Network, error) {
	text, dir := r.from, t.TempDir()
	if strings.HasSuffix(r.from, ".yaml") {
		if err := os.CopyFS(dir, os.DirFS(filepath.Join("testdata", "cases", filepath.Dir(r.from)))); err != nil {
			t.Fatal(err)
		}
		text = string(simtest.Must(os.ReadFile(filepath.Join(dir, filepath.Base(r.from)))))
	}
	if r.keys != "" {
		text = strings.NewReplacer("file:", r.keys+", file:", "spikes:", r.keys+", spikes:").Replace(text)
	}
	for pair := range slices.Chunk(slices.Concat([]string{"n.yaml", text, "f", r.f}, r.files), 2) {
		if err := os.WriteFile(filepath.Join(dir, pair[0]), []byte(pair[1]), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	return network.Load(filepath.Join(dir, "n.yaml"))
}

// describe writes a synapse as source>target:weight@delay, a spike as neuron@time, and a
// parameter in which the neurons differ from the model as name=[values].
func describe(net *network.Network) string {
	var parts []string
	for _, p := range net.Populations {
		for _, s := range p.Spikes[:min(len(p.Spikes), 6)] {
			parts = append(parts, fmt.Sprintf("%d@%.10g", s.Neuron, s.Time))
		}
		for i, column := range p.Parameters() {
			if parameter := p.NeuronModel().Parameters()[i]; p.Listed() && (len(column) > 1 || column[0] != parameter.Default) {
				parts = append(parts, fmt.Sprintf("%s=%.10g", parameter.Name, column))
			}
		}
	}
	for _, p := range net.Projections {
		for _, c := range p.List {
			parts = append(parts, fmt.Sprintf("%d>%d:%.6g@%.10g", c.Source, c.Target, c.Weight, c.Delay))
		}
	}
	return strings.Join(parts, " ")
}

// checkOutcome compares a result or an error, and the warnings, with a reading's.
func checkOutcome(t *testing.T, got string, warnings []string, err error, want, warn string) {
	t.Helper()
	part, fails := strings.CutPrefix(want, "!")
	switch {
	case fails != (err != nil), fails && !strings.Contains(err.Error(), part), !fails && got != want:
		t.Errorf("got %q, %v\nwant %q", got, err, want)
	case fails && (strings.Contains(err.Error(), "\n") || len(err.Error()) > 700):
		t.Errorf("the error is no short line: %v", err)
	case !fails && !slices.EqualFunc(warnings, strings.FieldsFunc(warn, func(c rune) bool { return c == '|' }), strings.Contains):
		t.Errorf("got the warnings %q\nwant %q", warnings, warn)
	}
}

func checkReadings(t *testing.T, readings []reading) {
	for i, r := range readings {
		t.Run(fmt.Sprint(i), func(t *testing.T) {
			var got string
			var warnings []string
			net, err := r.load(t)
			if err == nil {
				got, warnings = describe(net), slices.Concat(net.Warnings, net.UnusedInput())
			}
			checkOutcome(t, got, warnings, err, r.want, r.warn)
		})
	}
}

var nan = math.NaN()

func TestOtherFormatsAreNamed(t *testing.T) {
	checkReadings(t, []reading{
		{from: ofSynapses, f: textOf(t, "network/testdata/cases/binary-files/weights.h5"), want: "!this is an HDF5 file"},
		{from: ofSpikes, f: ft.Gzip(textOf(t, "network/testdata/cases/binary-files/weights.mat")), want: "!this is a MATLAB file"},
		{from: ofSynapses, keys: "rows: source, weight: 1, delay: 1", f: "PAR1\x15\x04", want: "!pandas.read_parquet"},
		{from: ofNeurons, f: "\x80\x04\x95\x10", want: "!a Python pickle"},
		{from: ofAll, f: ft.Savez("model/data.pkl", ""), want: "!a PyTorch file"},
		{from: ofAll, f: ft.Floats("", 1.5, 2.5, 3.25, 4)[70:], want: "!binary data of an unknown format"},
		{from: ofSpikes, f: `{"senders": [1], "times": [5.0]}`, want: "!this is JSON"},
		{from: ofSynapses, f: "version https://git-lfs.github.com/spec/v1\n", want: "!git lfs pull"},
		{from: ofSynapses, f: "DEPTH = 2;\nWIDTH = 8;\nCONTENT\nBEGIN\n", want: "!initialises a memory (mif)"},
		{from: "\x89HDF\r\n\x1a\n", want: "!n.yaml: this is an HDF5 file"},
		{from: ofSpikes, f: "[2024-05-01] run 3\nneuron,time_ms\n1,5\n", want: "1@5"},
	})
}

func TestConnectomes(t *testing.T) {
	const worm = "0>1:600@1 2>1:150@1 1>3:750@1"
	fly := textOf(t, "network/testdata/cases/connectome/ids.csv")
	four := strings.Replace(recurrently, "size: 3", "size: 4", 1)
	listed := "populations: [{name: A, size: 3, file: cells}]\nprojections: [{from: A, to: A,  weight: 2, delay: 1, \"file\": f}]"
	checkReadings(t, []reading{
		{from: "connectome/counts.yaml", want: "0>2:600@1 1>2:150@1 2>3:750@1"},
		{from: "connectome/named.yaml", want: worm},
		{from: "connectome/ids.yaml", want: `!may count contacts; give the weight of one with the key "weight"`},
		{from: "connectome/ids.yaml", keys: "weight: 50 pA", want: worm},
		{from: four, keys: "weight: 50, delay: 1", f: fly, want: "0>1:600@1 2>1:-150@1 1>3:750@1", warn: `the column "neuropil" is unknown`},
		{from: four, keys: "weight: 50, delay: 1, where: neuropil=R1", f: fly, want: "0>1:600@1 2>1:-150@1"},
		{from: four, keys: "delay: 1", f: fly, want: `!the column "syn_count" counts contacts`},
		{from: four, keys: "weight: 1, delay: 1", f: strings.Replace(fly, "ACH", "GLUT", 1), want: `!f:2: "GLUT" in the column "nt_type" gives no sign`},
		{from: four, keys: "weight: 1, delay: 1, inhibitory: glut, skip_columns: neuropil", f: strings.Replace(fly, "ACH", "GLUT", 1), want: "0>1:-12@1 2>1:-3@1 1>3:15@1"},
		{from: recurrently, keys: "weight: 1, delay: 1", f: fly, want: `!4 different neurons are named for "A", whose size is 3`},
		{from: recurrently, keys: "weight: 9, delay: 1", f: ft.Savez("pre", ft.Ints(1<<62, 1<<62+1), "post", ft.Ints(1<<62+2, 1<<62)), want: "0>1:9@1 2>0:9@1"},
		{from: recurrently, keys: "weight: 9, delay: 1", f: ft.Savez("pre", ft.Words("AVAL", "Zelle ä"), "post", ft.Words("Zelle ä", "AVAL")), want: "0>1:9@1 1>0:9@1"},
		{from: recurrently, keys: "weight: 9, delay: 1", f: "pre,post\n7.2e+17,7.3e+17\n", want: "!is not a whole number below 2^53"},
		{from: recurrently, keys: "weight: 9, delay: 1, columns: [pre, post]", f: "AVAL AVAR\nAVAR PVCL\n", want: "0>1:9@1 1>2:9@1"},
		{from: recurrently, keys: "weight: 9, delay: 1, columns: [pre, post]", f: "von nach\n2 1\n", want: "2>1:9@1"},
		{from: recurrently, keys: "weight: 9, delay: 1", f: "# pre post weight\nAVAL D 2\nD PVCL 3\n", want: "0>1:18@1 1>2:27@1"},
		{from: recurrently, keys: "weight: 9, delay: 1", f: "# pre post\nD AVAL\n", want: "0>1:9@1"},
		{from: recurrently + "\nconnections: g", keys: "weight: 9, delay: 1", f: "pre,post\nx,y\n", files: []string{"g", listHead + "\n1,4,90,1"}, want: `!the neurons of "A" are given by number here`},
		{from: recurrently, keys: "weight: 9, delay: 1", f: "pre,post\n0,1\nl,2\n", want: `!f:3: "l" is no number, but other rows`},
		{from: recurrently, keys: "weight: 9, delay: 1", f: "pre,post\nl,m\n0,1\n", want: `!f:3: the neurons of "A" are given by number here`},
		{from: recurrently, keys: "weight: 9, delay: 1", f: "pre,post\n1001,2045\n", want: `!set the key "labels"`},
		{from: strings.Replace(recurrently, "i_e: 400", "labels: true", 1), keys: "weight: 9, delay: 1", f: "pre,post\n2045,7\n7.0,1001\n", want: "0>1:9@1 1>2:9@1"},
		{from: listed, f: "pre,post\nz,x\n", files: []string{"cells", "id\nx\ny\nz\n"}, want: "2>0:2@1"},
		{from: listed, f: "pre,post\nz,q\n", files: []string{"cells", "id\nx\ny\nz\n"}, want: `!f:2: "q" is none of the neurons of "A"`},
		{from: ofSynapses, keys: "weight: 50", f: listHead + "\n0,1,3,1\n", want: "!gives the weights too"},
		{from: ofSynapses, keys: "weight: 50, delay: 1", f: "pre,post,weight\n0,1,87.8\n", want: "0>1:4390@1", warn: "if they are in pA already"},
	})
}

func TestArraysAndTablesAreInterchangeable(t *testing.T) {
	const pyNN, matrix = "0>1:250@1 1>0:500@1 1>2:750@1", "rows: source, weight_unit: pA, delay: 1"
	checkReadings(t, []reading{
		{from: "edge-list-array/network.yaml", want: "0>7:100@1 12>49:200@1 35>3:300@1 64>20:100@1 80>41:200@1 99>15:300@1"},
		{from: "edge-list-array/flat.yaml", want: "0>0:100@1 0>1:200@1 1>0:300@1 1>1:400@1 2>0:500@1 2>1:600@1"},
		{from: "pynn-weight-files/list.yaml", want: pyNN},
		{from: "pynn-weight-files/array.yaml", want: pyNN},
		{from: "pynn-weight-files/dense.yaml", want: pyNN},
		{from: "pynn-weight-files/nan.yaml", want: pyNN, warn: "3 weights of NaN taken as no synapse"},
		{from: "pynn-matrix-refused/network.yaml", want: "0>0:100@1 1>1:100@1 2>2:100@1", warn: "6 weights of NaN"},
		{from: ofSynapses, keys: "delay: 1", f: textOf(t, "network/testdata/cases/pynn-weight-files/array.txt"), want: `!set "rows: source"`},
		{from: ofSynapses, keys: "units: si", f: ft.Savez("i", ft.Ints(2), "j", ft.Ints(1), "w", ft.Floats("", 9e-11), "delay", ft.Floats("", 0.002)), want: "2>1:90@2"},
		{from: ofSynapses, f: ft.Savez("i", ft.Ints(2), "j", ft.Ints(1), "w", ft.Floats("", 90), "delay", ft.Floats("", 2)), want: "!set weight_unit"},
		{from: ofAll, keys: "columns: [source, target, weight, delay]", f: ft.Floats("2, 4", 1, 5, 90, 1, 2, 4, nan, nan), want: "0>1:90@1", warn: "1 weight of NaN"},
		{from: ofSynapses, keys: matrix, f: ft.Floats("2, 3", 0, 1, 90, 1, 2, 80), want: "!or if it is a list of synapses"},
		{from: ofSynapses, keys: matrix, f: "source,target,weight\n0,1,90\n0,2,90\n1,1,90\n", want: "!so this is no matrix"},
		{from: ofSynapses, keys: matrix, f: ft.Floats("3, 3", nan, 0, 5, nan, nan, nan, nan, nan, math.Inf(-1)), want: "!the entry [2, 2] is -Inf"},
		{
			from: ofSynapses, keys: "rows: target, weight: 2, delay_file: d, delay_unit: steps", f: "nan 7 nan\nnan nan nan\n0 nan 1\n",
			files: []string{"d", ft.Floats("3, 3", nan, 15, nan, nan, nan, nan, 1, nan, 3)}, want: "1>0:14@1.5 2>2:2@0.3", warn: "6 weights of NaN and 1 of 0",
		},
		{from: ofSynapses, keys: "rows: source, weight: 2, delay_file: d, delay_unit: ms", f: "0 7 0 0 0 0 0 0 0", files: []string{"d", "1 nan 1 1 1 1 1 1 1"}, want: "!the synapse from 0 to 1: delay"},
		{from: recurrently, keys: matrix, f: ",a,b,c\nb,0,1,0\na,0,0,0\nc,0,0,0\n", want: "!in different orders"},
		{from: recurrently, keys: matrix, f: ",0,1,2\n1,0,1,0\n0,0,0,0\n2,0,0,0\n", want: "!do not rise"},
		{from: ofSpikes, keys: "first_index: 1", f: textOf(t, "network/testdata/cases/spike-arrays/events.npz"), want: "0@27.8 1@27.8 0@57.6 1@57.6 0@87.4 1@87.4"},
		{from: ofSpikes, keys: "rows: step", f: textOf(t, "network/testdata/cases/spike-arrays/raster.npy"), want: "0@27.8 1@27.8 0@57.6 1@57.6 0@87.4 1@87.4"},
		{from: ofSpikes, f: textOf(t, "network/testdata/cases/spike-arrays/raster.npy"), want: `!For a raster, set the key "rows"`},
		{from: ofSpikes, keys: "rows: neuron, time_unit: 5 ms", f: "0 2 0\n1 0 0\n", want: "1@5 0@10 0@10"},
		{from: ofSpikes, keys: "rows: step", f: "0 2 0\n1 0 0\n", want: "!it fits the other way round"},
		{from: ofSpikes, keys: "rows: step", f: "0 27.8\n1 30\n", want: "!a raster counts spikes"},
		{from: ofSpikes, keys: "rows: step", f: ",0,1\n1,1,0\n5,0,1\n", want: "!a row for every step"},
		{from: ofSpikes, keys: "first_index: 1", f: ft.Savez("senders", ft.Ints(2), "times", ft.Ints(300), "offsets", ft.Floats("", 0.04)), want: "1@29.96"},
		{from: ofNeurons, f: ft.Savez("v_thresh", ft.Floats("", -52, -51), "i_offset", ft.Floats("", 0.1, 0.2)), want: "v_th=[-52 -51] i_e=[100 200]"},
		{from: ofNeurons, keys: "columns: [tau_m_s]", f: ft.Floats("", 0.02, 0.03), want: "tau_m=[20 30]"},
	})
}

func TestMatrixMarket(t *testing.T) {
	const banner = "%%MatrixMarket matrix coordinate "
	checkReadings(t, []reading{
		{from: "matrix-market/network.yaml", want: "0>0:20.5@1 0>2:31@1 1>1:44@1 2>0:18@1 2>1:27@1"},
		{from: ofSynapses, keys: "rows: target, weight_unit: nA, delay: 1", f: banner + "real general\n3 3 1\n3 1 0.5\n", want: "0>2:500@1"},
		{from: ofSynapses, keys: "columns: [post, pre, w], weight: 2, delay: 1", f: banner + "real general\n3 3 1\n3 1 0.5\n", want: "0>2:1@1"},
		{from: recurrently, keys: "rows: source, weight: 30, delay: 1", f: banner + "pattern symmetric\n3 3 1\n3 1\n", want: "0>2:30@1 2>0:30@1"},
		{from: recurrently, keys: "rows: source, weight_unit: pA, delay: 1", f: banner + "pattern general\n3 3 1\n3 1\n", want: "!the entries have no values"},
		{from: ofSynapses, keys: "delay: 1", f: banner + "real general\n3 3 0\n", want: "!this is a Matrix Market file, and a matrix does not say which way it lies"},
		{from: ofSynapses, keys: "columns: [pre, post, w_pA], first_index: 0, delay: 1", f: banner + "real general\n3 3 0\n", want: "!counts from 1"},
		{from: ofSynapses, keys: "columns: [pre, post, w_pA], delay: 1", f: "My matrix\n" + banner + "real general\n2 2 1\n1 1 50\n", want: "!f:1: a Matrix Market file starts with"},
		{from: ofSynapses, keys: "columns: [pre, post, w_pA], first_index: 1, delay: 1", f: "% no banner\n3 3 5\n", want: "2>2:5@1"},
	})
}

func TestColumnsThatChangeASynapse(t *testing.T) {
	const signed = "0>0:-900@1 1>1:-900@1 2>2:-900@1 0>1:10@1"
	with := func(name string, cells ...string) string {
		text := listHead + "," + name
		for i, cell := range cells {
			text += fmt.Sprintf("\n%d,0,90,1,%s", i, cell)
		}
		return text
	}
	populations := "pre_pop,pre,post_pop,post,weight,delay\nA,0,B,1,90,1\nA,2,A,0,80,1\nB,1,A,1,-70,1\n"
	checkReadings(t, []reading{
		{from: "synapse-column-ignored/signed.yaml", want: signed},
		{from: "synapse-column-ignored/receptor.yaml", want: signed},
		{from: "synapse-column-ignored/populations.yaml", want: "0>0:900@1 1>1:900@1 0>2:-900@1"},
		{from: "synapse-table-columns/receptor.yaml", want: "0>0:-9000@1 1>0:-9000@1"},
		{from: "synapse-table-columns/depressing.yaml", want: `!the column "U" is of a synapse that depresses`},
		{from: "synapse-table-columns/depressing.yaml", keys: "skip_columns: [U, tau_rec, tau_facil]", want: "0>0:12000@1"},
		{from: "inhibitory-mixed-signs/network.yaml", want: "!to make every synapse inhibitory, add magnitudes: true"},
		{from: "inhibitory-mixed-signs/network.yaml", keys: "magnitudes: true", want: "0>0:-20000@1 1>0:-5000@1"},
		{from: ofSynapses, keys: "receptor: excitatory, magnitudes: true, rows: source, weight: 1, delay: 1", f: "-4 5 0 0 0 0 0 0 0", want: "0>0:4@1 0>1:5@1"},
		{from: ofSynapses, keys: "magnitudes: true", f: with("note", "x"), want: "!nothing would inhibit"},
		{from: ofSynapses, f: with("sign", "-1", "1.0"), want: "0>0:-90@1 1>0:90@1"},
		{from: ofSynapses, f: with("sign", "1", "0"), want: `!f:3: "0" in the column "sign" gives no sign`},
		{from: ofSynapses, f: with("is_inhibitory", "True", "False"), want: "0>0:-90@1 1>0:90@1"},
		{from: ofSynapses, f: with("Excitatory", "1", "-1"), want: "0>0:90@1 1>0:-90@1"},
		{from: ofSynapses, f: with("Type", "chemical", "electrical"), want: `!f:3: "electrical" in the column "Type" is a gap junction`},
		{from: ofSynapses, keys: "where: type=chemical", f: with("Type", "chemical", "electrical"), want: "0>0:90@1"},
		{from: ofSynapses, f: with("type", "in", "-"), want: "0>0:90@1 1>0:90@1", warn: `the column "type" has values that are unknown`},
		{from: ofSynapses, f: with("type", "0", "1"), want: "0>0:90@1 1>0:90@1", warn: `the column "type" has values that are unknown`},
		{from: ofSynapses, keys: "inhibitory: 1, excitatory: 0", f: with("type", "0", "1"), want: "0>0:90@1 1>0:-90@1"},
		{from: ofSynapses, keys: "inhibitory: x", f: with("note", "x"), want: "!no column gives the words"},
		{from: ofSynapses, keys: "receptor: inhibitory", f: with("receptor", "exc"), want: `!gives another sign than the key "receptor"`},
		{from: ofSynapses, f: listHead + ",sign\n0,0,-5,1,E\n", want: "!f:2: the weight is negative"},
		{from: ofSynapses, f: with("nsyns", "1", "3"), want: `!f:3: the column "nsyns" counts 3 contacts`},
		{from: ofSynapses, keys: "per_contact: true", f: with("nsyns", "1", "3"), want: "0>0:90@1 1>0:270@1"},
		{from: ofSynapses, f: "pre,post,weight,unit,delay\n0,0,0.5,nA,1\n1,0,5,pA,1\n", want: "0>0:500@1 1>0:5@1"},
		{from: ofSynapses, f: with("epoch", "0", "1"), want: `!the column "epoch" splits the table`},
		{from: ofSynapses, f: with("p_release", "0.5"), want: "0>0:90@1", warn: `the column "p_release" is unknown and left out`},
		{from: ofSynapses, f: with("synapse_model", "stdp_synapse"), want: "0>0:90@1", warn: "read as static"},
		{from: ofSynapses, f: with("receptor", "1", "2"), want: "0>0:90@1 1>0:90@1", warn: `the column "receptor" has values`},
		{
			from: ofSynapses, want: "0>1:90@1 2>1:80@1",
			f: ",delay,port,receptor,source,synapse_id,synapse_model,target,target_thread,weight,Note\n0,1,0,0,0,0,static_synapse,1,0,90,a\n1,1,1,0,2,0,static_synapse,1,0,80,b\n",
		},
		{from: strings.Replace(ofSynapses, "to: B", "to: [B, A]", 1), f: populations, want: "0>1:90@1 2>0:80@1", warn: `1 row from "B" to "A" left out`},
		{from: strings.Replace(ofSynapses, "to: B", "to: [B, A]", 1), f: with("note", "x"), want: "!has no column target_population"},
		{from: ofSynapses, f: "pre_pop,pre,post,weight,delay\nA,0,1,90,1\na,1,1,90,1\n", want: "0>1:90@1", warn: `1 row left out, since the network has no population "a"; if "a" means "A"`},
		{from: ofSynapses, f: "pre_pop,pre,post_pop,post,weight,delay\nexc,0,inh,1,90,1\nexc,1,inh,1,90,1\n", want: "0>1:90@1 1>1:90@1"},
		{from: ofAll, f: populations, want: "!if the table counts the neurons within each population, set first_index"},
		{from: ofAll, keys: "first_index: 0", f: populations, want: "2>0:80@1 0>1:90@1 1>1:-70@1"},
	})
}

func TestColumnsOfNeurons(t *testing.T) {
	model := func(name string) string { return "neuron: " + name + "\n" + ofNeurons }
	checkReadings(t, []reading{
		{from: "neuron-table-columns/network.yaml", want: "tau_m=[10 20] v_th=[-55 -60] i_e=[500]"},
		{from: "neuron-column-ignored/network.yaml", want: "v_th=[-55 -54 -53] i_e=[400]"},
		{from: "hint-leads-astray/rest.yaml", want: "e_l=[-70 -68] i_e=[400]"},
		{from: ofNeurons, f: "id,I_ext (pA),v_initial\n1,5,-60\n0,7,-61\n", want: "i_e=[7 5]"},
		{from: ofNeurons, f: ",cm,tau_refrac,tau_syn_E,tau_syn_I,v\n1,1,3,4,5,-60\n0,0.2,3,4,5,-60\n", want: "c_m=[200 1000] tau_syn_ex=[4] tau_syn_in=[5] t_ref=[3]"},
		{from: ofNeurons, f: "id,C_m,v_thresh\n0,200,-50\n1,200,-50\n", want: "c_m=[200]"},
		{from: ofNeurons, f: "id,tau_m,x,V_thrash\n0,5,1,1\n1,5,1,1\n", want: "tau_m=[5]", warn: `the columns "x", "V_thrash" are unknown`},
		{from: ofNeurons, f: "id,tau_m,tau_w,note\n0,5,1,a\n1,5,1,b\n", want: "tau_m=[5]", warn: `the column "tau_w" is unknown`},
		{from: ofNeurons, f: "population,id,tau_m\nN,0,5\nM,1,6\n", want: `!the column "population" splits the table`},
		{from: ofNeurons, f: "Nummer,tau_m\n1,5\n0,6\n", want: `!no column "neuron"`},
		{from: ofNeurons, f: "id,x\n1,5\n0,6\n", want: "!no column gives a value"},
		{from: ofNeurons, f: "model,i_e\niaf_psc_exp,400\niaf_psc_alpha,400\n", want: "i_e=[400]", warn: "has neurons of the model iaf_psc_alpha"},
		{from: ofNeurons, keys: "skip_columns: [model]", f: "model,i_e\nizhikevich,400\nRS,400\n", want: "i_e=[400]"},
		{from: ofNeurons, f: "model,i_e\nFS,400\nRS,400\n", want: "i_e=[400]"},
		{from: model("aeif_cond_exp"), f: "id,a,b,v_spike,e_rev_I,tau_w\n0,2,0.05,-40,-80,100\n1,2,0.06,-40,-80,100\n", want: "v_peak=[-40] a=[2] b=[50 60] tau_w=[100] e_in=[-80]"},
		{from: model("aeif_cond_exp"), f: "id,b\n0,50\n1,60\n", want: "b=[50 60]"},
		{from: model("iaf_cond_exp"), f: "id,g_leak\n0,0.01\n1,0.02\n", want: "g_l=[10 20]"},
		{from: model("iaf_cond_exp"), f: "id,c_m\n1,5\n0,-5\n", want: "!f:3: c_m: the model iaf_cond_exp needs"},
		{from: model("izhikevich"), f: "id,a,d,v_min,u\n0,0.1,2,-90,-14\n1,0.0001,2,-90,-14\n", want: "a=[0.1 0.0001] d=[2] v_min=[-90] u_m=[-14]"},
	})
}

func TestValuesThatNeedAnotherUnit(t *testing.T) {
	regular := func(header string, first, every float64, count int) string {
		for i := range count {
			header += fmt.Sprintf("\n0,%.10g", first+every*float64(i))
		}
		return header
	}
	onto := func(model string) string {
		return "neuron: " + model + "\n" + strings.Replace(ofSynapses, ", i_e: 400", "", 1)
	}
	checkReadings(t, []reading{
		{from: "si-units/cells.yaml", want: `!the column "v0" has no unit and none of its values exceeds 0.06, so it may be in V; call it v0_mV or v0_V`},
		{from: "si-units/cells.yaml", keys: "units: si", want: "i_e=[400 500]"},
		{from: "si-units/input.yaml", want: "!set time_unit"},
		{from: "neuron-units-guessed/network.yaml", want: "!call it cm_pF or cm_nF"},
		{from: "neuron-units-guessed/network.yaml", keys: "units: pynn", want: "i_e=[400]"},
		{from: ofNeurons, f: "id,i_e\n0,0.4\n1,1.2\n", want: "!so it may be in nA"},
		{from: ofNeurons, f: "id,i_e\n0,4e-10\n1,0\n", want: "!so it may be in A"},
		{from: ofNeurons, f: "id,tau_syn_ex\n0,0.005\n1,0.01\n", want: "!so it may be in s"},
		{from: ofNeurons, f: "id,c_m\n0,2e-10\n1,2e-10\n", want: "!so it may be in F"},
		{from: ofNeurons, f: "id,v_thresh,cm\n0,-50,250\n1,-50,250\n", want: "!its values average 250, so it may be in pF; call it cm_nF or cm_pF"},
		{from: "neuron: {c_m: 1, e_l: 0, v_reset: 0, v_th: 1}\n" + ofNeurons, f: "id,v0,i_e,c_m\n0,0.05,0.2,1\n1,0.02,0.3,2\n", want: "c_m=[1 2] e_l=[0] v_th=[1] v_reset=[0] i_e=[0.2 0.3]"},
		{from: ofNeurons, f: "id,tau_m,c_m\n0,1e6,1e5\n1,1e6,1e5\n", want: "c_m=[100000] tau_m=[1000000]"},

		{from: "unit-in-comment-ignored/network.yaml", want: "0>0:12000@1.5 1>1:12000@1.2"},
		{from: ofSynapses, f: "pre,post,weight,delay\n0,0,90,1500\n", want: "!its values average 1500, so it may be in us; set delay_unit to ms or us"},
		{from: ofSynapses, f: "pre,post,weight,delay\n0,0,90,15000\n", want: "!if the delays are in us or steps, set delay_unit"},
		{from: ofSynapses, f: "pre,post,weight,delay\n0,0,90,1\n0,0,90,150\n", want: "0>0:90@1 0>0:90@150"},
		{from: onto("iaf_cond_exp"), f: "# columns = ['i', 'j', 'weight', 'delay']\n0 1 0.002 1\n", want: "0>1:2@1"},
		{from: onto("iaf_cond_exp"), f: "pre,post,weight,delay\n0,1,0.3,1\n", want: "0>1:0.3@1"},
		{from: onto("iaf_cond_exp"), f: "pre,post,weight,delay\n0,1,3e-9,1\n", want: "!so it may be in S"},
		{from: onto("iaf_cond_exp"), f: "pre,post,weight,delay\n0,1,0.004,1\n1,1,-0.051,1\n", want: "!so it may be in uS"},
		{from: onto("iaf_psc_delta"), f: "pre,post,weight,delay\n0,1,0.00162,1\n1,1,-0.009,1\n", want: "!so it may be in V"},
		{from: ofSynapses, f: "# weights in nA were converted to pA\npre,post,weight,delay\n0,1,100,1\n", want: "0>1:100@1"},
		{from: ofSpikes, keys: "time_unit: 1 ms", f: "neuron,step\n0,20\n", want: "0@20"},
		{from: ofSpikes, keys: "time_unit: ms", f: "neuron,step\n0,20\n", want: "0@2"},
		{from: onto("iaf_psc_delta"), keys: "units: si, rows: source, delay: 1", f: "1e-4 0 0 0 0 0 0 0 0", want: "0>0:0.1@1"},

		{from: "input-after-the-run/network.yaml", want: "!most lie after the run's 1000 ms; set time_unit"},
		{from: "input-after-the-run/network.yaml", keys: "time_unit: us", want: "0@100 0@300 0@500 0@700 0@900"},
		{from: "input-after-the-run/network.yaml", keys: "time_unit: 2 us", want: "0@200 0@600 0@1000 0@1400 0@1800", warn: "leaves out 2 of the 5 input spikes of Input"},
		{from: ofSpikes, f: "neuron,time\n0,1700000000000\n", want: "!count times from the start of the run"},
		{from: ofSpikes, f: regular("neuron,time", 0.0503, 0.1, 300), want: "!finer than the step"},
		{from: ofSpikes, f: regular("neuron,time", 0.0503, 0.02, 6000), want: "!finer than the step"},
		{from: ofSpikes, f: regular("neuron,time", 0.0503, 100, 2), want: "0@0.0503 0@100.0503"},
		{from: ofSpikes, f: regular("i,t", 100, 100, 2), want: "!named as in Brian"},
	})
}

func TestHintsKeepTheMeaning(t *testing.T) {
	block := func(keys string) string { return "neuron: {" + keys + "}\npopulations: [{name: N, size: 1}]" }
	checkReadings(t, []reading{
		{from: "hint-leads-astray/steps.yaml", want: "0>0:90@1.5"},
		{from: ofSynapses, f: "pre,post,weight,delay_cycles\n0,0,90,15\n", want: `!the column "delay_cycles" is not in a unit that spikefit knows`},
		{from: ofSynapses, f: "pre,post,wieght_nA,delay\n0,0,90,15\n", want: `!did you mean "weight_nA"?`},
		{from: ofSynapses, f: "pre,post,weight,decay\n0,0,90,15\n", want: `!with the key "delay" (left out as unknown: "decay"`},
		{from: ofNeurons, f: "id,v_rset,tau_m\n0,-70,5\n1,-70,5\n", want: "tau_m=[5]", warn: `"v_rset" is unknown`},
		{from: block("v_rest: -70"), want: "!neuron.v_rest: unknown key; write e_l"},
		{from: block("cm: 0.25"), want: "!write c_m, with the unit after the number, such as nF"},
		{from: block("tau_w: 100"), want: "!unknown key; choose from"},
	})
}

func TestRowsAreAccountedFor(t *testing.T) {
	checkReadings(t, []reading{
		{from: "rows-dropped-silently/network.yaml", want: "0@100 0@500 0@900", warn: `2 rows left out, since the network has no population "input"; if "input" means "Input"`},
		{from: "rows-dropped-silently/empty.yaml", want: "", warn: `empty.csv: holds no synapses from "E" to "I"`},
		{from: ofSpikes, f: "neuron,time_ms\n", want: "", warn: "holds no spikes"},
		{from: ofSynapses, keys: "rows: source, weight: 1, delay: 1", f: "0 0 0 0 0 0 0 0 0", want: "", warn: "holds no synapses"},
		{from: ofSpikes, f: "population,neuron,time_ms\nIn,1,5\nN,0,6\nTotal,1,11\n", want: "1@5"},
		{from: strings.Replace(ofSpikes, "In", `"%In"`, 1), f: "population,neuron,time_ms\n%In,1,5\n% a note, 2, 3\n%In,0,6\n", want: "1@5 0@6"},

		{from: "spike-trials/network.yaml", want: `!input.csv:5: the column "trial" splits the table into parts ("0", "1", ...)`},
		{from: "spike-trials/network.yaml", keys: "where: trial=0", want: "0@100 0@400 0@700"},
		{from: ofSpikes, f: "exp_name,neuron,time_ms\nsugar,0,5\nwater,0,5\n", want: "!setting the key \"where\" to exp_name=sugar"},
		{from: ofSpikes, f: "layer,neuron,time_ms\n1,0,5\n2,0,5\n", want: `!the column "layer" splits`},
		{from: ofSpikes, f: "trial,neuron,time_ms,count\n3,0,5,2\n3,1,6,0\n", want: "0@5 0@5", warn: `the column "count" makes 2 spikes of 2 rows`},

		{from: "poisson-sources/network.yaml", want: "", warn: `In states a rate and has no input`},
		{from: "populations: [{name: A, size: 1, rate: 3, neuron: izhikevich}]", want: "", warn: "poisson_source: 3 Hz"},
		{from: "populations: [{name: A, size: 1, rate: 3, neuron: {e_l: -40}}, {name: B, size: 1, rate: 3, i_e: 500}]", want: ""},
	})
}

func TestGridsKeepTheirRows(t *testing.T) {
	const weights, steps = "rows: source, weight_unit: pA, delay: 1", "rows: step, time_unit: 10 ms"
	ofThree := strings.Replace(ofSpikes, "size: 2", "size: 3", 1)
	checkReadings(t, []reading{
		{from: ofSynapses, keys: weights, f: "0,1,2\n100,,200\n,,\n300,,\n", want: "0>0:100@1 0>2:200@1 2>0:300@1", warn: "6 weights of NaN"},
		{from: ofSynapses, keys: weights, f: ",,\n100,,200\n,,\n", want: "1>0:100@1 1>2:200@1", warn: "7 weights of NaN"},
		{from: ofSynapses, keys: weights, f: "0,0,5\n,,\n0,0,0\n6,0,0\n,,\n", want: "0>2:5@1 2>0:6@1"},
		{from: ofSynapses, keys: weights, f: ",0,1,2\n0,,,\n1,100.0,,\n2,,,300.0\n", want: "1>0:100@1 2>2:300@1", warn: "7 weights of NaN"},
		{from: ofSynapses, keys: weights, f: "source,0,1,2\n0,5,0,0\n1,0,0,0\n2,0,6,0\n", want: "0>0:5@1 2>1:6@1"},
		{from: ofThree, keys: steps, f: "1,,\n,,\n,,\n,,1\n", want: "0@10 2@40", warn: "10 cells without a number"},
		{from: ofThree, keys: steps, f: ",1,\n1,,\n", want: "1@10 0@20", warn: "4 cells without a number"},
		{from: ofThree, keys: steps, f: ",0,1,2\n200,1,0,0\n201,0,1,0\n", want: "!do not count up one by one from the start"},
		{from: ofThree, keys: "rows: neuron", f: ",0,1,2\n2,1,0,0\n0,0,1,0\n1,0,0,1\n", want: "!sort the matrix by them"},
	})
}

func TestColumnsThatOnlySeemToMatter(t *testing.T) {
	const populations = "source_pop,target_pop," + listHead
	checkReadings(t, []reading{
		{from: ofSynapses, f: listHead + ",synapse_model\n0,1,-90,1,inhibitory\n", want: "0>1:-90@1"},
		{from: ofSynapses, f: listHead + ",type,receptor,count\n0,1,90,1,,0,\n0,2,80,1,,0.0,1\n", want: "0>1:90@1 0>2:80@1"},
		{from: ofSynapses, f: listHead + ",type\n0,1,90,1,inhibitory\n0,2,80,1,\n", want: "0>1:-90@1 0>2:80@1", warn: "is empty in others"},
		{from: ofSynapses, f: listHead + ",receptor\n0,1,90,1,0\n0,2,80,1,1\n", want: "0>1:90@1 0>2:80@1", warn: "unknown and left out"},
		{from: ofSpikes, f: "neuron,time_ms,time_offset\n1,5,0.04\n", want: "1@5", warn: `"time_offset" is left out`},
		{from: ofSynapses, keys: "magnitudes: true", f: listHead + ",receptor\n0,1,-90,1,0\n", want: "!nothing would inhibit"},
		{from: ofSynapses, f: populations + "\na,b,0,1,90,1\n", want: "0>1:90@1"},
		{from: ofSynapses, f: populations + "\nb,a,0,1,90,1\n", want: "", warn: `if "b" means "B"|holds no synapses`},
	})
}

func TestOrdinaryTables(t *testing.T) {
	var readings []reading
	for _, path := range simtest.Must(filepath.Glob("testdata/cases/ordinary-tables-refused/forms-*")) {
		readings = append(readings, reading{from: ofSynapses, f: string(simtest.Must(os.ReadFile(path))), want: "0>1:90.5@1.5 1>2:80.5@1"})
	}
	checkReadings(t, append(readings, []reading{
		{from: ofSynapses, f: "source neuron,dest,weight,delay\n0,1,90,1\n", want: "0>1:90@1"},
		{from: ofSpikes, f: "| address | time (ms) |\n|---|---|\n| 1 | 5 | # first\n", want: "1@5"},
		{from: ofSpikes, f: ",time_ms\n1,5\n1,6\n", want: "1@5 1@6"},
		{from: ofSpikes, f: ",time_ms\n0,5\n1,6\n", want: "!only counts the rows"},
		{from: ofNeurons, f: "2\n\"index\" \"tau_m\"\n\"1\" 1 5\n\"2\" 0 6\n", want: "tau_m=[6 5]"},
	}...))
}

// The counts and the steps of the first spikes are NEST's.
func TestCasesFireAsInNEST(t *testing.T) {
	for _, c := range []struct {
		reading
		want string
	}{
		{reading{from: "neuron-table-columns/network.yaml"}, "map[0:[111 70] 1:[213 27]]"},
		{reading{from: "si-units/cells.yaml", keys: "units: si"}, "map[0:[33 240] 1:[63 96]]"},
		{reading{from: "si-units/input.yaml", keys: "time_unit: s"}, "map[1:[10 521]]"},
		{reading{from: "spike-trials/network.yaml", keys: "where: trial=0"}, "map[1:[3 1018]]"},
	} {
		got := map[int64][2]int64{}
		for _, s := range spikesOf(t, simtest.Must(c.load(t)), 1000) {
			got[s[0]] = [2]int64{got[s[0]][0] + 1, cmp.Or(got[s[0]][1], s[1])}
		}
		if fmt.Sprint(got) != c.want {
			t.Errorf("%s: got %v, want %s", c.from, got, c.want)
		}
	}
}
