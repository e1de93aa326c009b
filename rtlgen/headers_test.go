package rtlgen

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/spikefit/spikefit/internal/testenv"
	"github.com/spikefit/spikefit/network/simtest"
	"github.com/spikefit/spikefit/neuron"
)

// keywords is a model whose names are those of C, Verilog and VHDL.
const keywords = `
version: 1
description: "*/ #error"
parameters: [{name: module, default: 0.5}, {name: i_e, unit: pA}]
inputs: [{name: due, unit: pA}]
state: [int, reg, %[1]s]
step: [int = int*module + due, reg = int, %[1]s = reg]
`

// VHDL has no such identifiers, so neither a header nor a manifest could hold them.
func TestNoModelHasStrayUnderscores(t *testing.T) {
	for _, name := range []string{"a__b", "a_"} {
		_, err := neuron.Parse("keywords.yaml", fmt.Appendf(nil, keywords, name))
		wantError(t, err, "single underscores")
	}
}

// Each program prints a few constants. The names from the user try to end
// comments and statements, and differ only in case.
func TestHeadersCompileAndHoldTheLayout(t *testing.T) {
	net := mixed()
	net.Name = "*/ #error\n`error -- $(x)"
	net.Populations[1].Name, net.Populations[2].Name = `*/ end; "../x`, "e"
	net.Populations[2].Model = simtest.Must(neuron.Parse("keywords.yaml", fmt.Appendf(nil, keywords, "signal")))
	d := export(t, net)
	for path := range d.Manifest.Sources {
		if text := string(simtest.Must(os.ReadFile(filepath.Join(d.dir, path)))); strings.Contains(text, "#error") || strings.Contains(text, "../x") {
			t.Errorf("%s holds a user's name as it was typed", path)
		}
	}
	state := d.Manifest.entry("core0001_state")
	names := strings.Fields("SF_CORES SF_POP0_E_SIZE SF_POP2_E_FIRST SF_CORE0001_STATE_DEPTH SF_CORE0001_STATE_WIDTH " +
		"SF_CORE0000_STATE_CURRENT_EX_LSB SF_CORE0000_STATE_VOLTAGE_FRAC SF_CORE0001_STATE_INT_SIGNED SF_VECTOR_STEPS")
	want := fmt.Sprintf("2 10 12 3 %d 32 15 1 200", state.Width)
	for _, tc := range []struct {
		file, program, print string
		commands             []string
	}{
		{
			"main.c", "#include <stdio.h>\n#include \"layout.h\"\nint main(void) { %s return 0; }\n", `printf("%%d\n", %s);`,
			[]string{"gcc -std=c99 -Wall -Wextra -pedantic -Werror -o main main.c", "./main"},
		},
		{
			"tb.v", "module tb;\n`include \"layout.vh\"\ninitial begin %s end\nendmodule\n", `$display("%%0d", %s);`,
			[]string{"verilator --lint-only -Wall tb.v", "iverilog -o tb.vvp tb.v", "vvp -n tb.vvp"},
		},
		{
			"tb.vhd", `use std.textio.all; use work.spikefit_layout.all; entity tb is end;
				architecture a of tb is begin process variable l : line; begin %s wait; end process; end;`, "write(l, %s); writeline(output, l);",
			[]string{"ghdl -a --std=93 layout.vhd tb.vhd", "ghdl --elab-run --std=93 tb"},
		},
	} {
		t.Run(tc.file, func(t *testing.T) {
			var body strings.Builder
			for _, name := range names {
				fmt.Fprintf(&body, tc.print, name)
			}
			simtest.Must(0, os.WriteFile(filepath.Join(d.dir, tc.file), fmt.Appendf(nil, tc.program, &body), 0o600))
			var out string
			for _, command := range tc.commands {
				out = runTool(t, d.dir, strings.Fields(command))
			}
			if got := strings.Join(strings.Fields(out), " "); got != want {
				t.Errorf("got %s, want %s", got, want)
			}
		})
	}
}

func runTool(t *testing.T, dir string, args []string) string {
	t.Helper()
	if !strings.HasPrefix(args[0], "./") {
		args[0] = testenv.Tool(t, args[0])
	}
	cmd := exec.CommandContext(t.Context(), args[0], args[1:]...)
	cmd.Dir = dir
	out, err := cmd.CombinedOutput()
	if err != nil {
		t.Fatalf("%s: %v\n%s", cmd, err, out)
	}
	return string(out)
}
