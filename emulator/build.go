package emulator

import (
	"context"
	"fmt"
	"slices"

	"github.com/spikefit/spikefit/emulator/internal/neurons"
	"github.com/spikefit/spikefit/emulator/internal/timing"
	"github.com/spikefit/spikefit/hw"
	"github.com/spikefit/spikefit/hw/datapath"
	"github.com/spikefit/spikefit/internal/bigmem"
	"github.com/spikefit/spikefit/internal/sim/cells"
	"github.com/spikefit/spikefit/internal/sim/kernel"
	"github.com/spikefit/spikefit/internal/sim/lockstep"
	"github.com/spikefit/spikefit/internal/sim/synstore"
	"github.com/spikefit/spikefit/network"
)

// A core is a neuron core, and where the host keeps it.
type core struct {
	neurons.Core
	number int // among the Image's cores
	rows   hw.Rows

	part    *part
	column  int               // its number in the part
	targets [][2]cells.Target // for each neuron and sign, its accumulator in the part
}

// A builder holds what building a machine needs beside the machine.
type builder struct {
	*Machine
	repeats  int // how often one neuron can spike in one step
	workers  int
	progress func(done float64)
}

// build returns a machine. If narrow is set, its weights have 16 bits and their
// sums 32, and it fails with [neurons.ErrTooWide] if that is too few.
func build(ctx context.Context, img *hw.Image, updates []*datapath.Update, input []network.Event, opts Options, narrow bool) (_ *Machine, err error) {
	m := &Machine{img: img, onCycles: opts.OnCycles}
	defer func() {
		if err != nil {
			m.Close()
		}
	}()
	b := builder{m, mostRepeats(input, opts.PoissonSources), lockstep.Threads(opts.Threads), opts.Progress}
	if err := b.divide(updates, opts.Threads); err != nil {
		return nil, err
	}
	rows := make([]hw.Rows, len(m.cores))
	for i, c := range m.cores {
		rows[i] = c.rows
	}
	if m.plan, err = timing.NewPlan(img, rows); err != nil {
		return nil, err
	}
	switch {
	case neurons.IsUnrounded(img, updates):
		straight := neurons.AreStraight(updates)
		err = assemble(ctx, &b, synstore.NewFloat, func(img *hw.Image, cores []*neurons.Core) (neurons.Set, []float64, error) {
			return neurons.NewUnrounded(img, cores, straight)
		})
	case narrow:
		err = assemble(ctx, &b, synstore.NewInt, neurons.NewRounded[uint32])
	default:
		err = assemble(ctx, &b, synstore.NewFloat, neurons.NewRounded[float64])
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
func (b *builder) divide(updates []*datapath.Update, threads int) error {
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
		pop := &b.img.Populations[neuronCores[i].Population]
		c := &core{Core: neurons.Core{Core: &neuronCores[i], ID: uint32(pop.First + neuronCores[i].First), Update: updates[i]}, number: i, rows: rows}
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
func assemble[W kernel.Weight, S neurons.Sum](ctx context.Context, b *builder,
	newStore func(keys int, accumulators []int, workers int) *synstore.Store[W, S],
	newSet func(*hw.Image, []*neurons.Core) (neurons.Set, []S, error),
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
		var cores []*neurons.Core
		for _, c := range p.cores {
			cores = append(cores, &c.Core)
		}
		set, sums, err := newSet(b.img, cores)
		if err != nil {
			return err
		}
		banks[i], accumulators[i] = newBank[W](sums, b.img.Datapath.DelayBits), len(sums)
		p.neurons, p.synapses, b.closers = set, banks[i], append(b.closers, set.Close)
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
