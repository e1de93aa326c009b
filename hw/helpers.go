package hw

import (
	"slices"

	"github.com/spikefit/spikefit/hw/internal/shape"
	"github.com/spikefit/spikefit/internal/ints"
	"github.com/spikefit/spikefit/internal/names/field"
	"github.com/spikefit/spikefit/internal/names/mem"
)

// addHelpers adds the working memories, and the cores that serve the neuron
// cores.
func (c *compiler) addHelpers() {
	var helpers []Core
	most := c.MostNeurons()
	for i := range c.Img.Cores {
		core := &c.Img.Cores[i]
		helper := func(role Role, memories []*Memory) {
			helpers = append(helpers, Core{Role: role, Population: core.Population, First: core.First, Neurons: core.Neurons, Memories: memories})
		}
		if c.Chip.Core.SynapseCores == 0 {
			core.Memories = append(core.Memories, c.mapper.Buffers(core)...)
		}
		if c.Chip.Fabric.Kind == BusFabric {
			fired := shape.Integer(field.Neuron, max(1, ints.BitsFor(most-1)))
			core.Memories = append(core.Memories, shape.Working(mem.Fired, QueueBits, core.Neurons, fired))
		}
		for range c.Chip.Core.SynapseCores {
			helper(SynapseRole, c.mapper.Buffers(core))
		}
		if c.Chip.Core.PoissonCore && core.Memory(mem.Drive) != nil {
			helper(PoissonRole, []*Memory{})
		}
	}
	for pop := range c.Img.Populations {
		helpers = append(helpers, c.delayCores(pop)...)
	}
	c.Img.Cores = append(c.Img.Cores, helpers...)
}

// delayCores returns a core for each slice of a population that has synapses
// beyond the first stage.
func (c *compiler) delayCores(pop int) []Core {
	path := &c.Img.Datapath
	var cores []Core
	for _, core := range c.slices(DelayRole, pop) {
		masks := c.Resent[c.Img.Populations[pop].First+core.First:][:core.Neurons]
		if slices.Max(masks) == 0 {
			continue
		}
		stages := shape.Memory(mem.Stages, DelayBits, core.Neurons, shape.Integer(field.Resend, path.Stages-1))
		for i, mask := range masks {
			stages.Set(i, field.Of(stages, field.Resend), mask)
		}
		waiting := shape.Working(mem.Waiting, RingBits, core.Neurons*(path.Stages-1)<<path.DelayBits, shape.Integer(field.Spikes, 8))
		core.Memories = []*Memory{stages, waiting}
		cores = append(cores, core)
	}
	return cores
}
