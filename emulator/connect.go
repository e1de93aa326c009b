package emulator

import (
	"context"
	"fmt"
	"math"
	"slices"
	"sync/atomic"

	"golang.org/x/sync/errgroup"

	"github.com/spikefit/spikefit/emulator/internal/neurons"
	"github.com/spikefit/spikefit/emulator/internal/timing"
	"github.com/spikefit/spikefit/hw"
	"github.com/spikefit/spikefit/internal/ints"
	"github.com/spikefit/spikefit/internal/sim/cells"
	"github.com/spikefit/spikefit/internal/sim/kernel"
	"github.com/spikefit/spikefit/internal/sim/synstore"
	"github.com/spikefit/spikefit/network"
)

// A connector is one worker's means to copy rows from the Image into the store.
type connector[W kernel.Weight] struct {
	spikes  []timing.Packet // the batch at hand, all of one group
	row     []hw.Synapse
	entries [keysAtOnce][]synstore.Entry[W] // for each of the spikes
	totals  [][]float64                     // by part and accumulator, the sum of all weights onto it
}

// keysAtOnce is the number of rows read from one core before the next, so that
// what is known of the core's neurons is fetched into the cache once for them all.
const keysAtOnce = 16

// connect decodes every row, and stores it as fast delivery wants it.
func connect[W kernel.Weight, S neurons.Sum](ctx context.Context, b *builder, store *synstore.Store[W, S], accumulators []int) error {
	const batch = 64
	keys := int64(b.img.Neurons() * b.img.Datapath.Stages)
	var taken atomic.Int64
	connectors := make([]*connector[W], min(b.workers, int(keys/batch)+1))
	workers, ctx := errgroup.WithContext(ctx)
	for w := range connectors {
		k := &connector[W]{}
		for _, n := range accumulators {
			k.totals = append(k.totals, make([]float64, n))
		}
		connectors[w] = k
		workers.Go(func() error {
			for from := taken.Add(batch) - batch; from < keys && ctx.Err() == nil; from = taken.Add(batch) - batch {
				for key, end := from, min(from+batch, keys); key < end; {
					key = k.pick(b.plan, key, end)
					for i, p := range b.parts {
						if err := k.gather(p, k.totals[i]); err != nil {
							return err
						}
						for j, spike := range k.spikes {
							if err := store.Set(w, i, spike.Key, k.entries[j]); err != nil {
								return err
							}
						}
					}
				}
				if w == 0 && b.progress != nil {
					b.progress(min(1, float64(from)/float64(b.img.Neurons())))
				}
			}
			return ctx.Err()
		})
	}
	if err := workers.Wait(); err != nil {
		return err
	}
	if isInteger[W]() && largestTotal(connectors)*float64(b.repeats) > math.MaxUint32 {
		return neurons.ErrTooWide
	}
	return nil
}

func isInteger[W kernel.Weight]() bool { return W(1)/2 == 0 }

// pick starts a batch with the packets of some keys, and returns the first key left.
func (k *connector[W]) pick(p *timing.Plan, key, end int64) int64 {
	for k.spikes = k.spikes[:0]; key < end && len(k.spikes) < keysAtOnce; key++ {
		spike := p.Packet(uint32(key))
		if len(k.spikes) > 0 && spike.Group != k.spikes[0].Group {
			break
		}
		if p.Sent(spike) {
			k.spikes = append(k.spikes, spike)
		}
	}
	return key
}

// gather collects the synapses that each packet of the batch reaches in a part.
func (k *connector[W]) gather(p *part, totals []float64) (err error) {
	if len(k.spikes) == 0 {
		return nil
	}
	for j := range k.spikes {
		k.entries[j] = k.entries[j][:0]
	}
	for _, c := range p.takers[k.spikes[0].Group] {
		for j, spike := range k.spikes {
			if k.row, err = c.rows.Row(k.row[:0], int(spike.Group), int(spike.Index)); err != nil {
				return fmt.Errorf("core %d: %w", c.number, err)
			}
			p.time.Measure(spike, c.column, c.rows)
			if k.entries[j], err = appendRow(k.entries[j], k.row, c.targets, totals); err != nil {
				return err
			}
		}
	}
	return nil
}

// appendRow appends the synapses of a core's row, and adds integer weights to totals.
func appendRow[W kernel.Weight](dst []synstore.Entry[W], row []hw.Synapse, targets [][2]cells.Target, totals []float64) ([]synstore.Entry[W], error) {
	dst = slices.Grow(dst, len(row))
	added := dst[len(dst):][:len(row)]
	for i, s := range row {
		to := targets[s.Target][ints.OneIf(s.Inhibitory)]
		if isInteger[W]() {
			if totals[to] += s.Weight; s.Weight > math.MaxUint16 {
				return nil, neurons.ErrTooWide
			}
		}
		added[i] = synstore.Entry[W]{Weight: W(to.Term(s.Weight)), Index: to.Index(), Delay: uint16(s.Delay)}
	}
	return dst[:len(dst)+len(row)], nil
}

// largestTotal returns the most that all synapses together add to one accumulator.
func largestTotal[W kernel.Weight](connectors []*connector[W]) float64 {
	var largest float64
	for part, totals := range connectors[0].totals {
		for i := range totals {
			var total float64
			for _, k := range connectors {
				total += k.totals[part][i]
			}
			largest = max(largest, total)
		}
	}
	return largest
}

// mostRepeats returns how often one neuron can spike in one step.
func mostRepeats(input []network.Event, sources network.PoissonSources) int {
	most, repeats := 1, 1
	for _, s := range sources {
		most = max(most, s.MostRepeats)
	}
	for i := 1; i < len(input); i++ {
		if repeats++; input[i] != input[i-1] {
			repeats = 1
		}
		most = max(most, repeats)
	}
	return most
}
