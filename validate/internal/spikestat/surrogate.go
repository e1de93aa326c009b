package spikestat

import (
	"context"

	"github.com/spikefit/spikefit/internal/rng"
)

// Shuffle returns the statistics of surrogate data: each neuron fires as often
// as in snap, at times drawn uniformly and independently. p is the plan that
// gave snap.
func Shuffle(ctx context.Context, p Plan, snap Snapshot, seed uint64) (Snapshot, error) {
	p.Transient, p.Observed, p.Halvings, p.Courses = 0, snap.Steps, 0, false
	var clocks []clock
	for g, group := range p.Groups {
		for i, id := range group {
			if count := snap.Groups[g].Counts[i]; count > 0 {
				clocks = append(clocks, newClock(seed, id, count, snap.Steps))
			}
		}
	}
	c := NewCollector(p)
	const window = 4096 // steps whose spikes are held at once
	fired := make([][]uint32, window)
	for start := int64(0); start < snap.Steps; start += window {
		if err := ctx.Err(); err != nil {
			return Snapshot{}, err
		}
		for i := range clocks {
			for k := &clocks[i]; k.left > 0 && k.step < start+window; k.tick() {
				fired[k.step-start] = append(fired[k.step-start], k.id)
			}
		}
		for i, ids := range fired {
			c.Add(start+int64(i)+1, ids)
			fired[i] = ids[:0]
		}
	}
	return c.Finish().Final(), nil
}

// A clock yields uniform times in rising order without holding them: the n+1
// gaps that n such times leave are exponential draws, scaled to their sum.
type clock struct {
	id, left       uint32 // left counts the spike at step too
	step, steps    int64  // the next spike, from 0 to steps-1
	elapsed, total float64
	stream         rng.Stream
}

func newClock(seed uint64, id, count uint32, steps int64) clock {
	k := clock{id: id, left: count + 1, steps: steps}
	k.stream = rng.New(rng.Key(seed, rng.Surrogate, uint64(id), uint64(steps)))
	ahead := k.stream
	for range count + 1 {
		k.total += ahead.Exponential()
	}
	k.tick()
	return k
}

func (k *clock) tick() {
	k.left--
	k.elapsed += k.stream.Exponential()
	k.step = min(int64(k.elapsed/k.total*float64(k.steps)), k.steps-1)
}
