// Package cells takes float64 neurons of any model through time steps. It is all
// of the golden model's arithmetic, and that of a chip which rounds nothing.
package cells

import (
	"math"
	"slices"
	"sort"

	"github.com/spikefit/spikefit/internal/bigmem"
	"github.com/spikefit/spikefit/internal/sim/kernel"
	"github.com/spikefit/spikefit/internal/sim/program"
	"github.com/spikefit/spikefit/internal/sim/tape"
)

// A Group is a range of neurons with consecutive ids, one program and a common
// Poisson input. A column has a value for each neuron, or one for all.
type Group struct {
	First              uint32 // id of the first neuron
	Size               int
	Program            *program.Program
	Constants, Initial [][]float64
	Drive              Drive

	// Watch, unless it is nil, is the store of [program.NewMachine]. The block must not be straight.
	Watch func(op *program.Op) program.Loop
}

// A Drive is the Poisson input of a group. A negative weight is inhibitory.
type Drive struct {
	Key    uint64   // of the population
	Offset uint32   // number of the group's first neuron in its population
	Table  []uint32 // from rng.PoissonTable; empty for no input
	Weight float64
}

// Straight reports whether the programs all let weights be added straight to
// state variables, after the update of the step in which they are due. Otherwise
// weights are summed apart from the state, before that update.
func Straight(programs ...*program.Program) bool {
	return !slices.ContainsFunc(programs, func(p *program.Program) bool { _, ok := p.Inputs(); return !ok })
}

// A Block holds the neurons that one thread updates.
type Block struct {
	arena  bigmem.Arena
	sums   []float64
	groups []*group
	fault  *program.Fault
	step   int64 // the last one done
	counts [kernel.Chunk]uint16
}

// A group has two columns of sums. Weights go into the first as they are and into
// the second negated, so that as a rule these hold the magnitudes of each sign.
type group struct {
	Group
	stepper
	poisson *kernel.Poisson // nil without a drive
	state   [][]float64     // nil for a column that the stepper does without
	sums    [2][]float64    // in a straight block, columns of the state
	at      [2]int          // where they start among the block's sums
	into    [2]int          // in a straight block, their state variables
	wiring
}

// A stepper updates a group, a part at a time.
type stepper interface {
	// begin starts a step.
	begin(step int64)
	// update takes some neurons through the step, and appends the ids of those that fire.
	update(step int64, from int, counts []uint16, fired []uint32) ([]uint32, *program.Fault)
	// read completes the values of a neuron's state after a step.
	read(state []float64, i int, step int64)
}

// New returns a block of groups, which must be in ascending order of id. All blocks
// of a simulation must agree in straight. It fails only when memory runs out.
func New(groups []Group, straight bool) (*Block, error) {
	b := new(Block)
	for _, spec := range groups {
		g := &group{Group: spec, state: make([][]float64, len(spec.Program.State))}
		if len(g.Drive.Table) > 0 {
			g.poisson = kernel.NewPoisson(g.Drive.Table)
		}
		if straight {
			g.into, _ = g.Program.Inputs()
			g.wire()
		}
		b.groups = append(b.groups, g)
	}
	if err := b.allocate(straight); err != nil {
		return nil, err
	}
	for _, g := range b.groups {
		for k, column := range g.state {
			if column != nil {
				tape.Copy(column, g.Initial[k], nil, nil)
			}
		}
		if g.tuned {
			g.stepper = newLeaky(g)
		} else {
			g.stepper = newInterpreted(g, straight)
		}
	}
	return b, nil
}

// allocate gives the groups their columns. The sums come first and lie together,
// since synapses reach them at random.
func (b *Block) allocate(straight bool) error {
	const line = 8 // columns start on a cache line
	type place struct {
		column   *[]float64
		at, size int
	}
	var places []place
	end := 0
	add := func(column *[]float64, g *group) int {
		places, end = append(places, place{column, end, g.Size}), end+(g.Size+line-1)&^(line-1)
		return places[len(places)-1].at
	}
	for k := range 2 {
		for _, g := range b.groups {
			if k == 0 || !g.tuned || g.split {
				g.at[k] = add(&g.sums[k], g)
			}
		}
	}
	sums := end
	for _, g := range b.groups {
		for k := range g.state {
			isSum, unused := straight && slices.Contains(g.into[:], k), g.tuned && k == program.Counter
			if !isSum && !unused {
				add(&g.state[k], g)
			}
		}
	}
	all, err := bigmem.Make[float64](&b.arena, end)
	if err != nil {
		return err
	}
	for _, p := range places {
		*p.column = all[p.at:][:p.size]
	}
	for _, g := range b.groups {
		if straight {
			g.state[g.into[0]], g.state[g.into[1]] = g.sums[0], g.sums[1]
		}
	}
	b.sums = all[:sums]
	return nil
}

// Update takes the neurons through a step, Poisson input included, and appends
// the ids of those that fire, ascending. Steps must come in turn.
func (b *Block) Update(step int64, fired []uint32) []uint32 {
	b.step = step
	for _, g := range b.groups {
		g.begin(step)
		for from := 0; from < g.Size; from += kernel.Chunk {
			counts := b.counts[:min(kernel.Chunk, g.Size-from)]
			if g.poisson != nil {
				g.poisson.Draw(counts, g.Drive.Key, g.Drive.Offset+uint32(from), uint32(step))
			} else {
				clear(counts)
			}
			var fault *program.Fault
			fired, fault = g.update(step, from, counts, fired)
			b.fault = program.Earlier(b.fault, fault)
		}
		if step%flushEvery == 0 {
			flush(g.state)
		}
	}
	return fired
}

// A value left to decay would end among the subnormal numbers, which are slow
// on many CPUs, and stay there. So from time to time the negligible become zero.
const (
	flushEvery = 1024
	negligible = 1e-100
)

func flush(columns [][]float64) {
	for _, column := range columns {
		for i, x := range column {
			if math.Abs(x) < negligible {
				column[i] = 0
			}
		}
	}
}

// Fault returns the first state variable that stopped being finite, or nil.
func (b *Block) Fault() *program.Fault { return b.fault }

// find returns the group of a neuron, which must be in the block, and its number in that.
func (b *Block) find(id uint32) (*group, int) {
	g := b.groups[sort.Search(len(b.groups), func(i int) bool { return b.groups[i].First > id })-1]
	return g, int(id - g.First)
}

// Sums returns the accumulators that synapses add to. They are valid until b is closed.
func (b *Block) Sums() []float64 { return b.sums }

// A Target is an index into [Block.Sums], with [Negated] set if a weight changes
// its sign on the way there.
type Target uint32

// Negated marks a [Target] that subtracts weights.
const Negated Target = 1 << 31

// Index returns the place of the accumulator.
func (t Target) Index() uint32 { return uint32(t &^ Negated) }

// Term returns what a weight adds to the accumulator.
func (t Target) Term(weight float64) float64 {
	return math.Float64frombits(math.Float64bits(weight) ^ uint64(t&Negated)<<32)
}

// Targets returns where a neuron takes its excitatory and its inhibitory weights.
// The two may be the same.
func (b *Block) Targets(id uint32) [2]Target {
	g, i := b.find(id)
	first, second := Target(g.at[0]+i), Target(g.at[1]+i)|Negated
	switch {
	case g.merges(i):
		return [2]Target{first, first}
	case g.swapped:
		return [2]Target{second, first}
	}
	return [2]Target{first, second}
}

// State appends the values of a neuron's state variables.
func (b *Block) State(dst []float64, id uint32) []float64 {
	g, i := b.find(id)
	for _, column := range g.state {
		dst = append(dst, tape.At(column, i))
	}
	state := dst[len(dst)-len(g.state):]
	g.read(state, i, b.step)
	g.unwire(state, i)
	return dst
}

// Close frees the block's state.
func (b *Block) Close() {
	b.sums, b.groups = nil, nil
	b.arena.Close()
}
