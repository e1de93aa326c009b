package main

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"github.com/spikefit/spikefit/cmd/internal/report"
	"github.com/spikefit/spikefit/hw"
	"github.com/spikefit/spikefit/internal/outdir"
	"github.com/spikefit/spikefit/network"
	"github.com/spikefit/spikefit/validate"
	"github.com/spikefit/spikefit/validate/theory"
)

// What "compare" does when it is given no network.
const (
	demoNetwork = "microcircuit"
	demoScale   = "0.1"
	defaultChip = "fpga"
)

type compareCommand struct {
	*app
	verdictFlags
	recording recordingFlags
	explain   bool
	strict    bool
	noTheory  bool
	out       string
}

func newCompareCommand(a *app) *cobra.Command {
	c := &compareCommand{app: a}
	cmd := &cobra.Command{
		Use:   "compare [NETWORK]",
		Short: "Judge a chip against the golden model",
		Long: `Compare runs a network on a chip and on the float64 golden model, and says whether the chip keeps
its activity. It prints the verdict, how much each population has changed, what to do next, and the
chip's memory, timing and losses. It writes report.html and report.json.

The verdict asks whether the chip is further from the golden model than another seed could be. With
--within it asks whether every change is shown to be that small. A design is sound if it fits, and
no spike was dropped or late and no core overran; the headline says if it is not.

Without NETWORK it compares the microcircuit at scale 0.1. A named network runs at full scale.
Golden runs are kept in $SPIKEFIT_CACHE, or else your cache folder, so a second chip costs one run.

Exit codes: 0 pass; 1 fail, cannot run, or with --strict not sound; 2 bad input; 3 inconclusive.`,
		Example: `  spikefit compare
  spikefit compare network.yaml --set state.voltage=12 --within 2% --strict
  spikefit compare network.yaml --chip spinnaker1 --set slowdown=20 --explain
  spikefit compare network.yaml --recording spikes-*.dat`,
		RunE: c.run,
	}
	c.add(cmd)
	cmd.Flags().BoolVar(&c.explain, "explain", false, "run each of the chip's limits alone, and try cures for a failure")
	strictFlag(cmd, &c.strict)
	cmd.Flags().BoolVar(&c.noTheory, "no-theory", false, "leave the mean-field error matrix out of the report")
	outFlag(cmd, &c.out, reportJSON)
	c.recording.add(cmd)
	return cmd
}

func (c *compareCommand) run(cmd *cobra.Command, args []string) error {
	args, err := c.recording.take(cmd, args)
	if err != nil {
		return err
	}
	if err := arguments("[NETWORK]")(cmd, args); err != nil {
		return err
	}
	if len(c.recording.files) > 0 {
		c.chip = ""
	} else if c.chip == "" {
		return errNoChip
	}
	if len(args) == 0 {
		if args = []string{demoNetwork}; !cmd.Flags().Changed("scale") {
			must(cmd.Flags().Set("scale", demoScale)) // as if given, so that suggested commands keep it
		}
	}
	d, opts, err := c.load(cmd.Context(), c.app, args[0])
	if err != nil {
		return err
	}
	dir, err := outdir.Create(c.out, "compare", slices.Concat(d.inputs, c.recording.files)...)
	if err != nil {
		return err
	}
	defer dir.Discard()
	if err := dir.Check(reportJSON, reportHTML); err != nil {
		return err
	}
	doc, err := c.compare(cmd.Context(), d, opts)
	if err != nil {
		dir.Discard()
		return c.misfit(d, c.out, reportJSON, err)
	}
	if err := c.commit(dir, file{reportJSON, outdir.JSON(doc)}, file{reportHTML, doc.WriteHTML}); err != nil {
		return err
	}
	err = c.present(doc, fact{"Report", dir.Path(reportHTML)})
	c.warnBriefly(doc.AllWarnings(), dir.Path(reportHTML))
	return cmp.Or(err, statusOf(doc.Verdict, c.strict && !doc.Sound))
}

func (c *compareCommand) compare(ctx context.Context, d *design, opts validate.Options) (*report.Comparison, error) {
	doc := &report.Comparison{Subject: c.subject(d), Recording: c.recording.files}
	p := c.progress()
	defer p.done()
	opts.Progress = p.update

	// The theory needs the golden rates before the chip's image passes by.
	var rates []theory.Rate
	var theoryErr error
	opts.OnImage = func(img *hw.Image) {
		if rates != nil && doc.Result == nil { // later images are those of --explain
			doc.Theory, theoryErr = predict(ctx, d.net, opts, rates, img)
		}
	}
	b, err := validate.NewBaseline(d.net, opts)
	if err != nil {
		return nil, err
	}
	if d.chip == nil {
		doc.Result, err = c.recording.compare(ctx, d.net, b)
		return doc, err
	}
	share := 1.0 // of the time that is not spent explaining
	if c.explain {
		share = 0.4
	}
	if c.noTheory = c.noTheory || theory.Covers(d.net) != nil; !c.noTheory {
		if err := checkFit(ctx, d, opts); err != nil {
			return nil, err
		}
		p.phase("first golden seed", share/float64(opts.Seeds+2))
		rates, theoryErr = b.Rates(ctx)
	}
	p.phase("", share)
	if doc.Result, err = b.Compare(ctx, d.chip); err != nil {
		return nil, err
	}
	doc.Warnings = append(exportRefusal(doc.Result.Chip.Misfits), doc.Warnings...)
	if theoryErr != nil {
		doc.Warnings = append(doc.Warnings, fmt.Sprint("the report has no error matrix: ", theoryErr))
	}
	return doc, c.advise(ctx, d, b, doc, p)
}

// quickRun is the number of synapses up to which a cure is tried unasked.
const quickRun = 5e7

// advise finds what would make the design sound and, with --explain, why it fails.
func (c *compareCommand) advise(ctx context.Context, d *design, b *validate.Baseline, doc *report.Comparison, p *progress) (err error) {
	run := doc.Result.Chip
	cure := run.TimingCure(d.chip)
	if c.explain || run.Synapses <= quickRun {
		p.phase("", 0.2)
		if cure, err = b.CureTiming(ctx, d.chip, run); err != nil {
			return err
		}
	}
	if doc.Fitness = report.NewFitness(run, cure); !c.explain {
		return nil
	}
	p.phase("", 0.5)
	if doc.Causes, err = b.Explain(ctx, d.chip); err != nil || doc.Verdict != validate.Fail {
		return err
	}
	p.phase("", 1)
	doc.Diagnosis, err = b.Diagnose(ctx, d.chip, doc.Causes, cure)
	return err
}

func strictFlag(cmd *cobra.Command, dst *bool) {
	cmd.Flags().BoolVar(dst, "strict", false, "exit with 1 unless the design is also sound")
}

// checkFit returns the [hw.FitError] of a design that cannot run. It draws the
// synapses only where the estimate leaves a doubt.
func checkFit(ctx context.Context, d *design, opts validate.Options) error {
	if img, err := hw.Estimate(ctx, d.net, d.chip); err == nil && len(img.Misfits) == 0 {
		return nil
	}
	inst, err := d.net.Instance(opts.Seed)
	if err == nil {
		_, err = hw.Plan(ctx, inst, d.chip, hw.Options{Threads: opts.Threads})
	}
	return err
}

// exportRefusal returns a warning if an image runs only with clipped values.
func exportRefusal(misfits []hw.FitError) []string {
	if len(misfits) == 0 {
		return nil
	}
	return []string{fmt.Sprint("this design ran with clipped values, and export will refuse it, since ", &misfits[0])}
}

func predict(ctx context.Context, net *network.Network, opts validate.Options, rates []theory.Rate, img *hw.Image) (*theory.Result, error) {
	inst, err := net.Instance(opts.Seed)
	if err != nil {
		return nil, err
	}
	return theory.Predict(ctx, inst, rates, img, opts.Threads)
}
