package explore

import (
	"context"
	"fmt"
	"runtime"
	"time"

	"github.com/spikefit/spikefit/hw"
	"github.com/spikefit/spikefit/internal/bigmem"
	"github.com/spikefit/spikefit/validate"
)

// claimPoll is how often to look whether another process has finished a run.
const claimPoll = 200 * time.Millisecond

// performHere runs trials in this process. It leaves alone those that another
// process is running, and takes them over if that process dies.
func (l *lab) performHere(ctx context.Context, trials []trial) error {
	b, err := l.prepare(ctx, trials[0].Seed)
	if err != nil {
		return err
	}
	for {
		for rest := trials; len(rest) > 0 && err == nil; {
			rest, err = l.performSome(ctx, b, rest)
		}
		if trials = l.missing(trials); err != nil || len(trials) == 0 {
			return err
		}
		select {
		case <-ctx.Done():
			return ctx.Err()
		case <-time.After(claimPoll):
		}
	}
}

// prepare returns the golden runs from a seed on, made and stored.
func (l *lab) prepare(ctx context.Context, seed uint64) (*validate.Baseline, error) {
	if b := l.baselines[seed]; b != nil {
		return b, nil
	}
	opts := l.Options
	opts.Seed, opts.Brief, opts.Progress = seed, true, l.meter.advance
	opts.WithinPercent = 0 // a stored run serves any limit
	b, err := validate.NewBaseline(l.Network, opts)
	if err != nil {
		return nil, err
	}
	l.baselines[seed] = b
	l.meter.begin("", goldenCost*float64(opts.Seeds), false)
	return b, b.Prepare(ctx)
}

// performSome claims as many trials as there are threads, runs them, and returns
// those that it has not looked at.
func (l *lab) performSome(ctx context.Context, b *validate.Baseline, trials []trial) (rest []trial, err error) {
	var mine []trial
	var chips []*hw.Chip
	for rest = trials; len(rest) > 0 && len(mine) < l.Options.Threads; rest = rest[1:] {
		t := rest[0]
		release, err := l.store.claim(t.Key)
		if err != nil {
			return nil, err
		}
		if release == nil {
			continue
		}
		defer release()
		if _, stored := l.store.get(t.Key); stored {
			l.meter.skip()
		} else {
			mine, chips = append(mine, t), append(chips, t.Chip)
		}
	}
	if len(mine) == 0 {
		return rest, nil
	}
	l.meter.begin(mine[0].Name, float64(len(mine)), true)
	return rest, b.CompareAll(ctx, chips, func(i int, r *validate.Result, err error) error {
		o, err := runOf(chips[i], mine[i].Seed, r, err)
		if err != nil {
			return fmt.Errorf("the design %s: %w", mine[i].Name, err)
		}
		return l.store.put(mine[i].Key, o)
	})
}

// memory returns a generous guess at the bytes that one trial needs.
func (l *lab) memory() int64 {
	const fixed, perSynapse, perNeuron = 256 << 20, 24, 2048
	neurons := 0.0
	for _, p := range l.Network.Populations {
		neurons += float64(p.Size)
	}
	return bigmem.Bytes(fixed + perSynapse*float64(l.Network.ExpectedSynapses()) + perNeuron*neurons)
}

// goldenCost is the time of a golden run as a share of a chip's.
const goldenCost = 0.5

// estimate guesses the time of so many trials, and of so many sets of golden runs.
func (l *lab) estimate(trials, sets int) time.Duration {
	// The costs are in ns on one core.
	const build, update, event, usualRateHz = 100, 2, 2.5, 5
	if trials == 0 {
		return 0
	}
	net := l.Network
	ms, synapses := net.Duration+net.Transient, float64(net.ExpectedSynapses())
	one := synapses * (build + event*usualRateHz*ms/1000)
	for _, p := range net.Populations {
		one += update * float64(p.Size) * ms / net.Step
	}
	all := one * (float64(trials) + goldenCost*float64(sets*l.Options.Seeds))
	return time.Duration(min(all/float64(min(l.Options.Threads, runtime.NumCPU())), 1<<62))
}
