package hw

import (
	"context"
	"fmt"
	"runtime"

	"github.com/spikefit/spikefit/internal/bigmem"
	"github.com/spikefit/spikefit/internal/rng"
	"github.com/spikefit/spikefit/network"
)

// Options says how to compile. None of it changes the Image.
type Options struct {
	Threads  int                // 0 for one on each CPU
	Progress func(done float64) // from 0 to 1, on one goroutine at a time; may be nil
}

// Compile maps a network instance onto a chip. A network that does not fit
// gives a [*FitError].
func Compile(ctx context.Context, inst *network.Instance, chip *Chip, opts Options) (*Image, error) {
	return compile(ctx, inst, chip, opts, true)
}

// Plan is [Compile] without the synapses' bits: every memory has its final
// size and the Misfits are the same, but the Image cannot be run, and weights
// that would be zeroed may not be counted. It needs much less time and memory.
func Plan(ctx context.Context, inst *network.Instance, chip *Chip, opts Options) (*Image, error) {
	return compile(ctx, inst, chip, opts, false)
}

// A compiler holds what the stages of one compilation share.
type compiler struct {
	inst     *network.Instance
	net      *network.Network
	chip     *Chip
	img      *Image
	threads  int
	progress func(done float64)

	estimating bool // only the memories' sizes matter, and no synapse is drawn

	coreOf  []int32 // for each neuron that is no spike source
	classes []class // two for each projection: see classOf
	losses  []Loss  // for each projection

	// resent has, for each neuron, bit s-1 set if it has synapses in stage s.
	resent []uint64
}

// A mapper puts the synapses into one kind of core. Its methods are called in
// this order.
type mapper interface {
	// survey counts the classes, and settles the delay bits and stages.
	survey(ctx context.Context) error
	// expect stands in for survey in an estimate.
	expect(ctx context.Context) error
	// shape adds the memories to the neuron cores, once weights have a scale.
	shape() error
	// fill writes the synapses.
	fill(ctx context.Context) error
}

func compile(ctx context.Context, inst *network.Instance, chip *Chip, opts Options, fill bool) (*Image, error) {
	c, err := newCompiler(inst, chip, opts)
	if err != nil {
		return nil, err
	}
	synapses, err := c.newMapper(fill)
	if err != nil {
		return nil, err
	}
	if err := synapses.survey(ctx); err != nil {
		return nil, err
	}
	c.sizeKeys()
	for _, stage := range []func() error{c.scaleWeights, c.addNeurons, synapses.shape, c.addHelpers, c.place, c.route} {
		if err := stage(); err != nil {
			return nil, err
		}
	}
	for class := range c.classes {
		fill = fill || c.mayClip(class) // only storing the weights tells for sure
	}
	if fill {
		if err := synapses.fill(ctx); err != nil {
			return nil, err
		}
	}
	c.reportLosses()
	return c.img, nil
}

func newCompiler(inst *network.Instance, chip *Chip, opts Options) (*compiler, error) {
	if err := chip.Validate(); err != nil {
		return nil, fmt.Errorf("chip %s: %w", chip.Name, err)
	}
	net, own := inst.Network(), *chip
	if chip.CycleBudget(net.Step) < 1 {
		return nil, fmt.Errorf("chip %s: clock times slowdown leaves no cycle in a step of %g ms; raise one of them", chip.Name, net.Step)
	}
	neurons := int(inst.First(len(net.Populations)))
	if err := bigmem.Check(64*int64(neurons), "the neurons of "+net.Name); err != nil {
		return nil, err
	}
	c := &compiler{
		inst: inst, net: net, chip: &own, threads: opts.Threads, progress: opts.Progress,
		img:     &Image{Chip: &own, Network: net.Name, Seed: inst.Seed(), Step: net.Step, Datapath: chip.Weights.datapath()},
		coreOf:  make([]int32, neurons),
		classes: make([]class, 2*len(net.Projections)),
		losses:  make([]Loss, len(net.Projections)),
		resent:  make([]uint64, neurons),
	}
	if c.threads < 1 {
		c.threads = runtime.GOMAXPROCS(0)
	}
	key := rng.Key(inst.Seed(), rng.Rounding)
	c.img.Datapath.RoundingKey = [2]uint32{uint32(key), uint32(key >> 32)}
	c.cut()
	return c, nil
}

func (c *compiler) newMapper(fill bool) (mapper, error) {
	if c.chip.Core.Kind == CrossbarCore {
		return newCrossbarMapper(c)
	}
	return newRowMapper(c, fill)
}

// cut divides each population among neuron cores, in order.
func (c *compiler) cut() {
	for pop, p := range c.net.Populations {
		first := int(c.inst.First(pop))
		c.img.Populations = append(c.img.Populations, Population{Name: p.Name, First: first, Size: p.Size, Source: p.Source})
		if p.Source {
			continue
		}
		for _, core := range c.slices(NeuronRole, pop) {
			for i := range core.Neurons {
				c.coreOf[first+core.First+i] = int32(len(c.img.Cores))
			}
			c.img.Cores = append(c.img.Cores, core)
		}
	}
}

// slices returns the cores of a role that cover a population.
func (c *compiler) slices(role Role, pop int) []Core {
	var cores []Core
	size, each := c.net.Populations[pop].Size, c.chip.coreNeurons()
	for first := 0; first < size; first += each {
		cores = append(cores, Core{Role: role, Population: pop, First: first, Neurons: min(each, size-first)})
	}
	return cores
}

func (c *compiler) sizeKeys() {
	path := &c.img.Datapath
	path.IndexBits, path.GroupBits = 1, max(1, bitsFor(c.img.Groups()-1))
	for _, p := range c.img.Populations {
		path.IndexBits = max(path.IndexBits, bitsFor(p.Size-1))
	}
}

// A visitor is what [network.Instance.Rows] calls.
type visitor = func(worker int, source uint32, row []network.Synapse)

// walk visits every source's row, and reports progress from one fraction to
// another. Unless weights is set, a weight is only its sign.
func (c *compiler) walk(ctx context.Context, weights bool, from, to float64, visit visitor) error {
	const every = 256 // sources between reports
	counted := visit
	if c.progress != nil {
		counted = func(worker int, source uint32, row []network.Synapse) {
			visit(worker, source, row)
			if source%every == 0 && worker == 0 {
				c.progress(from + (to-from)*float64(source)/float64(len(c.coreOf)))
			}
		}
	}
	if weights {
		return c.inst.Rows(ctx, c.threads, counted)
	}
	return c.inst.Signs(ctx, c.threads, counted)
}

// settleDelays sets the delay bits and stages, given the longest delay of the
// network and of the chip.
func (c *compiler) settleDelays(delay, longest int) {
	path, spec := &c.img.Datapath, c.chip.Synapses
	path.DelayBits, path.Stages = max(1, bitsFor(delay-1)), 1
	if spec.DelayBits > 0 {
		path.DelayBits, path.Stages = spec.DelayBits, ceilDiv(min(delay, longest), 1<<spec.DelayBits)
	}
	if delay > longest {
		need := bitsFor(ceilDiv(delay, 1+spec.DelayStages) - 1)
		c.misfit(FitError{
			Resource: "steps of delay", Need: int64(delay), Have: int64(longest),
			Remedy: fmt.Sprintf("raise synapses.delay_bits to %d", need),
		})
	}
}
