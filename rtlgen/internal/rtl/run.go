package rtl

import (
	"bufio"
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/spikefit/spikefit/hw"
)

// Options adjust Run.
type Options struct {
	// Dir is an export, whose Verilog is then used as it stands, with any
	// files that have been added. With "" the Verilog is that of [Files].
	Dir string

	// Simulator is [Verilator] or [Icarus]. With "" it is the one that is
	// installed, or the one that will finish first.
	Simulator string

	// EveryCycle also simulates the idle cycles before each tick. That takes
	// longer, and changes nothing but [Result.Cycles].
	EveryCycle bool

	Progress func(stage string, fraction float64) // may be nil
}

// A Result describes a run that met the vectors.
type Result struct {
	Simulator string `json:"simulator"`
	Cycles    int64  `json:"cycles"` // of the clock that were simulated
}

// Run simulates the Verilog with img in its memories and the vectors' input. It
// returns a [*Mismatch] unless every spike, state, dropped spike and cycle count
// is as they expect. It works in a temporary folder, and leaves nothing behind.
func Run(ctx context.Context, img *hw.Image, v *Vectors, opts Options) (*Result, error) {
	if v == nil {
		return nil, errors.New("there are no test vectors to run")
	}
	if opts.Progress == nil {
		opts.Progress = func(string, float64) {}
	}
	files, err := verilogOf(img, v, opts.Dir)
	if err != nil {
		return nil, err
	}
	sims, err := choose(opts.Simulator, work(len(img.Cores), v))
	if err != nil {
		return nil, err
	}
	dir, err := os.MkdirTemp("", "spikefit-rtl-")
	if err != nil {
		return nil, err
	}
	defer os.RemoveAll(dir)
	names, err := writeVerilog(dir, files)
	if err != nil {
		return nil, err
	}
	if err := writeMemories(ctx, dir, img, v); err != nil {
		return nil, err
	}

	dir = filepath.Join(dir, folder)
	sim, err := build(ctx, dir, sims, names, opts.Progress)
	if err != nil {
		return nil, err
	}
	verdict, err := simulate(ctx, dir, sim, v.Steps, opts)
	if err != nil {
		return nil, err
	}
	return parseVerdict(verdict, sim.name, img)
}

// verilogOf returns the Verilog in an export, or without one that of Files.
func verilogOf(img *hw.Image, v *Vectors, export string) (map[string][]byte, error) {
	if export == "" {
		return Files(img, v)
	}
	if err := Check(img); err != nil {
		return nil, err
	}
	files, err := readVerilog(export)
	if err != nil {
		return nil, fmt.Errorf("%w; export again", err)
	}
	return files, nil
}

// build returns the first simulator that can build the test bench. One that is
// installed may be too old, or lack a compiler.
func build(ctx context.Context, dir string, sims []simulator, sources []string, progress func(string, float64)) (simulator, error) {
	var first error
	for _, sim := range sims {
		progress("building with "+sim.name, 0)
		out, err := command(ctx, dir, slices.Concat(sim.build, sources)).CombinedOutput()
		if err == nil {
			return sim, nil
		}
		first = cmp.Or(first, toolError(ctx, sim.name+" cannot build the Verilog", err, out))
	}
	return simulator{}, cmp.Or(ctx.Err(), first)
}

// simulate runs the test bench, and returns the line with its verdict.
func simulate(ctx context.Context, dir string, sim simulator, steps int, opts Options) (verdict string, err error) {
	args := slices.Concat(sim.run, []string{"+progress"})
	if opts.EveryCycle {
		args = append(args, "+every_cycle")
	}
	cmd := command(ctx, dir, args)
	stdout, err := cmd.StdoutPipe()
	if err != nil {
		return "", err
	}
	cmd.Stderr = cmd.Stdout
	if err := cmd.Start(); err != nil {
		return "", toolError(ctx, sim.name+" cannot start the test bench", err, nil)
	}
	var other bytes.Buffer
	for lines := bufio.NewScanner(stdout); lines.Scan(); {
		var step int
		if line := lines.Text(); strings.HasPrefix(line, "PASS") || strings.HasPrefix(line, "MISMATCH") {
			verdict = line
		} else if _, err := fmt.Sscanf(line, "step %d", &step); err == nil {
			opts.Progress("simulating with "+sim.name, float64(step)/float64(steps))
		} else if other.Len() < 1<<16 {
			fmt.Fprintln(&other, line)
		}
	}
	_, _ = io.Copy(io.Discard, stdout) // after an overlong line, so that the simulator can end
	if err = cmd.Wait(); err == nil && verdict == "" {
		err = errors.New("it gave no verdict")
	}
	if err != nil {
		return "", toolError(ctx, "the test bench failed in "+sim.name, err, other.Bytes())
	}
	return verdict, nil
}

func command(ctx context.Context, dir string, args []string) *exec.Cmd {
	cmd := exec.CommandContext(ctx, args[0], args[1:]...)
	cmd.Dir = dir
	cmd.WaitDelay = time.Second // a compiler that a killed tool leaves behind holds the pipes open
	return cmd
}

// toolError quotes the start of what a tool printed, from its first error on.
func toolError(ctx context.Context, what string, err error, output []byte) error {
	if ctx.Err() != nil {
		return ctx.Err()
	}
	const most = 10
	lines := strings.Split(strings.TrimSpace(string(output)), "\n")
	first := slices.IndexFunc(lines, func(line string) bool { return strings.Contains(strings.ToLower(line), "error") })
	lines = lines[max(first, 0):]
	return fmt.Errorf("%s: %w\n%s", what, err, strings.Join(lines[:min(len(lines), most)], "\n"))
}
