package main

import (
	"cmp"

	"github.com/spf13/cobra"

	"github.com/spikefit/spikefit/cmd/internal/report"
	"github.com/spikefit/spikefit/internal/outdir"
)

func newSearchCommand(a *app) *cobra.Command {
	var f studyFlags
	var confirm int
	var strict bool
	cmd := &cobra.Command{
		Use:   "search NETWORK --vary KEY=VALUES",
		Short: "Find the passing design with the least memory",
		Long: `Search judges designs from the smallest up, until one passes and then passes again on fresh seeds.
It takes a design that drops spikes or overruns its clock only if none that passes is sound.

It shows that winner's neighbours, and writes it as chip.yaml beside search.csv, search.json and
report.html. Runs are stored as they end, so a search that is repeated does only what is missing.

Exit codes: 0 found; 1 nothing passed, or with --strict nothing sound; 2 bad input; 3 nothing
passed, but some were inconclusive.`,
		Example: `  spikefit search microcircuit --scale 0.1 --vary weights.bits=1..8 --vary state.voltage=8..24:2
  spikefit compare microcircuit --chip spikefit-out/search/chip.yaml`,
		Args: arguments("NETWORK"),
		RunE: func(cmd *cobra.Command, args []string) error { return a.search(cmd, &f, args[0], confirm, strict) },
	}
	f.add(cmd)
	cmd.Flags().IntVar(&confirm, "confirm", 2, "the winner must pass on `N` more sets of fresh seeds")
	strictFlag(cmd, &strict)
	return cmd
}

func (a *app) search(cmd *cobra.Command, f *studyFlags, name string, confirm int, strict bool) error {
	s, err := f.open(a, cmd, name, searchCSV, searchJSON, reportHTML, winnerYAML)
	if err != nil {
		return err
	}
	s.progress.upperBound = true
	found, err := s.Search(cmd.Context(), confirm)
	if s.progress.done(); err != nil {
		return err
	}
	doc := &report.Search{Study: s.doc, Verdict: found.Verdict(), Finding: found, ChipFile: s.path(winnerYAML)}
	doc.Sound = found.Winner != nil && found.Winner.AlwaysSound()
	files := []file{{searchCSV, found.WriteCSV}, {searchJSON, outdir.JSON(doc)}, {reportHTML, doc.WriteHTML}}
	facts := []fact{{"Report", s.path(reportHTML)}}
	if found.Winner != nil {
		files = append(files, file{winnerYAML, doc.WriteChip})
		facts = append(facts, fact{"Chip", s.path(winnerYAML)})
	}
	if err := a.write(s.out, s.inputs, files...); err != nil {
		return err
	}
	return cmp.Or(a.present(doc, facts...), statusOf(doc.Verdict, strict && !doc.Sound))
}
