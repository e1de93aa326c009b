package main

import (
	"context"
	"errors"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/spikefit/spikefit/cmd/internal/report"
	"github.com/spikefit/spikefit/hw"
	"github.com/spikefit/spikefit/internal/unit"
	"github.com/spikefit/spikefit/network"
	"github.com/spikefit/spikefit/validate"
)

// designFlags choose a network's size and instance, and a chip.
type designFlags struct {
	chip  string
	set   []string
	scale float64
	seed  uint64
}

// A design is a network and the chip to put it on.
type design struct {
	name   string // of the network, as it was given
	net    *network.Network
	chip   *hw.Chip // nil if none was named
	inputs []string // the files that were read
}

// add adds --chip, --set, --scale and --seed. An empty defaultChip means none.
func (f *designFlags) add(cmd *cobra.Command, defaultChip string) {
	flags := cmd.Flags()
	flags.StringVarP(&f.chip, "chip", "c", defaultChip, "the `CHIP`: a preset's name or a file")
	flags.StringArrayVar(&f.set, "set", nil, "override a key of the chip with `KEY=VALUE`; repeatable")
	flags.Float64Var(&f.scale, "scale", 1, "multiply neurons and in-degrees by `FACTOR`")
	flags.Uint64Var(&f.seed, "seed", 1, "the seed `N` that fixes synapses, initial voltages and input")
	cmd.ValidArgsFunction = namesOrFiles(network.Builtins())
	must(cmd.RegisterFlagCompletionFunc("chip", namesOrFiles(hw.Presets())))
}

// namesOrFiles completes built-in names, and files where none matches.
func namesOrFiles(names []string) cobra.CompletionFunc {
	return cobra.FixedCompletions(names, cobra.ShellCompDirectiveDefault)
}

// load reads the chip, and the network with that name or path.
func (f *designFlags) load(ctx context.Context, a *app, name string) (*design, error) {
	d := design{name: name}
	var err error
	if f.chip == "" && len(f.set) > 0 {
		return nil, errors.New("--set changes a chip, and none is named; add --chip")
	}
	if f.chip != "" {
		if d.chip, err = hw.Load(f.chip, f.set...); err != nil {
			return nil, err
		}
		if d.inputs, err = hw.Files(f.chip); err != nil {
			return nil, err
		}
	}
	if d.net, err = network.LoadContext(ctx, name); err != nil {
		return nil, err
	}
	a.warn(d.net.Warnings...)
	d.inputs = slices.Concat(d.inputs, d.net.Files)
	if f.scale != 1 {
		if d.net, err = d.net.Scaled(f.scale); err != nil {
			return nil, fmt.Errorf("--scale: %w", err)
		}
		a.notef("%s", report.ScaleNote(f.scale))
	}
	return &d, nil
}

// timeFlags override the times that a network file gives.
type timeFlags struct{ duration, transient modelTime }

// add adds --duration and --transient.
func (f *timeFlags) add(cmd *cobra.Command) {
	cmd.Flags().Var(&f.duration, "duration", "time to observe after the transient, such as 10s (default: the network's)")
	cmd.Flags().Var(&f.transient, "transient", "time to discard at the start (default: the network's)")
}

// apply sets the network's times.
func (f *timeFlags) apply(a *app, net *network.Network) error {
	if f.duration.set {
		net.Duration = f.duration.ms
	}
	if f.transient.set {
		net.Transient = f.transient.ms
	}
	if err := net.Validate(); err != nil {
		return err
	}
	a.warn(net.UnusedInput()...)
	return nil
}

// outFlag adds --out, the folder for a command's files, of which one holds its result.
func outFlag(cmd *cobra.Command, dst *string, result string) {
	cmd.Flags().StringVarP(dst, "out", "o", filepath.Join("spikefit-out", cmd.Name()), "write files to the folder `DIR`")
	must(cmd.MarkFlagDirname("out"))
	must(cmd.Flags().SetAnnotation("out", resultNote, []string{result}))
}

// A modelTime is a flag that holds a span of model time.
type modelTime struct {
	ms  float64
	set bool
}

func (t *modelTime) Type() string { return "TIME" }

func (t *modelTime) String() string {
	if !t.set {
		return ""
	}
	if t.ms >= 1000 && math.Mod(t.ms, 100) == 0 {
		return strconv.FormatFloat(t.ms/1000, 'g', -1, 64) + "s"
	}
	return strconv.FormatFloat(t.ms, 'g', -1, 64) + "ms"
}

// Set takes a bare number as ms, as a network file does.
func (t *modelTime) Set(s string) error {
	ms, err := unit.Parse(s, "ms")
	if err != nil || ms < 0 {
		return errors.New("give a time such as 500ms, 10s or 15min")
	}
	*t = modelTime{ms, true}
	return nil
}

// A percentage is a flag that holds a positive number of percent, or 0 if it is not given.
type percentage float64

func (p *percentage) Type() string { return "PERCENT" }

func (p *percentage) String() string {
	if *p == 0 {
		return ""
	}
	return strconv.FormatFloat(float64(*p), 'g', -1, 64) + "%"
}

// Set demands the sign, since a bare 0.05 could mean 5% as well as 0.05%.
func (p *percentage) Set(s string) error {
	number, hasSign := strings.CutSuffix(strings.TrimSpace(s), "%")
	x, err := strconv.ParseFloat(strings.TrimSpace(number), 64)
	if !hasSign || err != nil || !(x > 0) || math.IsInf(x, 0) {
		return errors.New("give a positive percentage with its sign, such as 2%")
	}
	*p = percentage(x)
	return nil
}

// must stops on a mistake in the definition of a command.
func must(err error) {
	if err != nil {
		panic(err)
	}
}

// verdictFlags say what to compare and how.
type verdictFlags struct {
	designFlags
	times     timeFlags
	seeds     int
	tolerance modelTime
	within    percentage
}

func (f *verdictFlags) add(cmd *cobra.Command) {
	f.designFlags.add(cmd, defaultChip)
	cmd.Flags().Var(&f.within, "within", "pass only if every change is shown to be within this, such as 2%")
	cmd.Flags().IntVar(&f.seeds, "seeds", validate.DefaultSeeds, "measure the seed noise on `N` golden runs")
	f.times.add(cmd)
	cmd.Flags().Var(&f.tolerance, "tolerance", "how far a spike may move if nothing in the network is random (default: one step)")
}

func (f *verdictFlags) load(ctx context.Context, a *app, name string) (*design, validate.Options, error) {
	opts := validate.Options{Seed: f.seed, Seeds: f.seeds, Threads: a.threads, Store: validate.DefaultStore(), WithinPercent: float64(f.within)}
	if f.seeds < 1 {
		return nil, opts, fmt.Errorf("--seeds is %d; give at least 1, or leave it out for %d", f.seeds, validate.DefaultSeeds)
	}
	d, err := f.designFlags.load(ctx, a, name)
	if err != nil {
		return nil, opts, err
	}
	if f.tolerance.set {
		// Zero would mean the default, and anything under a step means the same step.
		opts.ToleranceMs = max(f.tolerance.ms, d.net.Step/1000)
	}
	return d, opts, f.times.apply(a, d.net)
}

var errNoChip = errors.New("--chip is empty; give a preset's name or a file")
