package board_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/spikefit/spikefit/hw"
	"github.com/spikefit/spikefit/hw/board"
	"github.com/spikefit/spikefit/network"
	"github.com/spikefit/spikefit/network/simtest"
)

// recurrent returns one population that is connected to itself.
func recurrent(neurons, indegree int) *network.Network {
	normal := func(mean, std float64) network.Distribution {
		return network.Distribution{Shape: network.Normal, Mean: mean, Std: std}
	}
	return &network.Network{
		Name: "recurrent", Step: 0.1, Duration: 100,
		Populations: []network.Population{{
			Name: "A", Size: neurons, Neuron: simtest.Neuron, V0: normal(-58, 4), Rate: 5, Poisson: network.Poisson{Rate: 12000, Weight: 90},
		}},
		Projections: []network.Projection{{
			Rule: network.FixedIndegree, Count: int64(indegree), Weight: normal(-200, 20), Delay: network.Distribution{Shape: network.Uniform, Min: 0.1, Max: 0.8},
		}},
	}
}

func compile(t *testing.T, net *network.Network, preset string, sets ...string) *hw.Image {
	return simtest.Must(hw.Compile(t.Context(), simtest.Must(net.Instance(1)), simtest.Must(hw.Load(preset, sets...)), hw.Options{}))
}

func place(name string, memories ...*hw.Memory) *board.Placement {
	return simtest.Must(simtest.Must(board.Load(name)).Place(&hw.Image{Cores: []hw.Core{{Memories: memories}}}))
}

// The totals in KiB are those that the vendors' figures give.
func TestBuiltinsHaveTheirCapacity(t *testing.T) {
	got := map[string]float64{}
	for _, name := range board.Builtins() {
		for _, ram := range simtest.Must(board.Load(name)).RAM {
			widest := ram.Shapes[len(ram.Shapes)-1]
			got[name] += float64(ram.Blocks) * float64(widest.Depth*widest.Width) / 8192
		}
	}
	want := map[string]float64{
		"icebreaker": 143, "ice40-hx8k": 16, "ulx3s": 468, "arty-a7-35t": 225, "arty-a7-100t": 607.5, "pynq-z2": 630,
		"de10-nano": 691.25, "kv260": 2952, "zcu104": 4860, "alveo-u250": 56448, "alveo-u280": 42444,
	}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
}

func TestBlocksByShape(t *testing.T) {
	for _, c := range []struct {
		name, board  string
		depth, width int
		want         int64
	}{
		{"one full block", "ice40-hx8k", 256, 16, 1},
		{"a bit too wide", "ice40-hx8k", 256, 17, 2},
		{"wide and shallow", "ice40-hx8k", 8, 101, 7},
		{"deep and narrow", "ice40-hx8k", 4096, 6, 6},
		{"parity bits serve nine-bit words", "ulx3s", 2048, 9, 1},
		{"but not narrow ones", "ulx3s", 18432, 1, 2},
		{"too small for a block", "ulx3s", 4, 16, 0},
	} {
		if got := place(c.board, &hw.Memory{Name: "state", Depth: c.depth, Width: c.width}).AllBlocks; got != c.want {
			t.Errorf("%s: %d blocks, want %d", c.name, got, c.want)
		}
	}
}

func TestPlacement(t *testing.T) {
	synapses := func(depth int) *hw.Memory {
		return &hw.Memory{Name: "synapses", Kind: hw.WeightBits, Depth: depth, Width: 16}
	}
	ring := func(depth int) *hw.Memory { return &hw.Memory{Name: "ring", Working: true, Depth: depth, Width: 16} }
	for _, c := range []struct {
		name, board string
		memories    []*hw.Memory
		want        string // on chip, with external, the blocks of both types, loader bits, external bits
	}{
		{"the bitstream fills all", "icebreaker", []*hw.Memory{synapses(20 * 256), ring(10 * 256)}, "true true 30 0 0 0"},
		{"SPRAM needs a loader", "icebreaker", []*hw.Memory{synapses(21 * 256), ring(10 * 256)}, "true true 10 1 86016 0"},
		{"synapses go outside", "icebreaker", []*hw.Memory{synapses(1 << 17), ring(10 * 256)}, "false true 10 0 0 2097152"},
		{"a ring needs two ports", "icebreaker", []*hw.Memory{synapses(256), ring(31 * 256)}, "false false 31 0 0 4096"},
		{"a ring needs no loader", "kv260", []*hw.Memory{synapses(200 << 10), ring(100 << 10)}, "true true 200 25 0 0"},
	} {
		p := place(c.board, c.memories...)
		if got := fmt.Sprint(p.OnChip, p.WithExternal, p.RAM[0].Blocks, p.RAM[1].Blocks, p.LoaderBits, p.ExternalBits); got != c.want {
			t.Errorf("%s: got %s, want %s", c.name, got, c.want)
		}
	}
}

func TestLargestScaleFitsAndTheNextDoesNot(t *testing.T) {
	net, b := recurrent(1000, 300), simtest.Must(board.Load("arty-a7-35t"))
	for _, preset := range []string{"fpga", "fpga-crossbar"} {
		scale := simtest.Must(b.LargestScale(t.Context(), net, simtest.Must(hw.Load(preset)), 1, 1))
		if scale < 0.1 || scale >= 1 {
			t.Fatalf("%s: scale %g", preset, scale)
		}
		next := simtest.Must(strconv.ParseFloat(fmt.Sprintf("%.2f", scale+0.01), 64))
		for k, want := range map[float64]bool{scale: true, next: false} {
			if got := simtest.Must(b.Place(compile(t, simtest.Must(net.Scaled(k)), preset))).OnChip; got != want {
				t.Errorf("%s at scale %g: on chip is %t", preset, k, got)
			}
		}
	}
	b.RAM[0].Blocks = 0
	if scale, err := b.LargestScale(t.Context(), net, simtest.Must(hw.Load("fpga")), 1, 1); scale != 0 || err != nil {
		t.Errorf("without blocks: scale %g, error %v", scale, err)
	}
}

func TestBadFiles(t *testing.T) {
	const ram = "ram:\n  - {name: B, blocks: 4, shapes: [256x16], loadable: true}\n"
	for want, text := range map[string]string{
		"ram":                 "name: empty\n",
		"not a shape":         strings.Replace(ram, "256x16", "256x0", 1),
		"b.yaml:2: ram[0].bl": strings.Replace(ram, "4", "-4", 1),
		"at least one":        strings.Replace(ram, "256x16", "", 1),
		"two ports":           strings.Replace(ram, "name", "single_port: true, name", 1),
		"logic":               ram + "logik: {rom: 1}\n",
		"version":             ram + "version: 2\n",
	} {
		path := filepath.Join(t.TempDir(), "b.yaml")
		if err := os.WriteFile(path, []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
		if _, err := board.Load(path); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got error %v, want one with %q", err, want)
		}
	}
}
