package emulator

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"sync/atomic"

	"golang.org/x/sync/errgroup"

	"github.com/spikefit/spikefit/hw"
	"github.com/spikefit/spikefit/internal/bigmem"
	"github.com/spikefit/spikefit/internal/kernel"
	"github.com/spikefit/spikefit/internal/lockstep"
	"github.com/spikefit/spikefit/internal/synstore"
	"github.com/spikefit/spikefit/network"
)

// A core is a neuron core, and where the host keeps it.
type core struct {
	*hw.Core
	number int    // among the Image's cores
	id     uint32 // of its first neuron
	rows   hw.Rows
	params *hw.Memory // with their mismatch

	part   *part
	column int         // its number in the part
	slot   int         // of its first neuron in the part's arrays
	sums   [][2]uint32 // for each neuron and sign, its accumulator in the part
}

// errTooWide says that weights or their sums need more than the narrow datapath has.
var errTooWide = errors.New("the weights are too wide for 16 bits, or their sums for 32")

// A builder holds what building a machine needs beside the machine.
type builder struct {
	*Machine
	input    []network.Event
	workers  int
	progress func(done float64)
}

func build(ctx context.Context, img *hw.Image, input []network.Event, opts Options, path datapath) (_ *Machine, err error) {
	m := &Machine{img: img, onCycles: opts.OnCycles, cycles: make([]int64, len(img.Cores))}
	defer func() {
		if err != nil {
			m.Close()
		}
	}()
	b := builder{m, input, lockstep.Threads(opts.Threads), opts.Progress}
	if err := b.divide(opts.Threads); err != nil {
		return nil, err
	}
	if m.plan, err = newPlan(img, m.cores, m.cycles); err != nil {
		return nil, err
	}
	switch path {
	case directDatapath:
		err = assemble(ctx, &b, newDirectBlock, synstore.NewFloat)
	case narrowDatapath:
		err = assemble(ctx, &b, narrowBlock, synstore.NewInt)
	case wideDatapath:
		err = assemble(ctx, &b, wideBlock, synstore.NewFloat)
	default:
		err = assemble(ctx, &b, realBlock, synstore.NewFloat)
	}
	if err != nil {
		return nil, err
	}
	running := make([]lockstep.Part, len(m.parts))
	for i, p := range m.parts {
		running[i] = p
	}
	m.runner = lockstep.New(running, input)
	return m, nil
}

// divide gives each part a run of every population's cores, so that all get a
// like share of the spikes.
func (b *builder) divide(threads int) error {
	neuronCores := b.img.NeuronCores()
	parts := make([]*part, lockstep.Parts(threads, b.img.Neurons()))
	for i := range parts {
		parts[i] = &part{}
	}
	for i := range neuronCores {
		rows, err := b.img.Rows(i)
		if err != nil {
			return err
		}
		c := &core{Core: &neuronCores[i], number: i, rows: rows, params: b.img.Params(&neuronCores[i])}
		pop := &b.img.Populations[c.Population]
		c.id = uint32(pop.First + c.First)
		c.part = parts[((c.First+c.Neurons/2)*len(parts)/pop.Size+c.Population)%len(parts)]
		c.column = len(c.part.cores)
		b.cores, c.part.cores = append(b.cores, c), append(c.part.cores, c)
	}
	if b.parts = slices.DeleteFunc(parts, func(p *part) bool { return len(p.cores) == 0 }); len(b.parts) == 0 {
		b.parts = []*part{{}}
	}
	return nil
}

// assemble builds the parts' neurons, synapses and timing, for weights of type W
// that are added to sums of type S.
func assemble[W kernel.Weight, S sum](ctx context.Context, b *builder,
	newBlock func(*Machine, []*core) (neurons, []S, error),
	newStore func(keys int, accumulators []int, workers int) *synstore.Store[W, S],
) error {
	keys := b.img.Neurons() * b.img.Datapath.Stages
	need := synstore.Estimate[W](float64(b.img.Synapses), float64(keys*len(b.parts)))
	if b.plan.timed {
		need += float64(keys) * float64(len(b.cores))
	}
	if err := bigmem.Check(bigmem.Bytes(need), fmt.Sprintf("emulating %d synapses", b.img.Synapses)); err != nil {
		return err
	}
	banks, accumulators := make([]*bank[W, S], len(b.parts)), make([]int, len(b.parts))
	for i, p := range b.parts {
		block, sums, err := newBlock(b.Machine, p.cores)
		if err != nil {
			return err
		}
		banks[i], accumulators[i] = newBank[W](sums, b.img.Datapath.DelayBits, block.direct()), len(sums)
		p.neurons, p.synapses = block, banks[i]
		if err := p.prepare(b.Machine, len(sums)); err != nil {
			return err
		}
	}
	store := newStore(keys, accumulators, b.workers)
	b.closers = append(b.closers, store.Close)
	if err := connect(ctx, b, store, accumulators); err != nil {
		return err
	}
	for i := range b.parts {
		banks[i].wheel = store.Wheel(i)
	}
	return nil
}

// A connector is one worker's means to copy rows from the Image into the store.
type connector[W kernel.Weight] struct {
	spikes  []packet // the batch at hand, all of one group
	row     []hw.Synapse
	entries [keysAtOnce][]synstore.Entry[W] // for each of the spikes
	totals  [][]float64                     // by part and accumulator, the sum of all weights onto it
}

// keysAtOnce is the number of rows read from one core before the next, so that
// what is known of the core's neurons is fetched into the cache once for them all.
const keysAtOnce = 16

// connect decodes every row, and stores it as fast delivery wants it.
func connect[W kernel.Weight, S sum](ctx context.Context, b *builder, store *synstore.Store[W, S], accumulators []int) error {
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
							if err := store.Set(w, i, spike.key, k.entries[j]); err != nil {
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
	if isInteger[W]() && largestTotal(connectors)*float64(mostRepeats(b.input)) > math.MaxUint32 {
		return errTooWide
	}
	return nil
}

func isInteger[W kernel.Weight]() bool { return W(1)/2 == 0 }

// pick starts a batch with the packets of some keys, and returns the first key left.
func (k *connector[W]) pick(p *plan, key, end int64) int64 {
	for k.spikes = k.spikes[:0]; key < end && len(k.spikes) < keysAtOnce; key++ {
		spike := p.packet(uint32(key))
		if len(k.spikes) > 0 && spike.group != k.spikes[0].group {
			break
		}
		if p.sent(spike) {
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
	signs := [2]float64{1, 1}
	if p.neurons.direct() {
		signs[1] = -1
	}
	for _, c := range p.takers[k.spikes[0].group] {
		for j, spike := range k.spikes {
			if k.row, err = c.rows.Row(k.row[:0], int(spike.group), int(spike.index)); err != nil {
				return fmt.Errorf("core %d: %w", c.number, err)
			}
			p.setLength(spike, c)
			if k.entries[j], err = appendRow(k.entries[j], k.row, c.sums, &signs, totals); err != nil {
				return err
			}
		}
	}
	return nil
}

// appendRow appends the synapses of a core's row, and adds integer weights to totals.
func appendRow[W kernel.Weight](dst []synstore.Entry[W], row []hw.Synapse, sums [][2]uint32, signs *[2]float64, totals []float64) ([]synstore.Entry[W], error) {
	dst = slices.Grow(dst, len(row))
	added := dst[len(dst):][:len(row)]
	for i, s := range row {
		sign := signOf(s)
		index := sums[s.Target][sign]
		if isInteger[W]() {
			if totals[index] += s.Weight; s.Weight > math.MaxUint16 {
				return nil, errTooWide
			}
		}
		added[i] = synstore.Entry[W]{Weight: W(s.Weight * signs[sign]), Index: index, Delay: uint16(s.Delay)}
	}
	return dst[:len(dst)+len(row)], nil
}

func signOf(s hw.Synapse) int {
	if s.Inhibitory {
		return 1
	}
	return 0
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
func mostRepeats(input []network.Event) int {
	most, repeats := 1, 1
	for i := 1; i < len(input); i++ {
		if repeats++; input[i] != input[i-1] {
			repeats = 1
		}
		most = max(most, repeats)
	}
	return most
}
