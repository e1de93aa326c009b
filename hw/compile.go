package hw

import (
	"cmp"
	"context"
	"fmt"
	"runtime"

	"github.com/spikefit/spikefit/hw/internal/mapping"
	"github.com/spikefit/spikefit/hw/internal/neurons"
	"github.com/spikefit/spikefit/hw/internal/route"
	"github.com/spikefit/spikefit/hw/internal/view"
	"github.com/spikefit/spikefit/hw/internal/weights"
	"github.com/spikefit/spikefit/internal/bigmem"
	"github.com/spikefit/spikefit/internal/ints"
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
// size and the Misfits are the same, but the Image cannot be run. It needs much less
// time and memory, and so tells of zeroed or stray weights only if a projection's
// mean weight is less than a step.
func Plan(ctx context.Context, inst *network.Instance, chip *Chip, opts Options) (*Image, error) {
	return compile(ctx, inst, chip, opts, false)
}

// A compiler takes a job through the stages of a compilation.
type compiler struct {
	*mapping.Job
	kind    mapping.Kind
	mapper  mapping.Mapper
	neurons *neurons.Plan
}

func compile(ctx context.Context, inst *network.Instance, chip *Chip, opts Options, fill bool) (*Image, error) {
	c, err := newCompiler(&mapping.Job{Inst: inst, Threads: opts.Threads, Progress: opts.Progress, Filling: fill}, *chip)
	if err != nil {
		return nil, err
	}
	if err := c.mapper.Survey(ctx); err != nil {
		return nil, err
	}
	for _, stage := range []func() error{func() error { return c.shape(ctx) }, c.place, c.route} {
		if err := stage(); err != nil {
			return nil, err
		}
	}
	for class := range c.Weights.Classes {
		fill = fill || c.Weights.MayClip(class) || c.Weights.MayZero(class) // only storing the weights tells for sure
	}
	if fill {
		if err := c.mapper.Fill(ctx); err != nil {
			return nil, err
		}
	}
	return c.finish(), nil
}

// newCompiler completes a job that has its instance and its options, as far as
// cutting the neurons into cores.
func newCompiler(job *mapping.Job, chip Chip) (*compiler, error) {
	kind, err := chip.kind()
	if err := cmp.Or(chip.Validate(), err); err != nil {
		return nil, fmt.Errorf("chip %s: %w", chip.Name, err)
	}
	net, seed := job.Inst.Network(), job.Inst.Seed()
	if chip.CycleBudget(net.Step) < 1 {
		return nil, fmt.Errorf("chip %s: clock times slowdown leaves no cycle in a step of %g ms; raise one of them", chip.Name, net.Step)
	}
	ids := int(job.Inst.First(len(net.Populations)))
	if err := bigmem.Check(64*int64(ids), "the neurons of "+net.Name); err != nil {
		return nil, err
	}
	c := &compiler{Job: job, kind: kind}
	c.Net, c.Chip, c.DriveRemedy = net, chip.view(), c.driveRemedy
	c.Img = &view.Image{Chip: c.Chip, Seed: seed, Step: net.Step, Datapath: weights.Datapath(chip.Weights)}
	c.Weights, c.Losses = weights.NewPlan(net, c.Img), make([]Loss, len(net.Projections))
	c.CoreOf, c.Resent = make([]int32, ids), make([]uint64, ids)
	if c.Threads < 1 {
		c.Threads = runtime.GOMAXPROCS(0)
	}
	key := rng.Key(seed, rng.Rounding)
	c.Img.Datapath.RoundingKey = [2]uint32{uint32(key), uint32(key >> 32)}
	c.cut()
	if c.neurons, err = neurons.NewPlan(net, chip.State); err != nil {
		return nil, err
	}
	if err := c.neurons.Describe(job); err != nil {
		return nil, err
	}
	c.mapper, err = kind.NewMapper(job)
	return c, err
}

// cut divides each population among neuron cores, in order.
func (c *compiler) cut() {
	for pop, p := range c.Net.Populations {
		first := int(c.Inst.First(pop))
		c.Img.Populations = append(c.Img.Populations, Population{Name: p.Name, First: first, Size: p.Size, Source: p.Source})
		if p.Source {
			continue
		}
		for _, core := range c.slices(NeuronRole, pop) {
			for i := range core.Neurons {
				c.CoreOf[first+core.First+i] = int32(len(c.Img.Cores))
			}
			c.Img.Cores = append(c.Img.Cores, core)
		}
	}
}

// slices returns the cores of a role that cover a population.
func (c *compiler) slices(role Role, pop int) []Core {
	var cores []Core
	size, each := c.Net.Populations[pop].Size, c.kind.Neurons(c.Chip)
	for first := 0; first < size; first += each {
		cores = append(cores, Core{Role: role, Population: pop, First: first, Neurons: min(each, size-first)})
	}
	return cores
}

// shape gives every core its memories, once the synapses are counted.
func (c *compiler) shape(ctx context.Context) error {
	c.sizeKeys()
	fraction := func(pop int, largest float64) [2]int {
		return (*Chip)(c.Chip).weightFraction(c.Net, pop, largest, c.Img.WeightUnit(pop).Size)
	}
	if err := c.Weights.Scale(fraction); err != nil {
		return err
	}
	if err := c.neurons.Add(ctx, c.Job); err != nil {
		return err
	}
	if err := c.mapper.Shape(); err != nil {
		return err
	}
	c.addHelpers()
	return nil
}

func (c *compiler) sizeKeys() {
	path := &c.Img.Datapath
	path.IndexBits, path.GroupBits = 1, max(1, ints.BitsFor(c.Img.Groups()-1))
	for _, p := range c.Img.Populations {
		path.IndexBits = max(path.IndexBits, ints.BitsFor(p.Size-1))
	}
}

func (c *compiler) place() error { return route.Place(c.Img) }

func (c *compiler) route() error {
	if c.Chip.Fabric.Kind != TorusFabric {
		return nil
	}
	takes := make([][]int, len(c.Img.NeuronCores()))
	for i := range takes {
		core, err := c.kind.Open(c.Img, i)
		if err != nil {
			return fmt.Errorf("core %d: %w", i, err)
		}
		takes[i] = core.Groups()
	}
	return route.Torus(c.Img, takes)
}

// finish returns the Image, with the report of what was lost.
func (c *compiler) finish() *Image {
	c.ReportLosses()
	c.warnOfWeights()
	img, report := c.Img, &c.Report
	return &Image{
		Chip: (*Chip)(img.Chip), Network: c.Net.Name, Seed: img.Seed, Step: img.Step, Populations: img.Populations, Models: img.Models,
		Datapath: img.Datapath, Cores: img.Cores, Chips: img.Chips, Torus: img.Torus, Routers: img.Routers,
		Synapses: report.Synapses, Losses: report.Losses, Warnings: report.Warnings, Misfits: report.Misfits,
	}
}
