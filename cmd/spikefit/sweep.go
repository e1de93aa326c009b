package main

import (
	"github.com/spf13/cobra"

	"github.com/spikefit/spikefit/cmd/internal/report"
	"github.com/spikefit/spikefit/internal/outdir"
)

func newSweepCommand(a *app) *cobra.Command {
	var f studyFlags
	cmd := &cobra.Command{
		Use:   "sweep NETWORK --vary KEY=VALUES",
		Short: "Judge every combination of some chip keys",
		Long: `Sweep compares a grid of designs with the golden model, and writes sweep.csv, sweep.json and
report.html. Each run is stored as it ends: repeat the command after an interruption, or start it
twice, and only what is missing is done.

It exits with 0 whatever the verdicts are.`,
		Example: `  spikefit sweep microcircuit --scale 0.1 --vary weights.bits=1..4 --vary state.voltage=10..18:2
  spikefit sweep microcircuit --vary state.rounding=floor,nearest --slurm --partition batch`,
		Args: arguments("NETWORK"),
		RunE: func(cmd *cobra.Command, args []string) error { return a.sweep(cmd, &f, args[0]) },
	}
	f.add(cmd)
	return cmd
}

func (a *app) sweep(cmd *cobra.Command, f *studyFlags, name string) error {
	s, err := f.open(a, cmd, name, sweepCSV, sweepJSON, reportHTML)
	if err != nil {
		return err
	}
	result, err := s.Sweep(cmd.Context())
	if s.progress.done(); err != nil {
		return err
	}
	doc := &report.Sweep{Study: s.doc, Result: result, Smallest: result.Smallest()}
	if err := a.write(s.out, s.inputs, file{sweepCSV, result.WriteCSV}, file{sweepJSON, outdir.JSON(doc)}, file{reportHTML, doc.WriteHTML}); err != nil {
		return err
	}
	return a.present(doc, fact{"Table", s.path(sweepCSV)}, fact{"Report", s.path(reportHTML)})
}
