package main

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"time"

	"github.com/spf13/cobra"

	"github.com/spikefit/spikefit/cmd/internal/report"
	"github.com/spikefit/spikefit/explore"
	"github.com/spikefit/spikefit/internal/outdir"
	"github.com/spikefit/spikefit/internal/prose"
)

// storeFolder is where a study keeps its runs, inside its output folder.
const storeFolder = "runs"

// studyFlags are shared by sweep and search.
type studyFlags struct {
	verdictFlags
	vary        []string
	out         string
	store       string
	allowLosses bool
	useSlurm    bool
	slurm       explore.Slurm
}

func (f *studyFlags) add(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.StringArrayVar(&f.vary, "vary", nil, "vary a key of the chip with `KEY=VALUES`: 1..8, 8..32:4 or floor,nearest; repeatable")
	f.verdictFlags.add(cmd)
	flags.BoolVar(&f.allowLosses, "allow-losses", false, "rank designs that drop spikes or overrun like sound ones")
	outFlag(cmd, &f.out, cmd.Name()+".json")
	flags.StringVar(&f.store, "store", "", "keep finished runs in `DIR` (default: "+storeFolder+" in the output folder)")
	flags.BoolVar(&f.useSlurm, "slurm", false, "run the designs as a Slurm job array; the store must be on a shared disk")
	flags.StringVar(&f.slurm.Partition, "partition", "", "the Slurm partition `NAME`")
	flags.StringVar(&f.slurm.Account, "account", "", "the Slurm account `NAME`")
	flags.StringVar(&f.slurm.Time, "time", "", "Slurm's time `LIMIT` for each task, such as 1:00:00")
	flags.StringVar(&f.slurm.Memory, "mem", "", "the memory `SIZE` of each Slurm task, such as 8G (default: by the network's size)")
	flags.StringArrayVar(&f.slurm.Options, "sbatch", nil, "pass `OPTION` to sbatch, as in --sbatch=--qos=long; repeatable")
	flags.IntVar(&f.slurm.MaxQueued, "max-queued", 0, "keep at most `N` tasks in Slurm's queue (default: as many as it takes)")
}

// A study is a sweep or a search that is ready to start.
type study struct {
	*explore.Study
	doc      report.Study
	out      string
	inputs   []string
	progress *progress
}

// open reads all input, and checks that the named files could be written.
func (f *studyFlags) open(a *app, cmd *cobra.Command, name string, files ...string) (*study, error) {
	if f.chip == "" {
		return nil, errNoChip
	}
	var axes []explore.Axis
	for _, text := range f.vary {
		axis, err := explore.ParseAxis(text)
		if err != nil {
			return nil, fmt.Errorf("--vary: %w", err)
		}
		axes = append(axes, axis)
	}
	d, opts, err := f.load(cmd.Context(), a, name)
	if err != nil {
		return nil, err
	}
	s := &study{
		Study: &explore.Study{Network: d.net, Chip: d.chip, Axes: axes, Options: opts, Dir: cmp.Or(f.store, filepath.Join(f.out, storeFolder))},
		doc:   report.Study{Subject: a.subject(d), Seed: opts.Seed, Seeds: opts.Seeds},
		out:   f.out, inputs: d.inputs, progress: a.progress(),
	}
	s.AllowLosses = f.allowLosses
	s.Options.Progress = s.progress.update
	s.Starting = func(w explore.Workload) { a.notef("%s", s.announce(w)) }
	if s.Slurm, err = f.cluster(a, cmd); err != nil {
		return nil, err
	}
	if s.Slurm != nil {
		s.Slurm.Notify = func(message string) {
			s.progress.done()
			a.notef("%s", message)
		}
	}
	dir, err := outdir.Create(s.out, cmd.Name(), s.inputs...)
	if err != nil {
		return nil, err
	}
	defer dir.Discard()
	return s, dir.Check(files...)
}

// cluster returns nil without --slurm.
func (f *studyFlags) cluster(a *app, cmd *cobra.Command) (*explore.Slurm, error) {
	if !f.useSlurm {
		for _, name := range []string{"partition", "account", "time", "mem", "sbatch", "max-queued"} {
			if cmd.Flags().Changed(name) {
				return nil, fmt.Errorf("--%s is for Slurm; add --slurm, or leave it out", name)
			}
		}
		return nil, nil
	}
	self, err := os.Executable()
	if err != nil {
		return nil, err
	}
	f.slurm.Command = []string{self, taskCommand}
	if cmd.Flags().Changed("threads") {
		f.slurm.CPUs = a.threads
	}
	return &f.slurm, nil
}

// announce says how much work there is.
func (s *study) announce(w explore.Workload) string {
	text := prose.Plural(w.Designs, "design")
	if w.Stored > 0 {
		text += fmt.Sprintf(", of which %s already stored", prose.Count(w.Stored))
	}
	switch {
	case w.Runs+w.Confirmations == 0:
		return text + "; nothing is left to run."
	case w.Runs == 0:
		return text + "; nothing is left to run but confirmations, at most " + prose.Count(w.Confirmations) + "."
	}
	atMost := ""
	if s.progress.upperBound {
		atMost = "at most "
	}
	text += fmt.Sprintf(": %s%s on the chip", atMost, prose.Plural(w.Runs+w.Confirmations, "run"))
	if w.Confirmations > 0 {
		text += fmt.Sprintf(" (%s of them only to confirm designs that pass)", prose.Count(w.Confirmations))
	}
	text += ", and the golden runs"
	if s.Slurm == nil {
		text += fmt.Sprintf("; %sabout %s", atMost, prose.WallTime(max(w.Estimate, time.Second).Round(time.Second)))
	}
	return text + "."
}

func (s *study) path(name string) string { return filepath.Join(s.out, name) }

const taskCommand = "slurm-task"

// newTaskCommand is what the tasks of --slurm run.
func newTaskCommand(*app) *cobra.Command {
	return &cobra.Command{
		Use:     taskCommand + " DIR TASK",
		Short:   "Do one task of a job that --slurm has submitted",
		Example: "  spikefit " + taskCommand + " spikefit-out/sweep/runs/job-3f9c01d2a7be 1",
		Hidden:  true,
		Args:    arguments("DIR", "TASK"),
		RunE: func(cmd *cobra.Command, args []string) error {
			return explore.RunTask(cmd.Context(), args[0], args[1])
		},
	}
}
