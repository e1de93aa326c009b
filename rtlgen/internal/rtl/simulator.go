package rtl

import (
	"errors"
	"fmt"
	"os/exec"
	"slices"

	"github.com/spikefit/spikefit/internal/names/field"
)

// The simulators that [Run] can use.
const (
	Verilator = "verilator"
	Icarus    = "icarus"
)

// ErrNoSimulator is in the error of a Run that finds no simulator.
var ErrNoSimulator = errors.New("no Verilog simulator is installed")

const bench = "spikefit_tb"

// A simulator builds the test bench with one command and runs it with another,
// both in the folder of the Verilog.
type simulator struct {
	name       string
	programs   []string // that must be installed
	install    string   // the usual name of their package
	build, run []string // the sources follow build
}

var (
	icarus = simulator{
		name: Icarus, programs: []string{"iverilog", "vvp"}, install: "iverilog",
		build: []string{"iverilog", "-g2005", "-s", bench, "-o", "bench.vvp"},
		run:   []string{"vvp", "-n", "bench.vvp"},
	}
	verilator = simulator{
		name: Verilator, programs: []string{"verilator", "make"}, install: "verilator make g++",
		build: []string{
			"verilator", "--binary", "-j", "0", "-Wno-fatal", "--top-module", bench, "--Mdir", "build", "-o", "bench",
			"-MAKEFLAGS", "OPT_FAST=-O1", "-MAKEFLAGS", "OPT_GLOBAL=-O1",
		},
		run: []string{"build/bench"},
	}
)

func (s simulator) missing() bool {
	return slices.ContainsFunc(s.programs, func(name string) bool {
		_, err := exec.LookPath(name)
		return err != nil
	})
}

// icarusWork is the number of core cycles that Icarus simulates in about the
// time that Verilator takes to build.
const icarusWork = 600_000

// choose returns the named simulator, or else those that are installed, with the
// one that will be done with so many core cycles first.
func choose(name string, work int64) ([]simulator, error) {
	all := []simulator{verilator, icarus}
	if name != "" {
		i := slices.IndexFunc(all, func(s simulator) bool { return s.name == name })
		if i < 0 {
			return nil, fmt.Errorf("%q is not a simulator; use %s or %s", name, Verilator, Icarus)
		} else if all[i].missing() {
			return nil, fmt.Errorf("%s is not installed; on Debian or Ubuntu, run \"apt install %s\"", name, all[i].install)
		}
		return all[i : i+1], nil
	}
	if work < icarusWork {
		slices.Reverse(all)
	}
	if all = slices.DeleteFunc(all, simulator.missing); len(all) == 0 {
		return nil, fmt.Errorf("%w; get Icarus Verilog or Verilator 5, with \"apt install %s\", \"apt install %s\" or \"brew install icarus-verilog\"",
			ErrNoSimulator, icarus.install, verilator.install)
	}
	return all, nil
}

// work estimates the core cycles of a run: each core is clocked for as long as
// the slowest works.
func work(cores int, v *Vectors) (total int64) {
	cycles := field.Of(v.Cycles, field.Cycles)
	for first := 0; first < v.Cycles.Depth; first += cores {
		var longest uint64
		for core := range cores {
			longest = max(longest, v.Cycles.Get(first+core, cycles))
		}
		total += int64(longest) * int64(cores)
	}
	return total
}
