package nir

import (
	"bytes"
	"encoding/csv"
	"io/fs"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/spikefit/spikefit/internal/testenv"
	"github.com/spikefit/spikefit/network/internal/input"
	"github.com/spikefit/spikefit/network/internal/npy"
)

func must[T any](value T, err error) func(testing.TB) T {
	return func(tb testing.TB) T {
		tb.Helper()
		if err != nil {
			tb.Fatal(err)
		}
		return value
	}
}

func fromBytes(b []byte) (*Graph, error) { return Read(bytes.NewReader(b), int64(len(b))) }

func readFile(t *testing.T, path string, dt float64) *Network {
	t.Helper()
	return must(must(fromBytes(must(os.ReadFile(path))(t)))(t).Reduce(dt))(t)
}

// readTable returns the rows of a CSV file of numbers, after so many others.
func readTable(t *testing.T, path string, skip int) (rows [][]float64) {
	for _, cells := range must(csv.NewReader(bytes.NewReader(must(os.ReadFile(path))(t))).ReadAll())(t)[skip:] {
		var row []float64
		for _, cell := range cells {
			row = append(row, must(strconv.ParseFloat(cell, 64))(t))
		}
		rows = append(rows, row)
	}
	return rows
}

// readSamples returns the inputs by sample and step.
func readSamples(t *testing.T, path string) (samples [][][]float64) {
	err := new(input.Session).Read(t.Context(), path, func(f *input.File) error {
		a := must(must(npy.Open(f))(t).Array("inputs"))(t)
		values := make([]float64, a.Count)
		steps := slices.Collect(slices.Chunk(values, int(a.Count/a.Shape[0]/a.Shape[1])))
		samples = slices.Collect(slices.Chunk(steps, int(a.Shape[1])))
		return a.Each(func(i int64, x float64) error { values[i] = x; return nil })
	})
	return must(samples, err)(t)
}

func TestFrameworksOutputs(t *testing.T) {
	for _, c := range []struct {
		name, exporter string
		dt             float64
		reset          Reset
	}{
		{"digits-lif-li", "Norse", 1e-3, Subtract},
		{"digits-recurrent-cuba", "snnTorch", 1e-4, Zero},
		{"mnist-lif", "snnTorch", 1e-4, SubtractLate},
		{"mnist-conv-if", "Sinabs", 1, Subtract},
	} {
		t.Run(c.name, func(t *testing.T) {
			dir := filepath.Join("testdata", c.name)
			if strings.HasPrefix(c.name, "mnist") {
				dir = testenv.Shared(t, "reference", "trained", c.name)
			}
			g := must(fromBytes(must(os.ReadFile(filepath.Join(dir, "model.nir")))(t)))(t)
			if hint := g.Hint(); hint.Exporter != c.exporter || hint.DT != c.dt {
				t.Errorf("the hint is %+v", hint)
			}
			net := must(g.Reduce(c.dt))(t)
			samples, want := readSamples(t, filepath.Join(dir, "data.npz")), readTable(t, filepath.Join(dir, "want-outputs.csv"), 1)
			if len(samples) != 300 || len(want) != 300 || net.Warnings != nil {
				t.Fatalf("%d samples, %d rows, warnings %q", len(samples), len(want), net.Warnings)
			}
			for i, sample := range samples {
				got := make([]float64, 10)
				for _, out := range evaluate(net, c.reset, sample) {
					addTo(got, out)
				}
				if !slices.EqualFunc(got, want[i][3:], func(a, b float64) bool { return math.Abs(a-b) <= 1e-8 }) {
					t.Fatalf("sample %d gives %v, want %v", i, got, want[i][3:])
				}
			}
		})
	}
}

func sample(t *testing.T, name string) string { return testenv.Shared(t, "samples", "nir", name) }

func TestThePapersNeuron(t *testing.T) {
	var inputs [][]float64
	for _, row := range readTable(t, sample(t, "paper/lif/lif_norse.csv"), 0) {
		inputs = append(inputs, row[:1])
	}
	var rows []int
	for row, out := range evaluate(readFile(t, sample(t, "paper/lif/lif_norse.nir"), 1e-4), Zero, inputs) {
		if out[0] != 0 {
			rows = append(rows, row)
		}
	}
	wantEqual(t, rows, []int{460, 510, 710, 760})
}

func TestPublicFiles(t *testing.T) {
	refused := map[string]string{
		"demo/scnn_model.nir":                              `the graph: it has no "edges"`,
		"made/many-nodes.nir":                              "more than a float64 holds", // it is read, but scales by the factorial of 198
		"made/lif.lzf.nir":                                 "lzf compression",
		"made/lif.non-ascii-name.nir":                      "use only ASCII in names",
		"paper/rnn/braille_noDelay_bias_zero_subgraph.nir": `node "lif1": the edge from "input" to "lif" names "lif", which is no node`,
		"spyx/spyx_shd.nir":                                `node "linear" (Linear): its weights are 128 x 64 and it gets 128 values, so they seem to be stored as inputs x outputs`,
	}
	read := map[string]struct {
		exporter string
		dt       float64 // of the hint
		sizes    []int   // of the layers
		warning  string
	}{
		"demo/braille_braille_checkpoint.nir":               {"snnTorch", 1e-4, []int{12, 55, 7, 7}, ""},
		"made/braille_zero.gzip.nir":                        {"snnTorch", 1e-4, []int{12, 38, 7, 7}, ""},
		"made/cnn_sinabs.gzip.nir":                          {"Sinabs", 1, []int{2312, 4096, 4096, 512, 256, 10, 10}, ""},
		"made/lif.uncompressed.nir":                         {"Norse", 1e-3, []int{1, 1, 1}, ""},
		"made/many-chunks.nir":                              {"", 0, []int{1501, 1003}, ""},
		"made/rare-nodes.nir":                               {"", 0, []int{12, 4, 4, 4, 4}, ""},
		"paper/cnn/cnn_sinabs.nir":                          {"Sinabs", 1, []int{2312, 4096, 4096, 512, 256, 10, 10}, ""},
		"paper/cnn/scnn_mnist_batches.nir":                  {"Sinabs", 1, []int{2312, 4096, 4096, 512, 256, 10, 10}, ""},
		"paper/lif/lif_norse.nir":                           {"Norse", 1e-3, []int{1, 1, 1}, ""},
		"paper/lif/lif_rockpool.nir":                        {"Rockpool", 1e-4, []int{1, 1, 1}, ""},
		"paper/lif/two_lif_neurons.nir":                     {"Norse", 1e-3, []int{1, 1, 1, 1}, ""},
		"paper/rnn/braille_noDelay_bias_zero.nir":           {"snnTorch", 1e-4, []int{12, 38, 7, 7}, ""},
		"paper/rnn/braille_noDelay_noBias_subtract.nir":     {"snnTorch", 1e-4, []int{12, 40, 7, 7}, ""},
		"rockpool/braille.nir":                              {"", 1, []int{12, 38, 7, 7}, `node "hidden/input" (port) says that its shape is 12, but it gets 38, which is used`},
		"spyx/braille_noDelay_noBias_subtract_subgraph.nir": {"snnTorch", 1e-4, []int{12, 40, 7, 7}, ""},
	}
	files := os.DirFS(sample(t, "."))
	names := slices.Concat(must(fs.Glob(files, "*/*.nir"))(t), must(fs.Glob(files, "*/*/*.nir"))(t))
	wantEqual(t, len(names), len(refused)+len(read))
	for _, name := range names {
		t.Run(name, func(t *testing.T) {
			g, err := fromBytes(must(fs.ReadFile(files, name))(t))
			if want, ok := refused[name]; ok {
				if err == nil {
					_, err = g.Reduce(1e-4)
				}
				wantError(t, err, want)
				return
			}
			want, hint := read[name], must(g, err)(t).Hint()
			if hint.Exporter != want.exporter || hint.DT != want.dt {
				t.Errorf("the hint is %+v", hint)
			}
			net := must(g.Reduce(max(hint.DT, 1e-4)))(t)
			var sizes []int
			for _, layer := range net.Layers {
				sizes = append(sizes, layer.Shape.Size())
			}
			wantEqual(t, sizes, want.sizes)
			wantEqual(t, strings.Join(net.Warnings, "\n"), want.warning)
		})
	}
}

func TestManyNodes(t *testing.T) {
	g := must(fromBytes(must(os.ReadFile(sample(t, "made/many-nodes.nir")))(t)))(t)
	wantEqual(t, len(g.Nodes), 200)
	for k, n := range g.Nodes[1:199] {
		wantEqual(t, n.Params[Factor][0], float64(k+1))
	}
}

func TestManyChunks(t *testing.T) {
	m := readFile(t, sample(t, "made/many-chunks.nir"), 1).Layers[1].Edges[0].Weights
	for target, row := range full(m) {
		for source, w := range row {
			if want := float64((target*1501+source)%251 - 125); w != want {
				t.Fatalf("weight %d, %d is %v, want %v", target, source, w, want)
			}
		}
	}
}

func TestDamagedFiles(t *testing.T) {
	b := must(os.ReadFile("testdata/digits-recurrent-cuba/model.nir"))(t)
	for n := 8; n < len(b); n += 997 {
		_, err := fromBytes(b[:n])
		wantError(t, err, "cut off")
	}
	// Much of a file is padding, and headers have no checksum, so some damage must pass.
	random, refused := rand.New(rand.NewPCG(1, 2)), 0
	const tries = 300
	for range tries {
		damaged := slices.Clone(b)
		for range 8 {
			damaged[random.IntN(len(b))] ^= 1 << random.IntN(8)
		}
		g, err := fromBytes(damaged)
		if err == nil {
			_, err = g.Reduce(1e-4)
		}
		if err != nil {
			refused++
		}
	}
	if refused < tries/2 {
		t.Errorf("only %d of %d damaged files were refused", refused, tries)
	}
	_, err := fromBytes(must(os.ReadFile("../hdf5/testdata/read.h5"))(t))
	wantError(t, err, "not a NIR file")
}
