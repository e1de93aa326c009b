package rtl_test

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/spikefit/spikefit/internal/testenv"
	"github.com/spikefit/spikefit/network/simtest"
)

// tool runs a program in the export's rtl folder, and returns what it printed.
func (d *design) tool(t *testing.T, name string, args ...string) (string, error) {
	t.Helper()
	cmd := exec.CommandContext(t.Context(), testenv.Tool(t, name), args...)
	cmd.Dir = filepath.Join(d.dir, "rtl")
	out, err := cmd.CombinedOutput()
	return string(out), err
}

// make builds a target of the export's Makefile, which needs the given tools.
func (d *design) make(t *testing.T, target string, tools ...string) string {
	t.Helper()
	for _, name := range tools {
		testenv.Tool(t, name)
	}
	out, err := d.tool(t, "make", "-s", target)
	if err != nil {
		t.Fatalf("make %s: %v\n%s", target, err, out)
	}
	return out
}

func (d *design) lint(t *testing.T) {
	t.Helper()
	if out := d.make(t, "lint", "verilator"); out != "" {
		t.Errorf("lint is not clean:\n%s", out)
	}
}

func (d *design) wantSerialPass(t *testing.T, out string) {
	t.Helper()
	if want := fmt.Sprintf("PASS: %d spikes", d.vectors.Spikes.Depth-1); !strings.Contains(out, want) {
		t.Errorf("want %q in:\n%s", want, out)
	}
}

func TestLint(t *testing.T) {
	t.Parallel()
	for _, preset := range presets {
		exportTangle(t, 1, tangleRate, preset, "state.rounding=stochastic").lint(t)
	}
}

// The serial line is far too slow for these spikes, so the board holds its ticks.
func TestSerialLine(t *testing.T) {
	t.Parallel()
	d := export(t, randomNetwork(t, 1, tangleRate), 1, 15, "fpga", "core.neurons=4,clock=1.6MHz,core.queue=9")
	d.wantSerialPass(t, d.make(t, "sim-board", "iverilog"))
}

func TestMakeFailsOnMismatch(t *testing.T) {
	t.Parallel()
	d := export(t, randomNetwork(t, 1, tangleRate), 1, 15, "fpga", "clock=3MHz")
	d.make(t, "sim", "iverilog")
	d.edit(t, "spikefit_neuron.v", "assign fires = ", "assign fires = !")
	for _, target := range []string{"sim", "sim-board"} {
		if out, err := d.tool(t, "make", "-s", target); err == nil || !strings.Contains(out, "MISMATCH") {
			t.Errorf("make %s: error %v after:\n%s", target, err, out)
		}
	}
}

func TestBitstream(t *testing.T) {
	testenv.Slow(t)
	t.Parallel()
	d := export(t, testenv.Root(t, "examples", "icebreaker-network.yaml"), 1, 1000, testenv.Root(t, "examples", "icebreaker-chip.yaml"))
	d.lint(t)
	d.make(t, "bitstream", "yosys", "nextpnr-ice40", "icepack")
	built := func(name string) []byte { return simtest.Must(os.ReadFile(filepath.Join(d.dir, "rtl", "build", name))) }

	const up5kBytes = 104090
	if n := len(built("icebreaker.bin")); n != up5kBytes {
		t.Errorf("the bitstream has %d bytes, want %d", n, up5kBytes)
	}
	clocks := regexp.MustCompile(`Max frequency for clock.*`).FindAll(built("nextpnr.log"), -1)
	if len(clocks) == 0 || !strings.Contains(string(clocks[len(clocks)-1]), "PASS at 12.00 MHz") {
		t.Errorf("the clock is not met: %s", clocks)
	}
	for core := range d.img.Cores {
		for _, name := range []string{"states", "ring.ram", "queue.ram", "synapses"} {
			if ram := fmt.Sprintf(`mapping memory \S*cores\[%d\]\S*\.%s\.words via \S*RAM4K`, core, name); !regexp.MustCompile(ram).Match(built("yosys.log")) {
				t.Errorf("core %d: %s is not in block RAM", core, name)
			}
		}
	}
	d.wantSerialPass(t, d.make(t, "sim-netlist", "verilator"))
}

// Yosys builds small memories from logic by choice. Told to use block RAM, it
// fails on any memory whose ports block RAM does not have.
func TestEveryMemoryFitsBlockRAM(t *testing.T) {
	testenv.Slow(t)
	t.Parallel()
	for _, preset := range presets {
		d := export(t, randomNetwork(t, 1, tangleRate), 1, 1, preset, "state.voltage=12,state.current=12,state.coefficient_bits=10")
		if err := os.Remove(filepath.Join(d.dir, "rtl", "spikefit_tb.v")); err != nil {
			t.Fatal(err)
		}
		out, err := d.tool(t, "yosys", "-p", "read_verilog -defer spikefit_*.v; "+
			"synth_ice40 -top spikefit_chip -run :map_ram; "+
			`setattr -set ram_style "block" c:*.words; memory_libmap -lib +/ice40/brams.txt; select -assert-none c:*.words t:$mem_v2 %i`)
		if err != nil {
			t.Fatalf("%s: %v\n%s", preset, err, out[max(0, len(out)-2000):])
		}
		for _, name := range []string{"blocks", "row_index", "synapses", "tables", "params", "poisson"} {
			if !regexp.MustCompile(`mapping memory \S*\.` + name + `\.words via \S*RAM4K`).MatchString(out) {
				t.Errorf("%s: %s is not in block RAM", preset, name)
			}
		}
	}
}
