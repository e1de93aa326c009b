package rtl_test

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/spikefit/spikefit/hw"
	"github.com/spikefit/spikefit/internal/testenv"
	"github.com/spikefit/spikefit/network/simtest"
	"github.com/spikefit/spikefit/rtlgen/internal/rtl"
)

// flip inverts the lowest bit of a field.
func flip(m *hw.Memory, addr int, name string) {
	m.Set(addr, m.Field(name), m.Get(addr, m.Field(name))^1)
}

func flipWeights(d *design) {
	synapses := d.img.Cores[0].Memory("synapses")
	for addr := range synapses.Depth {
		flip(synapses, addr, "weight")
	}
}

// edit changes the export's Verilog.
func (d *design) edit(t *testing.T, name, from, to string) {
	t.Helper()
	path := filepath.Join(d.dir, "rtl", name)
	text := string(simtest.Must(os.ReadFile(path)))
	if !strings.Contains(text, from) {
		t.Fatalf("%s lacks %q", name, from)
	}
	writeFile(t, path, strings.Replace(text, from, to, 1))
}

func (d *design) mismatch(t *testing.T) *rtl.Mismatch {
	t.Helper()
	_, err := d.run(t, icarus)
	m, ok := errors.AsType[*rtl.Mismatch](err)
	if !ok {
		t.Fatalf("got %v, want a mismatch", err)
	}
	return m
}

// counted can be followed by hand. Each core has two neurons, so it writes them
// in cycles 16 and 32, and ends its update at 33. Neuron 3 fires in step 1. The
// input arrives in cycles 35 and 36 of step 2, where core 1 drops nothing, takes
// two rows of one synapse, and ends at 36 + 2*(4+4+1) = 54. It is due in step 5.
const counted = `
version: 1
dt: 0.1 ms
neuron: {c_m: 250 pF, tau_m: 10 ms, tau_syn_ex: 0.5 ms, tau_syn_in: 0.5 ms,
         e_l: -65 mV, v_th: -50 mV, v_reset: -65 mV, t_ref: 2 ms}
populations:
  - {name: A, size: 2, v0: -65 mV}
  - {name: B, size: 2, file: b.csv}
  - {name: In, size: 2, spikes: in.csv}
projections:
  - {from: In, to: B, file: synapses.csv}
`

func exportCounted(t *testing.T) *design {
	t.Helper()
	dir := t.TempDir()
	for name, text := range map[string]string{
		"counted.yaml": counted,
		"b.csv":        "neuron,v0\n0,-65\n1,-40\n",
		"in.csv":       "neuron,time_ms\n0,0.2\n1,0.2\n",
		"synapses.csv": "source,target,weight_pA,delay_ms\n0,0,100,0.3\n1,1,300,0.3\n",
	} {
		writeFile(t, filepath.Join(dir, name), text)
	}
	return export(t, filepath.Join(dir, "counted.yaml"), 1, 6, "fpga", "weights.bits=1")
}

func TestMismatchNamesThePlace(t *testing.T) {
	for _, c := range []struct {
		name  string
		spoil func(*testing.T, *design)
		want  string // step, cycle, core, signal, and the start of the value
	}{
		{"a weight bit", func(_ *testing.T, d *design) { flip(d.img.Cores[1].Memory("synapses"), 1, "weight") },
			"5 32 1 state[1].current_ex 0x320000 (100 pA)"},
		{"a state", func(_ *testing.T, d *design) { flip(d.vectors.State, 2*4+3, "refractory") }, "3 32 1 state[1].refractory 0x12"},
		{"a missing spike", func(_ *testing.T, d *design) { flip(d.vectors.Spikes, 0, "index") }, "1 16 1 spike[0] 0"},
		{"a spike too many", func(_ *testing.T, d *design) { flip(d.vectors.Spikes, 0, "step") }, "0 33 1 spike_valid 0"},
		{"a cycle count", func(_ *testing.T, d *design) { flip(d.vectors.Cycles, 2*2+1, "cycles") }, "2 54 1 cycles 54"},
		{"a drop", func(_ *testing.T, d *design) { flip(d.vectors.Cycles, 2*2+1, "dropped") }, "2 54 1 dropped 0"},
		{"a slow bus", func(t *testing.T, d *design) {
			d.edit(t, "spikefit_bus.v", "closed ? LATENCY - 2", "closed ? LATENCY - 1")
		},
			"2 54 1 cycles 55"},
		{"a wrong key", func(t *testing.T, d *design) { d.edit(t, "spikefit_core.v", "= FIRST_INDEX +", "= 1 + FIRST_INDEX +") },
			"1 35 1 spike_index 0"},
		{"a ring that is not cleared", func(t *testing.T, d *design) { d.edit(t, "spikefit_ram.v", "i < DEPTH", "i < 0") },
			"1 16 0 state[0].current_ex undefined"},
		{"a hang", func(t *testing.T, d *design) { d.edit(t, "spikefit_bus.v", "request & -request", "0") }, "1 20137 1 spike_valid 0"},
	} {
		t.Run(c.name, func(t *testing.T) {
			t.Parallel()
			d := exportCounted(t)
			c.spoil(t, d)
			m := d.mismatch(t)
			if got := fmt.Sprintf("%d %d %d %s %s", m.Step, m.Cycle, m.Core, m.Signal, m.Got); !strings.HasPrefix(got, c.want) {
				t.Errorf("got %q, want %q", got, c.want)
			}
		})
	}
}

func wantError(t *testing.T, err error, text string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), text) {
		t.Errorf("got %v, want an error with %q", err, text)
	}
}

func TestBrokenVerilog(t *testing.T) {
	t.Parallel()
	d := exportCounted(t)
	d.edit(t, "spikefit_tb.v", "rst = 0;", "$finish;")
	_, err := d.run(t, icarus)
	wantError(t, err, "no verdict")

	d.edit(t, "spikefit_add.v", "endmodule", "nonsense endmodule")
	_, err = d.run(t, icarus)
	wantError(t, err, "spikefit_add.v:")

	if err := os.Remove(filepath.Join(d.dir, "rtl", "spikefit_tb.v")); err != nil {
		t.Fatal(err)
	}
	_, err = d.run(t, icarus)
	wantError(t, err, "export again")
}

func TestNoSimulator(t *testing.T) {
	d := exportCounted(t)
	t.Setenv("PATH", t.TempDir())
	for simulator, want := range map[string]string{"": "apt install iverilog", rtl.Verilator: "apt install verilator", "vcs": "use verilator or icarus"} {
		_, err := rtl.Run(t.Context(), d.img, d.vectors, rtl.Options{Simulator: simulator})
		if wantError(t, err, want); errors.Is(err, rtl.ErrNoSimulator) != (simulator == "") {
			t.Errorf("simulator %q: %v", simulator, err)
		}
	}
}

// Verilator 4, or one without a compiler, cannot build the test bench.
func TestFallsBackToTheOtherSimulator(t *testing.T) {
	testenv.Tool(t, "iverilog")
	testenv.Tool(t, "sh")
	d, bin := exportCounted(t), t.TempDir()
	for _, name := range []string{"verilator", "make"} {
		if err := os.WriteFile(filepath.Join(bin, name), []byte("#!/bin/sh\necho Error: too old; exit 1\n"), 0o755); err != nil {
			t.Fatal(err)
		}
	}
	t.Setenv("PATH", bin+string(os.PathListSeparator)+os.Getenv("PATH"))
	_, err := d.run(t, rtl.Options{Simulator: rtl.Verilator})
	wantError(t, err, "too old")

	// A step that seems long makes Verilator the first choice.
	d.vectors.Cycles.Set(0, d.vectors.Cycles.Field("cycles"), 1<<30)
	_, err = d.run(t, rtl.Options{})
	wantError(t, err, "cycles is 33 in the Verilog")
}

func TestCancelLeavesNothing(t *testing.T) {
	testenv.Tool(t, "iverilog")
	d, temp := exportCounted(t), t.TempDir()
	t.Setenv("TMPDIR", temp)
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	_, err := rtl.Run(ctx, d.img, d.vectors, rtl.Options{Simulator: rtl.Icarus, EveryCycle: true, Progress: func(_ string, done float64) {
		if done > 0 {
			cancel()
		}
	}})
	if left := simtest.Must(os.ReadDir(temp)); !errors.Is(err, context.Canceled) || len(left) > 0 {
		t.Errorf("got %v, and %v is left", err, left)
	}
}
