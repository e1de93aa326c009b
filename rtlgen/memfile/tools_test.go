package memfile_test

import (
	"bytes"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/spikefit/spikefit/internal/testenv"
	"github.com/spikefit/spikefit/rtlgen/memfile"
)

// These tests have programs by other authors read our files, and write files for us.

var toolWidths = []int{1, 3, 10, 18, 36, 72}

const toolDepth = 37

// A bench is a folder in which outside tools run.
type bench struct {
	*testing.T
	dir string
}

func newBench(t *testing.T) bench {
	t.Parallel()
	return bench{t, t.TempDir()}
}

func (b bench) put(name string, data []byte) {
	b.Helper()
	if err := os.WriteFile(filepath.Join(b.dir, name), data, 0o600); err != nil {
		b.Fatal(err)
	}
}

func (b bench) get(name string) []byte {
	b.Helper()
	data, err := os.ReadFile(filepath.Join(b.dir, name))
	if err != nil {
		b.Fatal(err)
	}
	return data
}

// run runs a tool, or a program built in the folder, and returns what it prints.
func (b bench) run(tool string, args ...string) string {
	b.Helper()
	if !strings.HasPrefix(tool, "./") {
		tool = testenv.Tool(b, tool)
	}
	cmd := exec.CommandContext(b.Context(), tool, args...)
	cmd.Dir = b.dir
	out, err := cmd.CombinedOutput()
	if err != nil {
		b.Fatalf("%s: %v\n%s", cmd, err, out)
	}
	return string(out)
}

// A table is a memory that has been written to the file of its name.
type table struct {
	*memory
	name   string
	format memfile.Format
}

// tables writes a memory for each width and format. Headers that no simulator
// reads are dropped.
func (b bench) tables(depth int, formats ...memfile.Format) (all []table) {
	for _, f := range formats {
		for _, width := range toolWidths {
			t := table{randomMemory(width, depth, 7), fmt.Sprintf("%s_%dx%d", f, depth, width), f}
			file := encode(b, f, t.name, t.memory)
			for file[0] == '#' && (f == memfile.Lattice || f == memfile.Gowin) {
				_, file, _ = bytes.Cut(file, []byte("\n"))
			}
			b.put(t.name, file)
			all = append(all, t)
		}
	}
	return all
}

func (m *memory) bits(addr int) string { return fmt.Sprintf("%0*b", m.width, m.value(addr)) }

// checkPrinted checks that a program printed every word in binary, one to a line.
func (b bench) checkPrinted(out string, tables []table) {
	b.Helper()
	for _, t := range tables {
		for addr := range t.words {
			var line string
			if line, out, _ = strings.Cut(out, "\n"); line != t.bits(addr) {
				b.Fatalf("%s, word %d: got %q, want %s", t.name, addr, line, t.bits(addr))
			}
		}
	}
}

// verilog writes a module that loads every list format and then runs body, with
// NAME replaced, for each memory.
func (b bench) verilog(body string) []table {
	tables := b.tables(toolDepth, memfile.Memh, memfile.Memb, memfile.Lattice, memfile.Gowin)
	var declare, load, use strings.Builder
	for _, t := range tables {
		task := "$readmemh"
		if t.format == memfile.Memb {
			task = "$readmemb"
		}
		fmt.Fprintf(&declare, "reg [%d:0] %s [0:%d];\nwire [%[1]d:0] %[2]s_port = %[2]s[i];\n", t.width-1, t.name, toolDepth-1)
		fmt.Fprintf(&load, "%s(%q, %[2]s);\n", task, t.name)
		use.WriteString(strings.ReplaceAll(body, "NAME", t.name))
	}
	b.put("tb.v", fmt.Appendf(nil, "module tb;\ninteger i;\n%sinitial begin\n%s%send\nendmodule\n", &declare, &load, &use))
	return tables
}

var printWords = fmt.Sprintf("for (i = 0; i < %d; i = i + 1) $display(\"%%b\", NAME[i]);\n", toolDepth)

func TestIcarusReads(t *testing.T) {
	b := newBench(t)
	tables := b.verilog(printWords)
	b.run("iverilog", "-o", "tb.vvp", "tb.v")
	b.checkPrinted(b.run("vvp", "-n", "tb.vvp"), tables)
}

func TestVerilatorReads(t *testing.T) {
	testenv.Slow(t) // it compiles C++
	b := newBench(t)
	tables := b.verilog(printWords)
	b.put("main.cpp", []byte("#include \"Vtb.h\"\nint main() { Vtb tb; tb.eval(); }\n"))
	b.run("verilator", "--cc", "--exe", "--build", "--unroll-count", "1", "-MAKEFLAGS", "OPT_FAST=-O0 OPT_GLOBAL=-O0", "tb.v", "main.cpp")
	b.checkPrinted(b.run("./obj_dir/Vtb"), tables)
}

func TestYosysReads(t *testing.T) {
	b := newBench(t)
	tables := b.verilog("")
	b.run("yosys", "-q", "-p", "read_verilog -nomem2reg tb.v; proc; memory_collect; write_json tb.json")
	var design struct {
		Modules map[string]struct {
			Cells map[string]struct{ Parameters map[string]string }
		}
	}
	if err := json.Unmarshal(b.get("tb.json"), &design); err != nil {
		t.Fatal(err)
	}
	for _, table := range tables {
		want := ""
		for addr := range table.words {
			want = table.bits(addr) + want
		}
		if got := design.Modules["tb"].Cells[table.name].Parameters["INIT"]; got != want {
			t.Errorf("%s: got %s, want %s", table.name, got, want)
		}
	}
}

func TestGHDLReads(t *testing.T) {
	b := newBench(t)
	tables := slices.Concat(b.tables(toolDepth, memfile.VHDL), b.tables(1, memfile.VHDL))
	var files []string
	var body strings.Builder
	for _, t := range tables {
		files = append(files, t.name)
		fmt.Fprintf(&body, "for i in 0 to %d loop write(l, to_bitvector(work.%s_pkg.%[2]s_init(i))); writeline(output, l); end loop;\n", t.Depth()-1, t.name)
	}
	b.put("tb.vhd", fmt.Appendf(nil, `library ieee; use ieee.std_logic_1164.all; use std.textio.all;
		entity tb is end; architecture a of tb is begin process variable l : line; begin %s wait; end process; end;`, &body))
	for _, std := range []string{"--std=93", "--std=08"} {
		b.run("ghdl", slices.Concat([]string{"-a", std}, files, []string{"tb.vhd"})...)
		b.checkPrinted(b.run("ghdl", "--elab-run", std, "tb"), tables)
	}
}

func TestGCCReads(t *testing.T) {
	b := newBench(t)
	tables := b.tables(toolDepth, memfile.C)
	var includes, body strings.Builder
	for _, t := range tables {
		bit := "[i] >> b"
		if t.width > 64 {
			bit = "[i][b / 64] >> b % 64"
		}
		fmt.Fprintf(&includes, "#include %q\n", t.name)
		fmt.Fprintf(&body, "for (i = 0; i < %d; i++) { for (b = %d; b >= 0; b--) { putchar('0' + (%s_init%s & 1)); } puts(\"\"); }\n", toolDepth, t.width-1, t.name, bit)
	}
	b.put("main.c", fmt.Appendf(nil, "#include <stdio.h>\n%sint main(void) {\nint i, b;\n%sreturn 0;\n}\n", &includes, &body))
	for compiler, std := range map[string]string{"gcc": "-std=c99", "g++": "-std=c++11"} {
		b.run(compiler, std, "-Wall", "-Wextra", "-pedantic", "-Werror", "-o", "main", "main.c")
		b.checkPrinted(b.run("./main"), tables)
	}
}

// bytes lays the words out in whole bytes, without the package's help.
func (m *memory) bytes(bigEndian bool) (all []byte) {
	for addr := range m.words {
		word := m.value(addr).FillBytes(make([]byte, (m.width+7)/8))
		if !bigEndian {
			slices.Reverse(word)
		}
		all = append(all, word...)
	}
	return all
}

func TestConvertersRead(t *testing.T) {
	for _, tc := range []struct {
		format    memfile.Format
		command   string
		widths    []int
		bigEndian bool
	}{
		{memfile.IntelHex, "srec_cat in -intel -o out -binary", toolWidths, false},
		{memfile.IntelHex, "objcopy -I ihex -O binary in out", toolWidths, false},
		{memfile.SRecord, "srec_cat in -o out -binary", toolWidths, false},
		{memfile.SRecord, "objcopy -I srec -O binary in out", toolWidths, false},
		{memfile.Bin, "objcopy -I binary -O binary in out", toolWidths, false},
		// At other widths these tools cannot read the format.
		{memfile.MIF, "srec_cat in -mif -o out -binary", []int{1, 3, 10, 18, 36}, false},
		{memfile.IntelHexWords, "srec_cat in -intel -o out -binary", []int{1, 3}, true},
		{memfile.IntelHexWords, "objcopy -I ihex -O binary in out", []int{1, 3}, true},
		{memfile.Memh, "srec_cat in -vmem -o out -binary", []int{8, 16, 32}, true},
	} {
		command := strings.Fields(tc.command)
		t.Run(command[0]+"/"+string(tc.format), func(t *testing.T) {
			b := newBench(t)
			for i, width := range tc.widths {
				depth := toolDepth
				if i == 1 {
					depth = 70_000 // past 16-bit addresses
				}
				m := randomMemory(width, depth, 7)
				b.put("in", encode(t, tc.format, "m", m))
				b.run(command[0], command[1:]...)
				if !bytes.Equal(b.get("out"), m.bytes(tc.bigEndian)) {
					t.Errorf("%d words of %d bits came back changed", depth, width)
				}
			}
		})
	}
}

func TestReadWhatConvertersWrite(t *testing.T) {
	for _, tc := range []struct {
		format       memfile.Format
		command      string
		width, depth int
		bigEndian    bool
	}{
		{memfile.Memh, "srec_cat in -binary -o out -vmem 16", 16, 300, true},
		{memfile.Memh, "objcopy -I binary -O verilog in out", 8, 300, true},
		{memfile.MIF, "srec_cat in -binary -o out -mif 16", 16, 300, true},
		{memfile.COE, "srec_cat in -binary -o out -coe 16", 16, 10, true}, // it fails on longer files
		{memfile.Lattice, "srec_cat in -binary -o out -mem 16", 16, 300, true},
		{memfile.VHDL, "srec_cat in -binary -o out -vhdl 2", 16, 300, true},
		{memfile.C, "srec_cat in -binary -o out -c-array rom", 8, 300, true},
		{memfile.IntelHex, "srec_cat in -binary -o out -intel", 72, 8000, false},
		{memfile.IntelHex, "objcopy -I binary -O ihex in out", 18, 25_000, false},
		{memfile.SRecord, "srec_cat in -binary -o out -motorola", 72, 8000, false},
		{memfile.SRecord, "objcopy -I binary -O srec in out", 18, 25_000, false},
	} {
		command := strings.Fields(tc.command)
		t.Run(command[0]+"/"+string(tc.format), func(t *testing.T) {
			b, m := newBench(t), randomMemory(tc.width, tc.depth, 7)
			b.put("in", m.bytes(tc.bigEndian))
			b.run(command[0], command[1:]...)
			checkReads(t, tc.format, bytes.NewReader(b.get("out")), m)
		})
	}
}
