package hw

import (
	"fmt"
	"slices"
)

// addHelpers adds the working memories, and the cores that serve the neuron
// cores.
func (c *compiler) addHelpers() error {
	var helpers []Core
	most := c.mostNeurons()
	for i := range c.img.Cores {
		core := &c.img.Cores[i]
		helper := func(role Role, memories []*Memory) {
			helpers = append(helpers, Core{Role: role, Population: core.Population, First: core.First, Neurons: core.Neurons, Memories: memories})
		}
		if c.chip.Core.SynapseCores == 0 {
			core.Memories = append(core.Memories, c.buffers(core)...)
		}
		if c.chip.Fabric.Kind == BusFabric {
			fired := integer("neuron", max(1, bitsFor(most-1)))
			core.Memories = append(core.Memories, workingMemory("fired", QueueBits, core.Neurons, fired))
		}
		for range c.chip.Core.SynapseCores {
			helper(SynapseRole, c.buffers(core))
		}
		if c.chip.Core.PoissonCore && core.Memory("drive") != nil {
			helper(PoissonRole, []*Memory{})
		}
	}
	for pop := range c.img.Populations {
		helpers = append(helpers, c.delayCores(pop)...)
	}
	c.img.Cores = append(c.img.Cores, helpers...)
	return nil
}

// mostNeurons returns the number of neurons in the fullest core.
func (c *compiler) mostNeurons() int {
	most := 1
	for _, core := range c.img.Cores {
		most = max(most, core.Neurons)
	}
	return most
}

// buffers returns the ring buffers and the queue that serving a core's rows takes.
func (c *compiler) buffers(core *Core) []*Memory {
	if c.chip.Fabric.Kind == EventFabric && c.chip.Crossbar.routed() {
		return nil // events wait in the fabric, and act when they arrive
	}
	path := &c.img.Datapath
	sum := integer("sum", c.chip.Ring.Format.at(0).Width())
	memories := []*Memory{workingMemory("ring", RingBits, 2*core.Neurons<<path.DelayBits, sum)}
	if c.chip.Core.Queue > 0 {
		queue := workingMemory("queue", QueueBits, c.chip.Core.Queue, integer("index", path.IndexBits), integer("group", path.GroupBits))
		if c.chip.Fabric.Kind == TorusFabric {
			queue = workingMemory("queue", QueueBits, c.chip.Core.Queue, integer("key", packetKeyBits))
		}
		memories = append(memories, queue)
	}
	return memories
}

// delayCores returns a core for each slice of a population that has synapses
// beyond the first stage.
func (c *compiler) delayCores(pop int) []Core {
	path := &c.img.Datapath
	var cores []Core
	for _, core := range c.slices(DelayRole, pop) {
		masks := c.resent[c.img.Populations[pop].First+core.First:][:core.Neurons]
		if slices.Max(masks) == 0 {
			continue
		}
		stages := newMemory("stages", DelayBits, core.Neurons, integer("resend", path.Stages-1))
		for i, mask := range masks {
			stages.Set(i, stages.Fields[0], mask)
		}
		waiting := workingMemory("waiting", RingBits, core.Neurons*(path.Stages-1)<<path.DelayBits, integer("spikes", 8))
		core.Memories = []*Memory{stages, waiting}
		cores = append(cores, core)
	}
	return cores
}

// bytes returns the size of a core's rows, which lie in the chip's shared
// memory if it has any, and of its other memories.
func (c *Core) bytes() (rows, local int64) {
	for _, m := range c.Memories {
		if m.Connectivity() {
			rows += (m.Bits() + 7) / 8
		} else {
			local += (m.Bits() + 7) / 8
		}
	}
	return rows, local
}

// teams returns the cores that work for the same neurons, and so share a chip.
func (img *Image) teams() [][]*Core {
	var teams [][]*Core
	known := map[[2]int]int{}
	for i := range img.Cores {
		core := &img.Cores[i]
		slice := [2]int{core.Population, core.First}
		if _, ok := known[slice]; !ok {
			known[slice] = len(teams)
			teams = append(teams, nil)
		}
		teams[known[slice]] = append(teams[known[slice]], core)
	}
	return teams
}

// place fills one chip after another with teams of cores.
func (c *compiler) place() error {
	spec := c.chip.Chips
	var chip, slots int
	var used, mostRows, mostLocal int64
	for _, team := range c.img.teams() {
		rows, _ := team[0].bytes()
		if slots > 0 && (spec.Cores > 0 && slots+len(team) > spec.Cores || spec.Memory > 0 && used+rows > spec.Memory) {
			chip, slots, used = chip+1, 0, 0
		}
		used, mostRows = used+rows, max(mostRows, rows)
		for _, core := range team {
			_, local := core.bytes()
			core.Chip, core.Slot, mostLocal = chip, slots, max(mostLocal, local)
			slots++
		}
	}
	c.img.Chips = chip + 1
	for _, limit := range []FitError{
		{"bytes of memory in one core", mostLocal, c.chip.Core.Memory, "lower core.neurons, or raise core.memory"},
		{"bytes for the rows of one core", mostRows, spec.Memory, "lower core.neurons, or raise chips.memory"},
		{"chips", int64(c.img.Chips), int64(spec.Limit), fmt.Sprintf("raise chips.limit to %d", c.img.Chips)},
	} {
		if limit.Have > 0 && limit.Need > limit.Have {
			return &limit
		}
	}
	return nil
}
