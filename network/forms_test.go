package network_test

import (
	"bytes"
	"compress/gzip"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"codeberg.org/sbinet/npyio/npy"
	"github.com/google/go-cmp/cmp"
	"golang.org/x/text/encoding/unicode"
	"gonum.org/v1/gonum/mat"

	"github.com/spikefit/spikefit/internal/testenv"
	"github.com/spikefit/spikefit/network"
)

// writeFiles writes pairs of names and contents into a new folder, and returns the first's path.
func writeFiles(tb testing.TB, pairs ...string) string {
	tb.Helper()
	dir := tb.TempDir()
	for i := 0; i < len(pairs); i += 2 {
		if err := os.WriteFile(filepath.Join(dir, pairs[i]), []byte(pairs[i+1]), 0o600); err != nil {
			tb.Fatal(err)
		}
	}
	return filepath.Join(dir, pairs[0])
}

func textOf(tb testing.TB, path string) string {
	tb.Helper()
	data, err := os.ReadFile(testenv.Root(tb, path))
	if err != nil {
		tb.Fatal(err)
	}
	return string(data)
}

func npyText(tb testing.TB, m mat.Matrix) string {
	tb.Helper()
	var b bytes.Buffer
	if err := npy.Write(&b, mat.DenseCopyOf(m)); err != nil {
		tb.Fatal(err)
	}
	return b.String()
}

const recurrent = "testdata/nest-cases/recurrent/"

// checkNESTSpikes runs the recurrent case with its last projection replaced by
// the lines in keys, which may name the files.
func checkNESTSpikes(t *testing.T, keys string, files ...string) {
	t.Helper()
	text, _, _ := strings.Cut(textOf(t, recurrent+"network.yaml"), "  - {from: Net, to: Net")
	files = append([]string{"network.yaml", text + keys}, files...)
	for _, name := range []string{"neurons.csv", "input-spikes.csv", "input-connections.csv"} {
		files = append(files, name, textOf(t, recurrent+name))
	}
	net := mustLoad(t, writeFiles(t, files...))
	got := spikesOf(t, net, net.Duration)
	var want [][2]int64
	for _, row := range numbersIn(t, testenv.Root(t, recurrent+"want-spikes.csv")) {
		want = append(want, [2]int64{int64(row[1]), net.Steps(row[2])})
	}
	if len(want) == 0 || !cmp.Equal(got, want) {
		t.Errorf("%d spikes differ from NEST's %d", len(got), len(want))
	}
}

func TestTableFormsGiveNESTSpikes(t *testing.T) {
	rows := numbersIn(t, testenv.Root(t, recurrent+"connections.csv"))
	// The verbs of a row's format take: source, target, pA, ms, nA, s, µs, row, source+1, target+1.
	render := func(header, format string) string {
		for i, r := range rows {
			header += fmt.Sprintf(format, r[0], r[1], r[2], r[3], r[2]/1000, r[3]/1000, r[3]*1000, i, r[0]+1, r[1]+1)
		}
		return header
	}
	plain := textOf(t, recurrent+"connections.csv")
	utf16, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(strings.ReplaceAll(plain, ",", "\t"))
	var packed bytes.Buffer
	w := gzip.NewWriter(&packed)
	fmt.Fprint(w, plain)
	w.Close()
	for name, form := range map[string]struct{ text, keys string }{
		"byte-order mark, CRLF": {text: "\ufeff" + strings.ReplaceAll(plain, "\n", "\r\n")},
		"UTF-16, tabs":          {text: utf16},
		"spaces, CR":            {text: strings.NewReplacer(",", "  ", "\n", "\r").Replace(plain)},
		"decimal commas":        {text: strings.NewReplacer(",", ";", ".", ",").Replace(plain)},
		"gzip":                  {text: packed.String()},
		"titles and gaps":       {text: "My network\n\n# a note\n" + strings.Replace(plain, "\n", "\n\n,,,\n# more\n", 9)},
		"code page":             {text: render("Gr\xf6\xdfe\nsource,target,weight (nA),delay (\xb5s)\n", "%[1]v,%[2]v,%[5]v,%[7]v\n")},
		"order and case":        {text: render("DELAY_S,Target,Weight,Source\n", "%[6]v,%[2]v,%[3]v,%[1]v\n")},
		"pandas":                {text: render(",source,target,weight,delay\n", "%[8]v,%[1]v,%[2]v,%[3]v,%[4]v\n")},
		"NumPy":                 {text: render("# source target weight delay\n", "%.18[1]e %.18[2]e %.18[3]e %.18[4]e\n")},
		"PyNN":                  {text: render("# columns = ['i', 'j', 'delay', 'weight']\n", "%.1[1]f\t%.1[2]f\t%[4]v\t%[5]v\n")},
		"no header, from 1":     {render("", "%[9]v %[10]v %[5]v %[4]v\n"), ", columns: [pre, post, w, d], weight_unit: nA, first_index: 1"},
	} {
		t.Run(name, func(t *testing.T) {
			checkNESTSpikes(t, "  - {from: Net, to: Net, file: c.txt"+form.keys+"}", "c.txt", form.text)
		})
	}
}

func TestNESTFilesGiveNESTSpikes(t *testing.T) {
	for _, name := range []string{"connections_numpy.txt", "connections_pandas.csv"} {
		text := textOf(t, "testdata/nest-files/"+name)
		checkNESTSpikes(t, "connections: "+name, name, text)
		checkNESTSpikes(t, "  - {from: Net, to: Net, first_index: 1, file: "+name+"}", name, text)
	}
}

// A matrix holds one synapse for a pair, so the case's repeated pairs take several.
func TestMatricesGiveNESTSpikes(t *testing.T) {
	var weights, delays []*mat.Dense
	repeats := map[[2]int]int{}
	for _, r := range numbersIn(t, testenv.Root(t, recurrent+"connections.csv")) {
		pair := [2]int{int(r[0]), int(r[1])}
		layer := repeats[pair]
		if repeats[pair]++; layer == len(weights) {
			weights, delays = append(weights, mat.NewDense(100, 100, nil)), append(delays, mat.NewDense(100, 100, nil))
		}
		weights[layer].Set(pair[0], pair[1], r[2]/1000)
		delays[layer].Set(pair[0], pair[1], r[3])
	}
	for rows, turn := range map[string]func(mat.Matrix) mat.Matrix{"source": func(m mat.Matrix) mat.Matrix { return m }, "target": mat.Matrix.T} {
		var keys string
		var files []string
		for i := range weights {
			keys += fmt.Sprintf("  - {from: Net, to: Net, rows: %s, file: w%d.npy, weight_unit: nA, delay_file: d%[2]d.npy, delay_unit: ms}\n", rows, i)
			files = append(files, fmt.Sprintf("w%d.npy", i), npyText(t, turn(weights[i])), fmt.Sprintf("d%d.npy", i), npyText(t, turn(delays[i])))
		}
		checkNESTSpikes(t, keys, files...)
	}
}

func TestGlobalListIsSplit(t *testing.T) {
	net := mustLoad(t, writeFiles(t, "n.yaml", `
populations: [{name: E, size: 3}, {name: I, size: 2}, {name: In, size: 1, first_id: 9, spikes: s.csv}]
connections: {file: c.csv, ignore_ids: [7], delay: 2}`,
		"s.csv", "neuron,time_ms\n",
		"c.csv", "source,target,weight\n5,1,-40\n3,4,30\n1,7,1\n9,3,20\n4,3,-50\n"))
	want := []network.Projection{
		{From: 0, To: 1, Rule: network.Listed, List: []network.Connection{{Source: 2, Target: 0, Weight: 30, Delay: 2}}},
		{From: 1, To: 0, Rule: network.Listed, List: []network.Connection{{Source: 1, Target: 0, Weight: -40, Delay: 2}, {Source: 0, Target: 2, Weight: -50, Delay: 2}}},
		{From: 2, To: 0, Rule: network.Listed, List: []network.Connection{{Source: 0, Target: 2, Weight: 20, Delay: 2}}},
	}
	if diff := cmp.Diff(want, net.Projections); diff != "" {
		t.Error(diff)
	}
}

func TestMaskAndReceptor(t *testing.T) {
	net := mustLoad(t, writeFiles(t, "n.yaml", `
populations: [{name: A, size: 2}, {name: B, size: 1}]
projections: [{from: A, to: B, file: m.npy, rows: target, weight: 0.1 nA, delay: 1, receptor: inhibitory}]`,
		"m.npy", npyText(t, mat.NewDense(1, 2, []float64{0, 3}))))
	if got, want := net.Projections[0].List, []network.Connection{{Source: 1, Target: 0, Weight: -300, Delay: 1}}; !cmp.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

// The samples are read a second time with fmt, which knows nothing of their headers.
func TestPyNNSamples(t *testing.T) {
	for _, name := range []string{"CorticalSTN_Connections.txt", "GPeGPe_Connections.txt"} {
		path := testenv.Shared(t, "samples", "pynn", name)
		data, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		var want []network.Connection
		for _, line := range strings.Split(strings.TrimSpace(string(data)), "\n")[1:] {
			var i, j, nA, ms float64
			if _, err := fmt.Sscan(line, &i, &j, &nA, &ms); err != nil {
				t.Fatal(err)
			}
			want = append(want, network.Connection{Source: uint32(i), Target: uint32(j), Weight: 1000 * nA, Delay: ms})
		}
		net := mustLoad(t, writeFiles(t, "n.yaml", fmt.Sprintf("populations: [{name: A, size: 100}]\nprojections: [{from: A, to: A, file: %q}]", path)))
		if diff := cmp.Diff(want, net.Projections[0].List); diff != "" {
			t.Errorf("%s: %s", name, diff)
		}
	}
}

func BenchmarkLoadCSV(b *testing.B) {
	for _, rows := range []int{1e6, 1e7} {
		b.Run(fmt.Sprint(rows), func(b *testing.B) {
			var block strings.Builder
			for i := range 10_000 {
				fmt.Fprintf(&block, "%d,%d,%v,%v\n", i*7919%50_000, i*104_729%50_000, 50+float64(i)/97, float64(1+i%40)/10)
			}
			path := writeFiles(b, "n.yaml", "populations: [{name: A, size: 50000}]\nprojections: [{from: A, to: A, file: c.csv}]",
				"c.csv", "source,target,weight_pA,delay_ms\n"+strings.Repeat(block.String(), rows/10_000))
			b.ReportAllocs()
			for b.Loop() {
				mustLoad(b, path)
			}
		})
	}
}
