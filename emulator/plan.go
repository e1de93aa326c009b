package emulator

import (
	"math"

	"github.com/spikefit/spikefit/hw"
)

// A plan holds what is the same in every step and for every part: who sends
// which packet when, and what each core's work costs.
type plan struct {
	img    *hw.Image
	timed  bool  // some work takes cycles, or a queue can fill
	budget int64 // cycles of a step

	senders []sender // for each neuron
	cycles  []int64  // for each core; those that serve no rows keep theirs
	teams   [][]int  // for each neuron core, the cores that serve its rows
	word    []int64  // for each chip, the cycles to fetch 32 bits
	busFrom int64    // the cycle at which all neuron updates have ended
	trees   map[[2]int32]*tree
}

// A sender says how a neuron's spikes leave, fresh and after a delay stage.
type sender struct {
	population int32
	stages     uint64 // bit s-1 is set if it is sent again for stage s
	node       [2]int32
	cycle      [2]int64
}

// A packet is a spike on its way, for one delay stage.
type packet struct {
	key          uint32 // stage times the number of neurons, plus the neuron
	group, index int32
	node         int32 // where it starts
	cycle        int64 // when it starts
}

func newPlan(img *hw.Image, cores []*core, cycles []int64) (*plan, error) {
	chip := img.Chip
	p := &plan{
		img: img, budget: chip.CycleBudget(img.Step), cycles: cycles,
		senders: make([]sender, img.Neurons()), teams: make([][]int, len(cores)),
		timed: chip.Cycles != hw.CycleSpec{} || chip.Core.Queue > 0 || chip.Chips.Bandwidth > 0 ||
			chip.Fabric != hw.FabricSpec{Kind: hw.BusFabric},
	}
	for pop, population := range img.Populations {
		for i := range population.Size {
			p.senders[population.First+i].population = int32(pop)
		}
	}
	p.addHelpers(cores)
	for _, c := range cores {
		p.addUpdate(c)
	}
	p.shareBandwidth()
	if chip.Fabric.Kind == hw.TorusFabric {
		return p, p.traceRoutes(cores)
	}
	return p, nil
}

// addHelpers notes the work of the cores that hold no neurons.
func (p *plan) addHelpers(cores []*core) {
	cost, owners := p.img.Chip.Cycles, map[[2]int]int{}
	for i, c := range cores {
		owners[[2]int{c.Population, c.First}] = i
	}
	for i := len(cores); i < len(p.img.Cores); i++ {
		switch c := &p.img.Cores[i]; c.Role {
		case hw.SynapseRole:
			if owner, ok := owners[[2]int{c.Population, c.First}]; ok {
				p.teams[owner] = append(p.teams[owner], i)
			}
		case hw.PoissonRole:
			p.cycles[i] = int64(c.Neurons)*int64(cost.Poisson) + int64(cost.Transfer)
		case hw.DelayRole:
			p.cycles[i] = int64(c.Neurons) * int64(cost.Resend)
			stages := c.Memory("stages")
			for j := range c.Neurons {
				s := &p.senders[p.img.Populations[c.Population].First+c.First+j]
				s.stages = stages.Get(j, stages.Field("resend")) & (1<<(p.img.Datapath.Stages-1) - 1)
				s.node[1], s.cycle[1] = int32(c.Chip), int64(j+1)*int64(cost.Resend)
			}
		}
	}
}

// addUpdate notes when a core's neurons are updated.
func (p *plan) addUpdate(c *core) {
	chip := p.img.Chip
	each := int64(chip.Cycles.Neuron) + int64(chip.Cycles.Gather)*int64(len(p.teams[c.number]))
	switch driven := c.Memory("drive") != nil; {
	case driven && chip.Core.PoissonCore:
		each += int64(chip.Cycles.Gather)
	case driven:
		each += int64(chip.Cycles.Poisson)
	}
	end := int64(chip.Cycles.Step)
	for j := range uint32(c.Neurons) {
		end += each
		p.senders[c.id+j].node[0], p.senders[c.id+j].cycle[0] = int32(c.Chip), end
	}
	p.cycles[c.number], p.busFrom = end, max(p.busFrom, end)
	if len(p.teams[c.number]) == 0 {
		p.teams[c.number] = []int{c.number}
	}
}

// shareBandwidth gives each core that fetches rows an equal, fixed share of its
// chip's memory.
func (p *plan) shareBandwidth() {
	chip := p.img.Chip
	p.word = make([]int64, p.img.Chips)
	for _, team := range p.teams {
		for _, i := range team {
			p.word[p.img.Cores[i].Chip]++
		}
	}
	for i, fetchers := range p.word {
		p.word[i] = int64(chip.Cycles.Word)
		if chip.Chips.Bandwidth > 0 {
			p.word[i] = max(p.word[i], int64(math.Ceil(float64(fetchers)*4*chip.Clock/chip.Chips.Bandwidth)))
		}
	}
}

func (p *plan) packet(key uint32) packet {
	stage, id := key/uint32(len(p.senders)), key%uint32(len(p.senders))
	s, resent := &p.senders[id], min(stage, 1)
	return packet{
		key: key, node: s.node[resent], cycle: s.cycle[resent],
		group: int32(stage)*int32(len(p.img.Populations)) + s.population,
		index: int32(id) - int32(p.img.Populations[s.population].First),
	}
}

// sent reports whether a packet ever travels: a delay core sends a spike again
// only for the stages in which it has synapses.
func (p *plan) sent(spike packet) bool {
	stage, id := spike.key/uint32(len(p.senders)), spike.key%uint32(len(p.senders))
	return stage == 0 || p.senders[id].stages>>(stage-1)&1 != 0
}

// traffic turns spikes into packets, and does the work of the delay cores.
type traffic struct {
	plan    *plan
	waiting [][]uint32 // keys to send again, by step modulo its length
	packets []packet
}

func newTraffic(p *plan) traffic {
	path := &p.img.Datapath
	return traffic{plan: p, waiting: make([][]uint32, (path.Stages-1)<<path.DelayBits+1)}
}

// send returns the packets of a step: the fresh spikes, and then those that
// have waited. They are valid until the next call.
func (t *traffic) send(step int64, spikes []uint32) []packet {
	t.packets = t.packets[:0]
	for _, id := range spikes {
		t.packets = append(t.packets, t.plan.packet(id))
		for stage, stages := 1, t.plan.senders[id].stages; stages != 0; stage, stages = stage+1, stages>>1 {
			if stages&1 != 0 {
				slot := &t.waiting[(step+int64(stage)<<t.plan.img.Datapath.DelayBits)%int64(len(t.waiting))]
				*slot = append(*slot, uint32(stage*len(t.plan.senders))+id)
			}
		}
	}
	slot := &t.waiting[step%int64(len(t.waiting))]
	for _, key := range *slot {
		t.packets = append(t.packets, t.plan.packet(key))
	}
	*slot = (*slot)[:0]
	return t.packets
}
