package network_test

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/spikefit/spikefit/internal/testenv"
	"github.com/spikefit/spikefit/network"
	ft "github.com/spikefit/spikefit/network/internal/filetest"
	"github.com/spikefit/spikefit/network/simtest"
)

func TestRecordingFormsAgree(t *testing.T) {
	net := mustLoad(t, testenv.Root(t, recurrent+"network.yaml"))
	var want []network.Spike
	var gdf [2]string
	seconds, steps := "Time (s);Neuron ID\n", "i t\n"
	for _, row := range numbersIn(t, testenv.Root(t, recurrent+"want-spikes.csv")) {
		id := int(row[1])
		want = append(want, network.Spike{Neuron: id, Time: row[2]})
		gdf[id%2] = fmt.Sprintf("%d\t%.3f\t\n", id+1, row[2]) + gdf[id%2]
		seconds += strings.ReplaceAll(fmt.Sprintf("%.4f;%d\n", row[2]/1000, id), ".", ",")
		steps += fmt.Sprintf("%d %.0f\n", id+500, row[2]*10)
	}
	for name, c := range map[string]struct {
		paths []string
		opts  network.RecordingOptions
	}{
		"our own": {paths: []string{testenv.Root(t, recurrent+"want-spikes.csv")}},
		"NEST":    {paths: []string{testenv.Root(t, "testdata/nest-files/spike_recorder-121-0.dat")}},
		"threads": {paths: []string{writeFiles(t, "0.gdf", gdf[0]), writeFiles(t, "1.GDF", gdf[1]), writeFiles(t, "2.gdf", "")}},
		"seconds": {[]string{writeFiles(t, "s.csv", seconds)}, network.RecordingOptions{FirstID: new(int64(0))}},
		"logger":  {[]string{writeFiles(t, "s.log", steps)}, network.RecordingOptions{FirstID: new(int64(500)), TimeUnit: "steps"}},
	} {
		rec, err := network.ReadRecording(net, c.paths, c.opts)
		if err != nil {
			t.Errorf("%s: %v", name, err)
		} else if diff := cmp.Diff(&network.Recording{Spikes: [][]network.Spike{want, nil}}, rec, cmpopts.EquateApprox(0, 1e-9)); diff != "" {
			t.Errorf("%s: %.500s", name, diff)
		}
	}
	// The file in steps holds only the first spikes.
	paths := []string{testenv.Root(t, "testdata/nest-files/in_steps-122-0.dat")}
	if _, err := network.ReadRecording(net, paths, network.RecordingOptions{}); err == nil || !strings.Contains(err.Error(), "end at 46.9 ms") {
		t.Errorf("the short file: %v", err)
	}
	net.Duration = 46.9
	rec, err := network.ReadRecording(net, paths, network.RecordingOptions{})
	if err != nil || !cmp.Equal(rec.Spikes[0], want[:len(rec.Spikes[0])], cmpopts.EquateApprox(0, 1e-9)) {
		t.Errorf("in steps: got %v, %v", rec, err)
	}
}

const twoPopulations = "transient: 100\nduration: 900\npopulations: [{name: Schicht ä, size: 100}, {name: '=I', size: 100}]"

// steady returns a table in which the neurons from 0 to count, at a stride, fire
// in turn, one in each ms up to end.
func steady(header string, count, stride, end int) string {
	for ms := range end {
		header += fmt.Sprintf("\n%d,%d", ms*stride%count, ms+1)
	}
	return header
}

func TestRecordingChecks(t *testing.T) {
	net := mustLoad(t, writeFiles(t, "n.yaml", twoPopulations))
	type options = network.RecordingOptions
	whole := steady("neuron,time_ms", 200, 1, 1000)
	for name, c := range map[string]struct {
		text    string
		want    string
		settled *options // with which the file is accepted
	}{
		"too short":           {steady("neuron,time_ms", 200, 1, 900), "the spikes end at 900 ms, but 100 to 1000 ms", &options{Complete: true}},
		"late start":          {"neuron,time_ms" + whole[strings.Index(whole, "\n0,401"):], "the spikes begin at 401 ms", &options{Complete: true}},
		"no spikes":           {"neuron,time_ms", "no spikes", &options{Complete: true, Recorded: "all"}},
		"no time unit":        {steady("neuron,t", 200, 1, 2000), "set --time-unit", &options{TimeUnit: "ms"}},
		"unknown origin":      {strings.ReplaceAll(whole, "\n0,", "\n1,"), "set --first-id", &options{FirstID: new(int64(0))}},
		"NEST id 0":           {steady("sender,time_ms", 200, 1, 1000), "id 0 is in no population", &options{FirstID: new(int64(0))}},
		"one population":      {steady("neuron,time_ms", 100, 1, 1000), "no neuron of =I fires", &options{Recorded: "Schicht ä"}},
		"first neurons":       {steady("neuron,time_ms", 150, 1, 1000), "--recorded Schicht ä:0-99,=I:0-49", &options{Recorded: "Schicht ä:0-99,=I:0-49"}},
		"every other":         {steady("neuron,time_ms", 200, 2, 1000), "50 of the 100 neurons", &options{Recorded: "all"}},
		"no header":           {steady("", 200, 1, 1000), "--columns", &options{Columns: []string{"neuron", "time_ms"}}},
		"larger network":      {steady("neuron,time_ms", 250, 1, 1000), "id 200 is in no population", nil},
		"spike twice":         {whole + "\n3,4", "Schicht ä:3 fires twice at 4 ms", nil},
		"multimeter":          {"sender\ttime_ms\tV_m\n1\t1.0\t-70.0", "multimeter", nil},
		"other multimeter":    {"sender\ttime_ms\tI_syn_ex\n1\t1.0\t0.0", "multimeter", nil},
		"any multimeter":      {"sender\ttime_ms\tCa\n1\t1.0\t0.0", `NEST's spike recorder writes no column "Ca"`, nil},
		"multimeter's events": {ft.Savez("Ca", ft.Ints(0), "senders", ft.Ints(1), "times", ft.Ints(1)), `writes no column "Ca"`, nil},
		"weight recorder":     {"sender\ttime_ms\tweights\ttargets\treceptors\tports\n1\t1.0\t5\t2\t0\t0", "weight recorder", nil},
		"skipped layer":       {"layer,neuron,time_ms\nE,0,100\nI,0,100", `fires twice at 100 ms; give each file once, and the files of one run only (left out as unknown: "layer"`, nil},
		"trials":              {"trial," + strings.ReplaceAll(whole, "\n", "\n0,") + "\n1,0,5", "setting --where to trial=0", &options{Where: []string{"trial=0"}}},
		"short raster":        {strings.Repeat(strings.Repeat("0 ", 199)+"1\n", 10), "set --rows", &options{Rows: "step", TimeUnit: "100ms"}},
		"other population":    {"population,neuron,time_ms\n=J,0,1", `s.csv:2: no population is called "=J"; did you mean "=I"?`, nil},
	} {
		paths := []string{writeFiles(t, "s.csv", c.text)}
		if _, err := network.ReadRecording(net, paths, options{}); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s: got %v, want %q", name, err, c.want)
		}
		if c.settled != nil {
			if _, err := network.ReadRecording(net, paths, *c.settled); err != nil {
				t.Errorf("%s, settled: %v", name, err)
			}
		}
	}
}

func TestRecordingsInArrays(t *testing.T) {
	type options = network.RecordingOptions
	const dir, both = "testdata/cases/spike-arrays/", "[[{0 27.8} {1 27.8} {0 57.6} {1 57.6} {0 87.4} {1 87.4}]]"
	net := mustLoad(t, dir+"network.yaml")
	mixed := mustLoad(t, writeFiles(t, "n.yaml", "duration: 0.3\npopulations: [{name: In, size: 1, poisson_source: 1}, {name: A, size: 2}, {name: B, size: 1}]"))
	worm := mustLoad(t, "testdata/cases/connectome/named.yaml")
	for i, c := range []struct {
		net        *network.Network
		path       string
		opts       options
		want, warn string
	}{
		{net, dir + "spikes.csv", options{}, both, ""},
		{net, dir + "events.npz", options{}, both, ""},
		{net, dir + "raster.npy", options{}, both, ""},
		{net, dir + "pairs.npy", options{Columns: []string{"neuron", "time_ms"}}, both, ""},
		{net, dir + "pairs.npy", options{}, "!list them with --columns. For a raster, set --rows", ""},
		{net, dir + "raster.npy", options{TimeUnit: "50us"}, "!the raster ends at 50 ms, but the observed time at 100 ms", ""},
		{mixed, writeFiles(t, "r", "0 0 1\n0 0 0\n0 1 0\n"), options{Rows: "step"}, "[[] [{1 0.3}] [{0 0.1}]]", ""},
		{mixed, writeFiles(t, "r", "1 0 0 1\n0 0 0 0\n0 0 1 0\n0 0 0 0\n"), options{Rows: "step"}, "[[] [{1 0.3}] [{0 0.1}]]", "runs to 0.4 ms"},
		{mixed, writeFiles(t, "r", "0 0 1\n1 0 0\n"), options{Rows: "neuron", Recorded: "A:1,B"}, "[[] [{1 0.3}] [{0 0.1}]]", ""},
		{worm, writeFiles(t, "r", "neuron,time_ms\nMOT1,5\nINT1,999\n"), options{Complete: true}, "[[{3 5} {1 999}]]", ""},
		{worm, writeFiles(t, "r", "neuron,time_ms\nMOT2,5\n"), options{Complete: true}, `!r:2: "MOT2" is none of the labels`, ""},
	} {
		t.Run(fmt.Sprint(i), func(t *testing.T) {
			rec, err := network.ReadRecording(c.net, []string{c.path}, c.opts)
			if err != nil {
				rec = new(network.Recording)
			}
			checkOutcome(t, regexp.MustCompile(`0{8,}\d+`).ReplaceAllString(fmt.Sprint(rec.Spikes), ""), rec.Warnings, err, c.want, c.warn)
		})
	}
}

func TestRecordingOfSomeNeurons(t *testing.T) {
	net := mustLoad(t, writeFiles(t, "n.yaml", twoPopulations))
	path := writeFiles(t, "s.csv", "population,neuron,time_ms\nSchicht \xe4,7,1200\nSchicht \xe4,2,5\n'=I,1,9\n")
	got, err := network.ReadRecording(net, []string{path}, network.RecordingOptions{Recorded: "Schicht ä:7, Schicht ä:1..2"})
	if err != nil {
		t.Fatal(err)
	}
	want := &network.Recording{
		Spikes:  [][]network.Spike{{{Neuron: 2, Time: 5}, {Neuron: 7, Time: 1200}}, {}},
		Neurons: [][]int{{1, 2, 7}, {}},
		Warnings: []string{
			"the recording runs to 1200 ms, but only 100 to 1000 ms is judged; set --duration to use more",
			"1 spikes of =I are from neurons that --recorded does not list, and are left out",
		},
	}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
}

// The samples are read a second time with fmt, which skips what is not two numbers.
func TestNESTSamples(t *testing.T) {
	net := mustLoad(t, writeFiles(t, "n.yaml", "populations: [{name: A, size: 1000}]"))
	for _, pattern := range []string{"v2/*.gdf", "v3/*.dat"} {
		paths, _ := filepath.Glob(filepath.Join(testenv.Shared(t, "samples", "nest"), pattern))
		var want []network.Spike
		for _, path := range paths {
			data, err := os.ReadFile(path)
			if err != nil {
				t.Fatal(err)
			}
			for line := range strings.Lines(string(data)) {
				var s network.Spike
				if _, err := fmt.Sscan(line, &s.Neuron, &s.Time); err == nil {
					want = append(want, network.Spike{Neuron: s.Neuron - 1, Time: s.Time})
				}
			}
		}
		rec, err := network.ReadRecording(net, paths, network.RecordingOptions{Complete: true, Recorded: "all"})
		if err != nil {
			t.Fatal(err)
		}
		missing := func(s network.Spike) bool { return !slices.Contains(rec.Spikes[0], s) }
		if len(want) < 10 || len(rec.Spikes[0]) != len(want) || slices.ContainsFunc(want, missing) {
			t.Errorf("%s: got %v, want %v", pattern, rec.Spikes[0], want)
		}
	}
}

func FuzzReadRecording(f *testing.F) {
	f.Add("population,neuron,time_ms\n=I,0,1\n", "=I:0-3", "")
	f.Add("sender\ttime_step\ttime_offset\n1\t5\t0.01\n", "all", "")
	f.Add("0 5\n199 1000\n", "", "steps")
	net, path := mustLoad(f, writeFiles(f, "n.yaml", twoPopulations)), writeFiles(f, "s.gdf", "")
	f.Fuzz(func(t *testing.T, text, recorded, timeUnit string) {
		if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
		rec, err := network.ReadRecording(net, []string{path}, network.RecordingOptions{Recorded: recorded, TimeUnit: timeUnit, Complete: true})
		if err == nil && slices.ContainsFunc(slices.Concat(rec.Spikes...), func(s network.Spike) bool { return s.Neuron >= 100 || !(s.Time >= 0) }) {
			t.Fatalf("accepted %v", rec.Spikes)
		}
	})
}

func TestRasterNamesMustAgreeWithTheNetwork(t *testing.T) {
	net := simtest.Must(reading{
		from: "duration: 2 ms\npopulations: [{name: A, size: 3}]\nprojections: [{from: A, to: A, file: f, weight: 50, delay: 1}]",
		f:    "pre,post\nAVA,AVB\nAVB,RIM\n",
	}.load(t))
	for header, want := range map[string]string{"AVA,AVB,RIM": "", "AVB,AVA,RIM": `"AVB" is neuron 0 of "A" here, and neuron 1`} {
		path := filepath.Join(t.TempDir(), "raster.csv")
		if err := os.WriteFile(path, []byte(header+"\n1,0,0\n0,1,1\n"), 0o600); err != nil {
			t.Fatal(err)
		}
		_, err := network.ReadRecording(net, []string{path}, network.RecordingOptions{Rows: "step", TimeUnit: "1 ms", Recorded: "all", Complete: true})
		if (err == nil) != (want == "") || err != nil && !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", header, err, want)
		}
	}
}
