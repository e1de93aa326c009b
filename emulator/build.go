package emulator

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/spikefit/spikefit/emulator/internal/timing"
	"github.com/spikefit/spikefit/hw"
	"github.com/spikefit/spikefit/internal/bigmem"
	"github.com/spikefit/spikefit/internal/sim/kernel"
	"github.com/spikefit/spikefit/internal/sim/lockstep"
	"github.com/spikefit/spikefit/internal/sim/synstore"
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
	repeats  int // how often one neuron can spike in one step
	workers  int
	progress func(done float64)
}

func build(ctx context.Context, img *hw.Image, input []network.Event, opts Options, path datapath) (_ *Machine, err error) {
	m := &Machine{img: img, onCycles: opts.OnCycles}
	defer func() {
		if err != nil {
			m.Close()
		}
	}()
	b := builder{m, mostRepeats(input, opts.PoissonSources), lockstep.Threads(opts.Threads), opts.Progress}
	if err := b.divide(opts.Threads); err != nil {
		return nil, err
	}
	rows := make([]hw.Rows, len(m.cores))
	for i, c := range m.cores {
		rows[i] = c.rows
	}
	if m.plan, err = timing.NewPlan(img, rows); err != nil {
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
	m.runner = lockstep.New(running, lockstep.Replay(input).With(opts.PoissonSources.Fire))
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
	if b.plan.Timed() {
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
