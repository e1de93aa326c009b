package hw

import (
	"context"
	"fmt"
	"math"
	"slices"
	"sync/atomic"

	"github.com/spikefit/spikefit/internal/bigmem"
	"github.com/spikefit/spikefit/network"
)

// maxRow is the most synapses that one source can have in one core and stage.
const maxRow = math.MaxUint16

// A rowMapper maps synapses onto row cores. It draws them twice: once to count
// them, so that every memory gets its exact size, and once to store them.
type rowMapper struct {
	*compiler
	groups   int                     // that a spike could have
	blocks   []atomic.Pointer[block] // by core, then group; nil where there is no synapse
	longest  int                     // the longest delay that the chip can do
	pools    [][2][]float64          // with core scope, a sample of each core's magnitudes by sign
	signBits int                     // of a synapse word
	coders   [][2]*coder             // with core scope, for each core by sign
	stores   []packed                // for each core, its synapses end to end
	word     synapseWord
}

// A block is the rows that one group of spikes has in one core.
type block struct {
	rows    int
	lengths []uint16 // for each row; an estimate has none
	marks   []int    // synapses before every markEvery-th row
	total   int
	widest  int

	first      int // the block's first synapse in the core's store
	address    int // its first word in the row index, or among padded rows
	table      int // its first table entry
	stride     int // table entries from one row to the next
	inhibitory int
}

const markEvery = 32

// start returns the number of synapses that lie before a row in the core.
func (b *block) start(row int) int {
	n := b.first + b.marks[row/markEvery]
	for _, length := range b.lengths[row-row%markEvery : row] {
		n += int(length)
	}
	return n
}

func (b *block) sum() {
	b.marks = make([]int, 0, len(b.lengths)/markEvery+1)
	for row, length := range b.lengths {
		if row%markEvery == 0 {
			b.marks = append(b.marks, b.total)
		}
		b.total += int(length)
		b.widest = max(b.widest, int(length))
	}
}

func newRowMapper(c *compiler, fill bool) (*rowMapper, error) {
	spec := c.chip.Synapses
	r := &rowMapper{compiler: c, groups: len(c.net.Populations), longest: maxDelay}
	if spec.DelayBits > 0 {
		r.groups *= 1 + spec.DelayStages
		r.longest = (1 + spec.DelayStages) << spec.DelayBits
	}
	need := 8 * float64(r.groups) * float64(len(c.img.Cores))
	for _, p := range c.net.Projections {
		block := 128 + 6*float64(c.net.Populations[p.From].Size*count(!c.estimating))
		need += block * float64(ceilDiv(c.net.Populations[p.To].Size, c.chip.Core.Neurons))
	}
	if fill {
		need += float64(c.net.ExpectedSynapses()) * float64(c.chip.Weights.fieldBits()+16) / 8
	}
	if err := bigmem.Check(bigmem.Bytes(need), fmt.Sprintf("the image of %s on %s", c.net.Name, c.chip.Name)); err != nil {
		return nil, err
	}
	r.blocks = make([]atomic.Pointer[block], r.groups*len(c.img.Cores))
	return r, nil
}

func (r *rowMapper) block(core, group int) *block { return r.blocks[core*r.groups+group].Load() }

// A sorter divides a source's synapses among the rows of cores and stages.
type sorter struct {
	counts  []int32 // for each row: stage*cores + core
	touched []int32 // the rows whose count is not 0, in order of appearance
	rows    []int32 // for each synapse
}

func (r *rowMapper) newSorter() sorter {
	return sorter{counts: make([]int32, r.groups/len(r.net.Populations)*len(r.img.Cores))}
}

// divide finds the row of each synapse, forgetting the last source's.
func (r *rowMapper) divide(s *sorter, synapses []network.Synapse) {
	for _, row := range s.touched {
		s.counts[row] = 0
	}
	stageShift := uint(16)
	if r.chip.Synapses.DelayBits > 0 {
		stageShift = uint(r.chip.Synapses.DelayBits)
	}
	counts, coreOf, cores, longest := s.counts, r.coreOf, int32(len(r.stores)), r.longest
	rows := slices.Grow(s.rows[:0], len(synapses))[:len(synapses)]
	touched, n := slices.Grow(s.touched[:0], len(synapses))[:len(synapses)], 0
	for i := range synapses {
		stage := int32(min(int(synapses[i].Delay), longest)-1) >> (stageShift & 31)
		row := stage*cores + coreOf[synapses[i].Target]
		rows[i], touched[n] = row, row
		n += count(counts[row] == 0) // a branch here would often be mispredicted
		counts[row]++
	}
	s.touched, s.rows = touched[:n], rows
}

// locate returns the core and the group of a sorter's row.
func (r *rowMapper) locate(row int32, pop int) (core, group int) {
	cores := int32(len(r.stores))
	return int(row % cores), int(row/cores)*len(r.net.Populations) + pop
}

// A tally is what one worker has counted.
type tally struct {
	sorter
	classes []class
	losses  []Loss
	delay   int // the longest
	row     int // the longest
	pools   [][2][]float64
	_       [64]byte // keeps workers out of each other's cache lines
}

func (r *rowMapper) survey(ctx context.Context) error {
	r.stores = make([]packed, len(r.img.Cores))
	tallies := make([]tally, r.threads)
	for i := range tallies {
		tallies[i] = tally{sorter: r.newSorter(), classes: make([]class, len(r.classes)), losses: make([]Loss, len(r.losses))}
		if r.pooled() {
			tallies[i].pools = make([][2][]float64, len(r.img.Cores))
		}
	}
	err := r.walk(ctx, r.needsWeights(), 0, 0.4, func(worker int, source uint32, synapses []network.Synapse) {
		r.count(&tallies[worker], int(source), synapses)
	})
	if err != nil {
		return err
	}
	for i := range r.blocks {
		if b := r.blocks[i].Load(); b != nil {
			b.sum()
		}
	}
	return r.merge(tallies)
}

func (r *rowMapper) count(t *tally, source int, synapses []network.Synapse) {
	for _, synapse := range synapses {
		t.classes[classOf(synapse)].add(1, math.Abs(synapse.Weight))
		t.delay = max(t.delay, int(synapse.Delay))
		if int(synapse.Delay) > r.longest {
			t.losses[synapse.Projection].ClippedDelays++
		}
	}
	if t.pools != nil {
		r.sample(t, source, synapses)
	}
	r.divide(&t.sorter, synapses)
	pop := r.img.PopulationOf(source)
	from := &r.img.Populations[pop]
	for _, row := range t.touched {
		core, group := r.locate(row, pop)
		slot := &r.blocks[core*r.groups+group]
		if slot.Load() == nil {
			slot.CompareAndSwap(nil, &block{rows: from.Size, lengths: make([]uint16, from.Size)})
		}
		slot.Load().lengths[source-from.First] = uint16(t.counts[row])
		t.row = max(t.row, int(t.counts[row]))
		r.resent[source] |= 1 << (int(row) / len(r.stores)) >> 1
	}
}

// sample keeps enough of each core's weights to make its tables from. Which
// are kept does not depend on the worker.
func (r *rowMapper) sample(t *tally, source int, synapses []network.Synapse) {
	thin := r.thinning()
	for i := source % thin; i < len(synapses); i += thin {
		pool := &t.pools[r.coreOf[synapses[i].Target]][signOf(synapses[i].Weight)]
		*pool = append(*pool, math.Abs(synapses[i].Weight))
	}
}

// merge adds up the workers' tallies, and settles the delay bits and stages.
func (r *rowMapper) merge(tallies []tally) error {
	delay, row := 1, 0
	r.pools = make([][2][]float64, len(r.stores))
	for i := range tallies {
		t := &tallies[i]
		for j, class := range t.classes {
			r.classes[j].add(class.count, class.largest)
		}
		for core, pools := range t.pools {
			for sign, pool := range pools {
				r.pools[core][sign] = append(r.pools[core][sign], pool...)
			}
		}
		r.addLosses(t.losses)
		delay, row = max(delay, t.delay), max(row, t.row)
	}

	r.settleDelays(delay, r.longest)
	limit := r.chip.Synapses.RowLength
	if limit == 0 {
		limit = maxRow
	}
	if row > limit {
		return &FitError{
			Resource: "synapses in one row", Need: int64(row), Have: int64(limit),
			Remedy: "lower core.neurons, or raise synapses.row_length",
		}
	}
	return nil
}
