package main

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/spikefit/spikefit/internal/sim/kernel"
)

// A contender is a program that builds and simulates the microcircuit once.
type contender struct {
	name, kernels string
	once          bool // too slow to repeat
	env           []string
	command       func(threads int, out string) []string
	parse         func(stdout []byte) (result, error)
}

// A result is what one process took and gave.
type result struct {
	build, perSecond float64   // wall seconds; the second for each model second
	peak             float64   // resident bytes, 0 if unknown
	rates            []float64 // Hz, by population
}

var errAbsent = errors.New("left out")

// chipFlags are the arguments of spikefit run for each of our contenders.
var chipFlags = map[string][]string{
	"golden":     nil,
	"fpga":       {"--chip", "fpga"},
	"spinnaker1": {"--chip", "spinnaker1", "--set", "slowdown=200"},
}

// prepare builds a contender in dir, and returns its variants.
func prepare(ctx context.Context, name string, o *options, dir string) ([]contender, error) {
	if _, ours := chipFlags[name]; ours {
		return prepareSpikefit(ctx, name, o, dir)
	}
	switch name {
	case "c":
		return prepareLoop(ctx, o, dir)
	case "nest":
		return prepareNEST(ctx, o)
	}
	return nil, fmt.Errorf("no contender is called %q; choose from golden, fpga, spinnaker1, c and nest", name)
}

func prepareSpikefit(ctx context.Context, name string, o *options, dir string) ([]contender, error) {
	binary := filepath.Join(dir, "spikefit.exe")
	if out, err := exec.CommandContext(ctx, "go", "build", "-o", binary, "./cmd/spikefit").CombinedOutput(); err != nil {
		return nil, fmt.Errorf("building spikefit, which needs the module's root as the working folder: %w\n%s", err, out)
	}
	command := func(threads int, out string) []string {
		return append([]string{
			binary, "run", "microcircuit", "--json", "--quiet", "--no-spikes", "--out", out, "--threads", strconv.Itoa(threads),
			"--scale", fmt.Sprint(o.scale), "--transient", "1s", "--duration", fmt.Sprint(o.duration.Seconds(), "s"),
		}, chipFlags[name]...)
	}
	var variants []contender
	for _, level := range o.kernels {
		if level == "" {
			level = kernel.Active().String()
		}
		if !slices.ContainsFunc(kernel.Levels(), func(l kernel.Level) bool { return l.String() == level }) {
			return nil, fmt.Errorf("this CPU has no kernels called %q; choose from %v", level, kernel.Levels())
		}
		variants = append(variants, contender{name: name, kernels: level, env: []string{"SPIKEFIT_KERNELS=" + level}, command: command, parse: parseJSON})
	}
	return variants, nil
}

func prepareLoop(ctx context.Context, o *options, dir string) ([]contender, error) {
	if _, err := os.Stat(o.loop); err != nil {
		return nil, fmt.Errorf("%w: %w", errAbsent, err)
	}
	if o.scale != 1 || !slices.Contains(kernel.Levels(), kernel.AVX512) {
		return nil, fmt.Errorf("%w: it runs only at full scale, and needs AVX-512", errAbsent)
	}
	binary := filepath.Join(dir, "loop.exe")
	if out, err := exec.CommandContext(ctx, "gcc", "-O3", "-march=native", "-fopenmp", o.loop, "-o", binary, "-lm").CombinedOutput(); err != nil {
		return nil, fmt.Errorf("%w: gcc: %w\n%s", errAbsent, err, out)
	}
	return []contender{{name: "c", parse: parseLoop, command: func(_ int, out string) []string {
		return []string{binary, "1", "total", fmt.Sprint(o.duration.Seconds()), "0", "0", out}
	}}}, nil
}

func prepareNEST(ctx context.Context, o *options) ([]contender, error) {
	if err := exec.CommandContext(ctx, o.python, "-c", "import nest; nest.ResetKernel").Run(); err != nil {
		return nil, fmt.Errorf("%w: %s cannot import nest; install nest-simulator, or give -python", errAbsent, o.python)
	}
	return []contender{{name: "nest", once: true, env: []string{"PYNEST_QUIET=1"}, parse: parseJSON, command: func(threads int, _ string) []string {
		return []string{
			o.python, filepath.Join("bench", "nest_microcircuit.py"), "--threads", strconv.Itoa(threads),
			"--scale", fmt.Sprint(o.scale), "--seconds", fmt.Sprint(o.duration.Seconds()),
		}
	}}}, nil
}

// runOnce runs the contender in a process of its own, so that its peak memory is its own.
func (c *contender) runOnce(ctx context.Context, threads int, dir string) (result, error) {
	out, err := os.MkdirTemp(dir, "run")
	if err != nil {
		return result{}, err
	}
	args := c.command(threads, filepath.Join(out, "out"))
	cmd := exec.CommandContext(ctx, args[0], args[1:]...)
	cmd.Env = slices.Concat(os.Environ(), c.env, []string{"OMP_NUM_THREADS=" + strconv.Itoa(threads)})
	var stderr bytes.Buffer
	cmd.Stderr = &stderr
	stdout, err := cmd.Output()
	if err != nil {
		return result{}, fmt.Errorf("%w\n%s", err, &stderr)
	}
	r, err := c.parse(stdout)
	r.peak = peakMemory(cmd.ProcessState)
	return r, err
}

// parseJSON reads the output of spikefit run --json, which the NEST script imitates.
func parseJSON(stdout []byte) (result, error) {
	var run struct {
		Build       float64 `json:"build_seconds"`
		Simulate    float64 `json:"simulate_seconds"`
		Model       float64 `json:"model_seconds"`
		Populations []struct {
			Rate float64 `json:"rate_hz"`
		} `json:"populations"`
	}
	start := max(0, bytes.IndexByte(stdout, '{')) // NEST prints its notices first
	if err := json.Unmarshal(stdout[start:], &run); err != nil || run.Model == 0 {
		return result{}, fmt.Errorf("unexpected output %q", stdout)
	}
	r := result{build: run.Build, perSecond: run.Simulate / run.Model}
	for _, p := range run.Populations {
		r.rates = append(r.rates, p.Rate)
	}
	return r, nil
}

func parseLoop(stdout []byte) (r result, err error) {
	times, rates, _ := strings.Cut(string(stdout), "rates")
	if _, err := fmt.Sscanf(times, "build %f s, %f wall", &r.build, &r.perSecond); err != nil {
		return r, fmt.Errorf("unexpected output %q", stdout)
	}
	for word := range strings.FieldsSeq(rates) {
		rate, err := strconv.ParseFloat(word, 64)
		if err != nil {
			return r, err
		}
		r.rates = append(r.rates, rate)
	}
	return r, nil
}
