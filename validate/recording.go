package validate

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/spikefit/spikefit/internal/interrupt"
	"github.com/spikefit/spikefit/network"
	"github.com/spikefit/spikefit/validate/internal/spikestat"
)

// CompareRecording judges a recording, which may come from any instance of the
// network: the limits are those between independent seeds. If only some neurons
// were recorded, the golden runs are observed on the same ones. Spikes outside
// the observed time, and those of spike sources, are ignored.
func (b *Baseline) CompareRecording(ctx context.Context, rec *network.Recording) (*Result, error) {
	tape, err := interrupt.Run(ctx, func() (*tape, error) { return b.newTape(rec) })
	if err != nil {
		return nil, err
	}
	if rec.Neurons != nil {
		if b, err = newBaseline(b.net, b.opts, rec.Neurons); err != nil {
			return nil, err
		}
	}
	c, err := b.play(ctx, tape)
	if err != nil {
		return nil, err
	}
	r, err := b.judge(ctx, c)
	if err != nil {
		return nil, err
	}
	r.Warnings = slices.Concat(rec.Warnings, r.Warnings)
	for pop, p := range b.net.Populations {
		if !p.Source && !slices.Contains(b.groups, pop) {
			r.Warnings = append(r.Warnings, p.Name+" was not recorded, and is not judged")
		}
	}
	return r, nil
}

// play makes a candidate of a tape, and the golden runs to judge it by.
func (b *Baseline) play(ctx context.Context, t *tape) (c *candidate, err error) {
	if !b.random {
		run := func(ctx context.Context, threads int, progress func(float64)) (err error) {
			if c, err = b.match(ctx, setup{inst: b.inst, threads: threads, progress: progress}, new(*t)); err != nil || c.match.FirstSpike == nil {
				return err
			}
			found, err := b.findOffByOne(ctx, *t)
			c.match.Pattern = strings.TrimSpace(c.match.Pattern + " " + found)
			return err
		}
		err = b.runJobs(ctx, []job{{stage: "golden", run: run}})
		return c, err
	}
	collector := spikestat.NewCollector(b.candidatePlan())
	if err := t.advance(ctx, b.span.end(), collector.Add); err != nil {
		return nil, err
	}
	return &candidate{summary: collector.Finish()}, b.Prepare(ctx)
}

// A tape replays recorded spikes.
type tape struct{ spikes []tapeSpike }

type tapeSpike struct {
	step int64
	id   uint32
}

func (b *Baseline) newTape(rec *network.Recording) (*tape, error) {
	pops := b.net.Populations
	if len(rec.Spikes) != len(pops) || rec.Neurons != nil && len(rec.Neurons) != len(pops) {
		return nil, fmt.Errorf("the recording must have one list for each of the network's %d populations", len(pops))
	}
	var count int
	for _, spikes := range rec.Spikes {
		count += len(spikes)
	}
	t, end := &tape{make([]tapeSpike, 0, count)}, milliseconds(b.net, b.span.end()+1)
	for pop, p := range pops {
		outside := func(neuron int) bool { return neuron < 0 || neuron >= p.Size }
		if rec.Neurons != nil && slices.ContainsFunc(rec.Neurons[pop], outside) {
			return nil, fmt.Errorf("the recorded neurons of %s are not all from 0 to %d", p.Name, p.Size-1)
		}
		for _, s := range rec.Spikes[pop] {
			if outside(s.Neuron) || !(s.Time >= 0) {
				return nil, fmt.Errorf("the recording has a spike of %s:%d at %g ms, but its neurons are 0 to %d and times start at 0",
					p.Name, s.Neuron, s.Time, p.Size-1)
			}
			if !p.Source && s.Time < end {
				t.spikes = append(t.spikes, tapeSpike{max(1, b.net.Steps(s.Time)), b.inst.First(pop) + uint32(s.Neuron)})
			}
		}
	}
	slices.SortFunc(t.spikes, func(a, b tapeSpike) int { return cmp.Compare(a.step, b.step) })
	return t, nil
}

func (t *tape) advance(ctx context.Context, to int64, emit func(step int64, fired []uint32)) error {
	fired := make([]uint32, 1)
	for ; len(t.spikes) > 0 && t.spikes[0].step <= to; t.spikes = t.spikes[1:] {
		fired[0] = t.spikes[0].id
		emit(t.spikes[0].step, fired)
	}
	return ctx.Err()
}
