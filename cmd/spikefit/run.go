package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/spikefit/spikefit/cmd/internal/report"
	"github.com/spikefit/spikefit/internal/config"
	"github.com/spikefit/spikefit/internal/outdir"
	"github.com/spikefit/spikefit/network"
	"github.com/spikefit/spikefit/validate"
)

type runCommand struct {
	*app
	design   designFlags
	times    timeFlags
	noSpikes bool
	voltage  []string
	cycles   bool
	out      string
}

func newRunCommand(a *app) *cobra.Command {
	c := &runCommand{app: a}
	cmd := &cobra.Command{
		Use:   "run NETWORK",
		Short: "Simulate a network once, and write its spikes",
		Long: `Run simulates a network on a chip or, if none is named, on the float64 golden model. It prints the
firing rates and writes run.json and spikes.csv. Times count from the start of the transient, whose
spikes and voltages are left out.`,
		Example: `  spikefit run microcircuit --scale 0.1 --duration 1s
  spikefit run network.yaml --chip fpga --voltage E:0,E:80 --cycles --out results`,
		Args: arguments("NETWORK"),
		RunE: func(cmd *cobra.Command, args []string) error { return c.run(cmd.Context(), args[0]) },
	}
	c.design.add(cmd, "")
	c.times.add(cmd)
	flags := cmd.Flags()
	flags.BoolVar(&c.noSpikes, "no-spikes", false, "do not write spikes.csv")
	flags.StringSliceVar(&c.voltage, "voltage", nil, "write voltage.csv for `NEURONS`, such as E:0,E:80 or I:0-9")
	flags.BoolVar(&c.cycles, "cycles", false, "write cycles.csv, the cycles of each core in each step")
	outFlag(cmd, &c.out, runJSON)
	return cmd
}

func (c *runCommand) run(ctx context.Context, name string) error {
	if c.cycles && c.design.chip == "" {
		return errors.New("--cycles needs a chip, since the golden model has no clock; add --chip")
	}
	d, err := c.design.load(ctx, c.app, name)
	if err != nil {
		return err
	}
	if err := c.times.apply(c.app, d.net); err != nil {
		return err
	}
	dir, err := outdir.Create(c.out, "run", d.inputs...)
	if err != nil {
		return err
	}
	defer dir.Discard()
	if err := dir.Check(runJSON); err != nil {
		return err
	}
	rec := newRecorder(dir, d.net)
	defer rec.close()
	doc, err := c.simulate(ctx, d, rec)
	if err := cmp.Or(rec.close(), err); err != nil {
		dir.Discard()
		return c.misfit(d, c.out, runJSON, err)
	}
	if err := c.commit(dir, file{runJSON, outdir.JSON(doc)}); err != nil {
		return err
	}
	err = c.present(doc, fact{"Files", strings.Join(append(rec.names(), runJSON), ", ") + " in " + dir.Path("")})
	c.warnBriefly(doc.Warnings, dir.Path(runJSON))
	return err
}

func (c *runCommand) simulate(ctx context.Context, d *design, rec *recorder) (*report.Run, error) {
	p := c.progress()
	defer p.done()
	opts := validate.RunOptions{Seed: c.design.seed, Threads: c.threads, Progress: p.update}
	var err error
	if opts.Probes, err = parseProbes(d.net, c.voltage); err != nil {
		return nil, err
	}
	if !c.noSpikes {
		opts.OnSpike = rec.spikes()
	}
	if len(opts.Probes) > 0 {
		opts.OnVoltage = rec.voltages(opts.Probes)
	}
	if c.cycles {
		opts.OnCycles = rec.cycles()
	}
	if rec.err != nil {
		return nil, rec.err
	}
	result, err := validate.Run(ctx, d.net, d.chip, opts)
	if err != nil {
		return nil, err
	}
	doc := &report.Run{Subject: c.subject(d), RunResult: result}
	if d.chip != nil {
		doc.Fitness = report.NewFitness(result, result.TimingCure(d.chip))
	}
	return doc, nil
}

// maxProbes keeps a mistyped range from filling the memory.
const maxProbes = 1 << 20

// parseProbes reads neurons written as "E:80" or "E:0-9".
func parseProbes(net *network.Network, items []string) ([]validate.Probe, error) {
	var names []string
	for _, p := range net.Populations {
		names = append(names, p.Name)
	}
	var probes []validate.Probe
	for _, item := range items {
		parts := probeSyntax.FindStringSubmatch(strings.TrimSpace(item))
		if parts == nil {
			return nil, fmt.Errorf("--voltage: %q is not POPULATION:NEURON; write, for example, %s:0", item, names[0])
		}
		pop := slices.Index(names, parts[1])
		if pop < 0 {
			return nil, fmt.Errorf("--voltage: no population is called %q; %s", parts[1], config.Hint(parts[1], names))
		}
		// The syntax admits only numbers that fit.
		first, _ := strconv.Atoi(parts[2])
		last, _ := strconv.Atoi(cmp.Or(parts[3], parts[2]))
		if last < first || len(probes)+last-first >= maxProbes {
			return nil, fmt.Errorf("--voltage: %s must be a rising range, within %d neurons in all", item, maxProbes)
		}
		for neuron := first; neuron <= last; neuron++ {
			probes = append(probes, validate.Probe{Population: pop, Neuron: neuron})
		}
	}
	return probes, nil
}

var probeSyntax = regexp.MustCompile(`^(.+):(\d{1,9})(?:-(\d{1,9}))?$`)
