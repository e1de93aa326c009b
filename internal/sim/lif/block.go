package lif

import (
	"math"
	"math/bits"
	"slices"
	"sort"

	"github.com/spikefit/spikefit/internal/bigmem"
	"github.com/spikefit/spikefit/internal/sim/kernel"
)

// A Group is a range of neurons with consecutive ids and a common Poisson input.
type Group struct {
	First  uint32 // id of the first neuron
	Size   int
	Neuron func(i int) (p Params, v0 float64) // called by New, for i from 0 to Size-1
	Input  Input
}

// Input is the Poisson input of a group. A negative weight is inhibitory.
type Input struct {
	Key    uint64   // of the population
	Offset uint32   // number of the group's first neuron in its population
	Table  []uint32 // from rng.PoissonTable; empty for no input
	Weight float64
}

// A Block holds the neurons that one thread updates.
//
// Each neuron has a slot in an array of voltages and in one of currents. The
// currents are also the accumulators that synapses add to. Where the two time
// constants differ, a second array follows for the receptor that the Poisson
// input does not use. A refractory neuron's voltage is NaN, which stays NaN and
// reaches no threshold, so the kernel need not know of refractoriness.
type Block struct {
	arena    bigmem.Arena
	v        []float64
	currents []float64
	runs     []run
	pieces   []piece
	held     []hold
	counts   [kernel.Chunk]uint16
	above    [kernel.Chunk / 64]uint64
}

// A run is a range of neurons with equal parameters.
type run struct {
	kernel.Leak
	id         uint32
	slot, size int
	reset      float64
	refractory int64
	split      bool // there is a second current
	inhibitory bool // the first current is the inhibitory one
}

// A piece is up to kernel.Chunk neurons of one group, whose input is drawn at once.
type piece struct {
	poisson    *kernel.Poisson // nil without input
	key        uint64
	offset     uint32
	slot, size int
	from, to   int // its runs
}

// A hold is a refractory neuron.
type hold struct {
	until int64 // the last step that it sits out
	slot  int
	reset float64
}

// New returns a block of groups, which must be in ascending order of id. It
// fails only when memory runs out.
func New(groups []Group) (*Block, error) {
	const line = 8 // groups start on a cache line
	b := new(Block)
	var v []float64
	for _, g := range groups {
		v = b.addGroup(g, v)
		v = append(v, make([]float64, -len(v)&(line-1))...)
	}
	arrays := 2
	if slices.ContainsFunc(b.runs, func(r run) bool { return r.split }) {
		arrays = 3
	}
	state, err := bigmem.Make[float64](&b.arena, arrays*len(v))
	if err != nil {
		return nil, err
	}
	b.v, b.currents = state[:copy(state, v)], state[len(v):]
	return b, nil
}

// addGroup adds the pieces and runs of g, and appends its voltages to v.
func (b *Block) addGroup(g Group, v []float64) []float64 {
	var poisson *kernel.Poisson
	if len(g.Input.Table) > 0 && g.Size > 0 {
		poisson = kernel.NewPoisson(g.Input.Table)
	}
	for start := 0; start < g.Size; start += kernel.Chunk {
		pc := piece{
			poisson: poisson, key: g.Input.Key, offset: g.Input.Offset + uint32(start),
			slot: len(v), size: min(kernel.Chunk, g.Size-start), from: len(b.runs),
		}
		var last Params
		for i := start; i < start+pc.size; i++ {
			p, v0 := g.Neuron(i)
			if i == start || p != last {
				b.runs = append(b.runs, newRun(p, g.Input.Weight, g.First+uint32(i), len(v)))
			}
			b.runs[len(b.runs)-1].size++
			last, v = p, append(v, v0)
		}
		pc.to = len(b.runs)
		b.pieces = append(b.pieces, pc)
	}
	return v
}

func newRun(p Params, weight float64, id uint32, slot int) run {
	r := run{id: id, slot: slot, reset: p.Reset, refractory: p.Refractory, split: !p.merged(), inhibitory: weight < 0}
	r.Leak = kernel.Leak{
		Keep: []float64{p.Keep}, Drive: []float64{p.Drive}, Threshold: []float64{p.Threshold}, Weight: weight,
		Gain: []float64{p.GainEx}, Decay: []float64{p.DecayEx}, Gain2: []float64{p.GainIn}, Decay2: []float64{p.DecayIn},
	}
	if r.inhibitory {
		r.Gain, r.Decay, r.Gain2, r.Decay2 = r.Gain2, r.Decay2, r.Gain, r.Decay
	}
	return r
}

// Update takes the neurons through a step, Poisson input included, and appends
// the ids of those that fire, ascending. The caller then adds the synaptic input
// of that step to [Block.Currents]. Steps must come in turn.
func (b *Block) Update(step int64, fired []uint32) []uint32 {
	b.release(step)
	for i := range b.pieces {
		pc := &b.pieces[i]
		if pc.poisson != nil {
			pc.poisson.Draw(b.counts[:pc.size], pc.key, pc.offset, uint32(step))
		} else {
			clear(b.counts[:pc.size])
		}
		for j := pc.from; j < pc.to; j++ {
			r := &b.runs[j]
			fired = b.updateRun(r, b.counts[r.slot-pc.slot:], step, fired)
		}
	}
	if step%flushEvery == 0 {
		flush(b.v)
		flush(b.currents)
	}
	return fired
}

func (b *Block) updateRun(r *run, counts []uint16, step int64, fired []uint32) []uint32 {
	var second []float64
	if r.split {
		second = b.currents[len(b.v)+r.slot:]
	}
	above := b.above[:(r.size+63)/64]
	r.Step(b.v[r.slot:r.slot+r.size], b.currents[r.slot:], second, counts, above)
	for word, mask := range above {
		for ; mask != 0; mask &= mask - 1 {
			i := 64*word + bits.TrailingZeros64(mask)
			fired = append(fired, r.id+uint32(i))
			b.v[r.slot+i] = math.NaN()
			b.held = append(b.held, hold{step + r.refractory, r.slot + i, r.reset})
		}
	}
	return fired
}

// release ends the refractory times that were over before a step.
func (b *Block) release(step int64) {
	held := b.held[:0]
	for _, h := range b.held {
		if h.until < step {
			b.v[h.slot] = h.reset
		} else {
			held = append(held, h)
		}
	}
	b.held = held
}

// A value left to decay would end among the subnormal numbers, which are slow
// on many CPUs, and stay there. So from time to time the negligible become zero.
const (
	flushEvery = 1024
	negligible = 1e-100
)

func flush(values []float64) {
	for i, x := range values {
		if math.Abs(x) < negligible {
			values[i] = 0
		}
	}
}

// find returns the run and the slot of a neuron, which must be in the block.
func (b *Block) find(id uint32) (*run, int) {
	r := &b.runs[sort.Search(len(b.runs), func(i int) bool { return b.runs[i].id > id })-1]
	return r, r.slot + int(id-r.id)
}

// Currents returns the accumulators, in pA. They are valid until b is closed.
func (b *Block) Currents() []float64 { return b.currents }

// Accumulators returns where in [Block.Currents] a neuron takes its excitatory
// and its inhibitory input. The two may be the same.
func (b *Block) Accumulators(id uint32) (ex, in uint32) {
	r, slot := b.find(id)
	switch {
	case !r.split:
		return uint32(slot), uint32(slot)
	case r.inhibitory:
		return uint32(len(b.v) + slot), uint32(slot)
	}
	return uint32(slot), uint32(len(b.v) + slot)
}

// Voltage returns a neuron's potential above rest.
func (b *Block) Voltage(id uint32) float64 {
	r, slot := b.find(id)
	if math.IsNaN(b.v[slot]) {
		return r.reset
	}
	return b.v[slot]
}

// Current returns the sum of a neuron's synaptic currents.
func (b *Block) Current(id uint32) float64 {
	ex, in := b.Accumulators(id)
	if ex == in {
		return b.currents[ex]
	}
	return b.currents[ex] + b.currents[in]
}

// Close frees the block's state.
func (b *Block) Close() {
	b.v, b.currents = nil, nil
	b.arena.Close()
}
