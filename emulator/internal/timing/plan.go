package timing

import (
	"fmt"
	"math"

	"github.com/spikefit/spikefit/hw"
	"github.com/spikefit/spikefit/internal/names/field"
	"github.com/spikefit/spikefit/internal/names/mem"
)

// A Plan holds what is the same in every step and for every part: who sends
// which packet when, and what each core's work costs.
type Plan struct {
	img    *hw.Image
	kind   kind
	cores  []core // the neuron cores
	timed  bool   // some work takes cycles, or a queue can fill
	budget Cycle  // cycles of a step

	senders []sender // for each neuron
	ends    []int64  // see [Plan.Ends]; cores that serve no rows keep theirs
	teams   [][]int  // for each neuron core, the cores that serve its rows
	word    []Cycle  // for each chip, the cycles to fetch 32 bits
	busFrom Cycle    // the cycle at which all neuron updates have ended
	trees   map[[2]int32]*tree
}

// A core is a neuron core, with the decoder of its rows.
type core struct {
	*hw.Core
	number int // among the Image's cores
	rows   hw.Rows
}

// A sender says how a neuron's spikes leave, fresh and after a delay stage.
type sender struct {
	population int32
	stages     uint64 // bit s-1 is set if it is sent again for stage s
	node       [2]int32
	cycle      [2]Cycle
}

// A Packet is a spike on its way, for one delay stage.
type Packet struct {
	Key          uint32 // stage times the number of neurons, plus the neuron
	Group, Index int32
	node         int32 // where it starts
	cycle        Cycle // when it starts
}

// NewPlan returns the plan of a checked Image, given the decoder of each neuron core.
func NewPlan(img *hw.Image, rows []hw.Rows) (*Plan, error) {
	chip := img.Chip
	kind, known := kinds[chip.Core.Kind]
	if !known {
		return nil, fmt.Errorf("core.kind: the emulator has no timing for %s cores", chip.Core.Kind)
	}
	p := &Plan{
		img: img, kind: kind, budget: Cycle(chip.CycleBudget(img.Step)), ends: make([]int64, len(img.Cores)),
		senders: make([]sender, img.Neurons()), teams: make([][]int, len(rows)),
		timed: chip.Cycles != hw.CycleSpec{} || chip.Core.Queue > 0 || chip.Chips.Bandwidth > 0 ||
			chip.Fabric != hw.FabricSpec{Kind: hw.BusFabric},
	}
	for pop, population := range img.Populations {
		for i := range population.Size {
			p.senders[population.First+i].population = int32(pop)
		}
	}
	for i := range rows {
		p.cores = append(p.cores, core{Core: &img.Cores[i], number: i, rows: rows[i]})
	}
	p.addHelpers()
	for i := range p.cores {
		p.addUpdate(&p.cores[i])
	}
	p.shareBandwidth()
	if chip.Fabric.Kind == hw.TorusFabric {
		return p, p.traceRoutes()
	}
	return p, nil
}

// Timed reports whether some work takes cycles, or a queue can fill. If not, no
// core ever misses a packet.
func (p *Plan) Timed() bool { return p.timed }

// Ends returns, for each of the Image's cores, the cycle at which its work of the
// last step ended.
func (p *Plan) Ends() []int64 { return p.ends }

// addHelpers notes the work of the cores that hold no neurons.
func (p *Plan) addHelpers() {
	cost, owners := p.img.Chip.Cycles, map[[2]int]int{}
	for i, c := range p.cores {
		owners[[2]int{c.Population, c.First}] = i
	}
	for i := len(p.cores); i < len(p.img.Cores); i++ {
		switch c := &p.img.Cores[i]; c.Role {
		case hw.SynapseRole:
			if owner, ok := owners[[2]int{c.Population, c.First}]; ok {
				p.teams[owner] = append(p.teams[owner], i)
			}
		case hw.PoissonRole:
			p.ends[i] = int64(Cycle(c.Neurons)*Cycle(cost.Poisson) + Cycle(cost.Transfer))
		case hw.DelayRole:
			p.ends[i] = int64(Cycle(c.Neurons) * Cycle(cost.Resend))
			stages := c.Memory(mem.Stages)
			for j := range c.Neurons {
				s := &p.senders[p.img.Populations[c.Population].First+c.First+j]
				s.stages = stages.Get(j, field.Of(stages, field.Resend)) & (1<<(p.img.Datapath.Stages-1) - 1)
				s.node[1], s.cycle[1] = int32(c.Chip), Cycle(j+1)*Cycle(cost.Resend)
			}
		}
	}
}

// addUpdate notes when a core's neurons are updated.
func (p *Plan) addUpdate(c *core) {
	chip := p.img.Chip
	each := Cycle(p.img.NeuronCycles(c.Population)) + Cycle(chip.Cycles.Gather)*Cycle(len(p.teams[c.number]))
	switch driven := c.Memory(mem.Drive) != nil; {
	case driven && chip.Core.PoissonCore:
		each += Cycle(chip.Cycles.Gather)
	case driven:
		each += Cycle(chip.Cycles.Poisson)
	}
	end := Cycle(chip.Cycles.Step)
	senders := p.senders[p.img.Populations[c.Population].First+c.First:][:c.Neurons]
	for i := range senders {
		end += each
		senders[i].node[0], senders[i].cycle[0] = int32(c.Chip), end
	}
	p.ends[c.number], p.busFrom = int64(end), max(p.busFrom, end)
	if len(p.teams[c.number]) == 0 {
		p.teams[c.number] = []int{c.number}
	}
}

// shareBandwidth gives each core that fetches rows an equal, fixed share of its
// chip's memory.
func (p *Plan) shareBandwidth() {
	chip := p.img.Chip
	p.word = make([]Cycle, p.img.Chips)
	for _, team := range p.teams {
		for _, i := range team {
			p.word[p.img.Cores[i].Chip]++
		}
	}
	for i, fetchers := range p.word {
		p.word[i] = Cycle(chip.Cycles.Word)
		if chip.Chips.Bandwidth > 0 {
			p.word[i] = max(p.word[i], Cycle(math.Ceil(float64(fetchers)*4*chip.Clock/chip.Chips.Bandwidth)))
		}
	}
}

// Packet returns the packet of a key.
func (p *Plan) Packet(key uint32) Packet {
	stage, id := key/uint32(len(p.senders)), key%uint32(len(p.senders))
	s, resent := &p.senders[id], min(stage, 1)
	return Packet{
		Key: key, node: s.node[resent], cycle: s.cycle[resent],
		Group: int32(stage)*int32(len(p.img.Populations)) + s.population,
		Index: int32(id) - int32(p.img.Populations[s.population].First),
	}
}

// Sent reports whether a packet ever travels: a delay core sends a spike again
// only for the stages in which it has synapses.
func (p *Plan) Sent(spike Packet) bool {
	stage, id := spike.Key/uint32(len(p.senders)), spike.Key%uint32(len(p.senders))
	return stage == 0 || p.senders[id].stages>>(stage-1)&1 != 0
}
