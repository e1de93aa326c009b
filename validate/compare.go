package validate

import (
	"context"
	"errors"
	"fmt"
	"sync"

	"github.com/spikefit/spikefit/hw"
	"github.com/spikefit/spikefit/network"
	"github.com/spikefit/spikefit/validate/internal/spikestat"
)

// Compare judges one chip against the golden model; see [Baseline.Compare].
func Compare(ctx context.Context, net *network.Network, chip *hw.Chip, opts Options) (*Result, error) {
	b, err := NewBaseline(net, opts)
	if err != nil {
		return nil, err
	}
	return b.Compare(ctx, chip)
}

// Compare runs the chip on the instance of the first seed and judges its
// activity. A network that does not fit the chip gives a [*hw.FitError], before
// any time is spent on golden runs.
func (b *Baseline) Compare(ctx context.Context, chip *hw.Chip) (*Result, error) {
	var c *candidate
	run := func(ctx context.Context, threads int, progress func(float64)) (err error) {
		c, err = b.runChip(ctx, chip, threads, progress)
		return err
	}
	if err := b.runJobs(ctx, append([]job{{"chip", true, run}}, b.missingJobs()...)); err != nil {
		return nil, err
	}
	return b.judge(ctx, c)
}

// CompareAll compares many chips, side by side if the network is small. It calls
// done once for each chip, as it ends and never twice at once, with its index and
// what [Baseline.Compare] would return. It stops when done returns an error.
func (b *Baseline) CompareAll(ctx context.Context, chips []*hw.Chip, done func(i int, r *Result, err error) error) error {
	return b.compareAll(ctx, chips, func(i int) string { return fmt.Sprintf("chip %d of %d", i+1, len(chips)) }, done)
}

func (b *Baseline) compareAll(ctx context.Context, chips []*hw.Chip, stage func(i int) string, done func(int, *Result, error) error) error {
	if len(chips) == 0 {
		return nil
	}
	jobs := b.missingJobs()
	var mu sync.Mutex
	var stop error // what done has returned
	for i, chip := range chips {
		jobs = append(jobs, job{stage(i), true, func(ctx context.Context, threads int, progress func(float64)) error {
			var r *Result
			c, err := b.runChip(ctx, chip, threads, progress)
			if err == nil {
				r, err = b.judge(ctx, c)
			}
			if ctx.Err() != nil {
				return ctx.Err()
			}
			mu.Lock()
			defer mu.Unlock()
			if stop == nil {
				stop = done(i, r, err)
			}
			return stop
		}})
	}
	return b.runJobs(ctx, jobs)
}

// A candidate is a finished run that awaits its verdict.
type candidate struct {
	summary *spikestat.Summary
	run     *RunResult // nil for a recording

	// If nothing is random, the golden model runs beside the candidate.
	golden *spikestat.Summary
	match  *Match
	noisy  bool // the chip draws random numbers as it runs
}

func (b *Baseline) runChip(ctx context.Context, chip *hw.Chip, threads int, progress func(float64)) (*candidate, error) {
	if chip == nil {
		return nil, errors.New("there is no chip to compare")
	}
	s := setup{inst: b.inst, chip: chip, threads: threads, progress: progress, onImage: b.opts.OnImage}
	if !b.random {
		return b.matchChip(ctx, s)
	}
	summary, run, err := summarise(ctx, s, b.candidatePlan())
	return &candidate{summary: summary, run: run}, err
}

// candidatePlan is the golden runs' plan, less the snapshots that go unused.
func (b *Baseline) candidatePlan() spikestat.Plan {
	plan := b.plan
	if b.opts.Brief {
		plan.Halvings = 0
	}
	return plan
}
