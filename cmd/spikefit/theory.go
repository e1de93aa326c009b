package main

import (
	"context"
	"fmt"
	"io"
	"math"

	"github.com/spf13/cobra"

	"github.com/spikefit/spikefit/cmd/internal/report"
	"github.com/spikefit/spikefit/hw"
	"github.com/spikefit/spikefit/internal/outdir"
	"github.com/spikefit/spikefit/internal/prose"
	"github.com/spikefit/spikefit/validate"
	"github.com/spikefit/spikefit/validate/theory"
)

// theoryResult is the output of theory.
type theoryResult struct {
	Version     int      `json:"version"`
	Network     string   `json:"network"`
	Scale       float64  `json:"scale"`
	Seed        uint64   `json:"seed"`
	DurationMs  float64  `json:"duration_ms"`
	TransientMs float64  `json:"transient_ms"`
	Design      *hw.Chip `json:"design"`
	*theory.Result
}

func newTheoryCommand(a *app) *cobra.Command {
	var flags designFlags
	var times timeFlags
	cmd := &cobra.Command{
		Use:   "theory NETWORK",
		Short: "Predict the error of coarse weights by mean-field theory",
		Long: `Predict the error of coarse weights by mean-field theory.

One golden run, which is stored for reuse, gives the firing rates. The errors are those of one value
for each projection, and of the weights as the chip stores them. Without --chip they are stored in
moment tables of two bins, which --set can change.`,
		Example: `  spikefit theory microcircuit-indegree --scale 0.1
  spikefit theory network.yaml --set weights.table=naive --set weights.bins=4
  spikefit theory network.yaml --chip spinnaker1`,
		Args: arguments("NETWORK"),
		RunE: func(cmd *cobra.Command, args []string) error {
			if flags.chip == "" {
				flags.chip, flags.set = "ideal", append([]string{"weights.table=moment", "weights.bits=1"}, flags.set...)
			}
			d, err := flags.load(cmd.Context(), a, args[0])
			if err != nil {
				return err
			}
			if err := times.apply(a, d.net); err != nil {
				return err
			}
			r := theoryResult{1, args[0], flags.scale, flags.seed, d.net.Duration, d.net.Transient, d.chip, nil}
			if r.Result, err = predictErrors(cmd.Context(), a, d, flags.seed); err != nil {
				return err
			}
			return a.result(r, r.print)
		},
	}
	flags.add(cmd, "")
	times.add(cmd)
	return cmd
}

func predictErrors(ctx context.Context, a *app, d *design, seed uint64) (*theory.Result, error) {
	if err := theory.Covers(d.net); err != nil {
		return nil, err
	}
	const runShare = 0.7 // of the time
	p := a.progress()
	defer p.done()
	baseline, err := validate.NewBaseline(d.net, validate.Options{
		Seed: seed, Threads: a.threads, Store: validate.DefaultStore(),
		Progress: func(stage string, fraction float64) { p.update(stage, runShare*fraction) },
	})
	if err != nil {
		return nil, err
	}
	rates, err := baseline.Rates(ctx)
	if err != nil {
		return nil, err
	}
	inst, err := d.net.Instance(seed)
	if err != nil {
		return nil, err
	}
	img, err := hw.Compile(ctx, inst, d.chip, hw.Options{
		Threads:  a.threads,
		Progress: func(done float64) { p.update("storing the weights", runShare+(1-runShare)*done/2) },
	})
	if err != nil {
		return nil, err
	}
	result, err := theory.Predict(ctx, inst, rates, img, a.threads)
	p.done()
	a.warnBriefly(img.Warnings, `the report of "spikefit compare"`)
	return result, err
}

func (r *theoryResult) print(w io.Writer) {
	report.Paragraph(w, "", r.OneValue.Text)
	if r.OneValue.Outlook == theory.Unknown {
		return
	}
	fmt.Fprintln(w)
	weights := r.Design.Weights
	size := prose.Plural(weights.Bits, "bit")
	if weights.Bins > 0 {
		size = prose.Plural(weights.Bins, "bin")
	}
	report.Paragraph(w, "", fmt.Sprintf("The chip is %s, with %v weights of %s. %s", r.Design.Name, weights.Table, size, r.Chip.Text))
	fmt.Fprintln(w)

	table := report.Table{Align: "ll", Header: []string{"from", "to", "one: E mu", "E s2", "V mu", "V s2", "chip: E mu", "E s2", "V mu", "V s2"}}
	for _, p := range r.Pairs {
		row := []any{outdir.Printable(p.From), outdir.Printable(p.To)}
		for _, e := range append(p.OneValue.Errors[:], p.Chip.Errors[:]...) {
			row = append(row, formatError(float64(e)))
		}
		table.Add(row...)
	}
	table.Print(w)
	fmt.Fprintln(w)
	report.Paragraph(w, "", "The figures are relative errors, with one value per projection and on the chip. "+
		"mu and s2 are the mean and the variance of a neuron's input; E is their average and V their spread across the neurons. "+
		"A pair that gives under 1% of its target's measure does not decide. This is a prediction: \"spikefit compare\" measures.")
}

func formatError(e float64) string {
	switch {
	case e == 0:
		return "0"
	case math.IsInf(e, 0):
		return "inf"
	case e >= 10:
		return prose.Number(e)
	}
	return fmt.Sprintf("%.3f", e)
}
