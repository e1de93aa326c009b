package rows

import (
	"context"
	"fmt"
	"math"
	"slices"
	"sync/atomic"

	"github.com/spikefit/spikefit/hw/image"
	"github.com/spikefit/spikefit/hw/internal/mapping"
	"github.com/spikefit/spikefit/hw/internal/packed"
	"github.com/spikefit/spikefit/hw/internal/weights"
	"github.com/spikefit/spikefit/internal/bigmem"
	"github.com/spikefit/spikefit/internal/ints"
	"github.com/spikefit/spikefit/network"
)

// MaxLength is the most synapses that one source can have in one core and stage.
const MaxLength = math.MaxUint16

// A mapper maps synapses onto row cores. It draws them twice: once to count
// them, so that every memory gets its exact size, and once to store them.
type mapper struct {
	*mapping.Job
	groups   int                     // that a spike could have
	blocks   []atomic.Pointer[block] // by core, then group; nil where there is no synapse
	longest  int                     // the longest delay that the chip can do
	pools    [][2][]float64          // with core scope, a sample of each core's magnitudes by sign
	signBits int                     // of a synapse word
	coders   [][2]*weights.Coder     // with core scope, for each core by sign
	stores   []packed.Bits           // for each core, its synapses end to end
	word     synapseWord
}

// A block is the rows that one group of spikes has in one core.
type block struct {
	rows    int
	lengths []uint16 // for each row; an estimate has none
	marks   []int    // synapses before every markEvery-th row
	total   int
	widest  int

	first   int // the block's first synapse in the core's store
	address int // its first word in the row index, or among padded rows
	table   int // its first table entry
	stride  int // table entries from one row to the next
	sign    int // of its synapses, where they store none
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

// NewMapper implements [mapping.Kind].
func (Kind) NewMapper(job *mapping.Job) (mapping.Mapper, error) {
	synapses := job.Chip.Synapses
	r := &mapper{Job: job, groups: len(job.Net.Populations), longest: mapping.MaxDelay}
	if synapses.DelayBits > 0 {
		r.groups *= 1 + synapses.DelayStages
		r.longest = (1 + synapses.DelayStages) << synapses.DelayBits
	}
	need := 8 * float64(r.groups) * float64(len(r.Img.Cores))
	for _, p := range r.Net.Projections {
		block := 128 + 6*float64(r.Net.Populations[p.From].Size*ints.OneIf(!r.Estimating))
		need += block * float64(ints.CeilDiv(r.Net.Populations[p.To].Size, r.Chip.Core.Neurons))
	}
	if r.Filling {
		need += float64(r.Net.ExpectedSynapses()) * float64(weights.FieldBits(r.Chip.Weights)+16) / 8
	}
	if err := bigmem.Check(bigmem.Bytes(need), fmt.Sprintf("the image of %s on %s", r.Net.Name, r.Chip.Name)); err != nil {
		return nil, err
	}
	r.blocks = make([]atomic.Pointer[block], r.groups*len(r.Img.Cores))
	return r, nil
}

func (r *mapper) block(core, group int) *block { return r.blocks[core*r.groups+group].Load() }

// A sorter divides a source's synapses among the rows of cores and stages.
type sorter struct {
	counts  []int32 // for each row: stage*cores + core
	touched []int32 // the rows whose count is not 0, in order of appearance
	rows    []int32 // for each synapse
}

func (r *mapper) newSorter() sorter {
	return sorter{counts: make([]int32, r.groups/len(r.Net.Populations)*len(r.Img.Cores))}
}

// divide finds the row of each synapse, forgetting the last source's.
func (r *mapper) divide(s *sorter, synapses []network.Synapse) {
	for _, row := range s.touched {
		s.counts[row] = 0
	}
	stageShift := uint(16)
	if r.Chip.Synapses.DelayBits > 0 {
		stageShift = uint(r.Chip.Synapses.DelayBits)
	}
	counts, coreOf, cores, longest := s.counts, r.CoreOf, int32(len(r.stores)), r.longest
	rows := slices.Grow(s.rows[:0], len(synapses))[:len(synapses)]
	touched, n := slices.Grow(s.touched[:0], len(synapses))[:len(synapses)], 0
	for i := range synapses {
		stage := int32(min(int(synapses[i].Delay), longest)-1) >> (stageShift & 31)
		row := stage*cores + coreOf[synapses[i].Target]
		rows[i], touched[n] = row, row
		n += ints.OneIf(counts[row] == 0) // a branch here would often be mispredicted
		counts[row]++
	}
	s.touched, s.rows = touched[:n], rows
}

// locate returns the core and the group of a sorter's row.
func (r *mapper) locate(row int32, pop int) (core, group int) {
	cores := int32(len(r.stores))
	return int(row % cores), int(row/cores)*len(r.Net.Populations) + pop
}

// A tally is what one worker has counted.
type tally struct {
	mapping.Tally
	sorter
	row   int // the longest
	pools [][2][]float64
	_     [64]byte // keeps workers out of each other's cache lines
}

func (r *mapper) Survey(ctx context.Context) error {
	r.stores = make([]packed.Bits, len(r.Img.Cores))
	tallies := make([]tally, r.Threads)
	for i := range tallies {
		tallies[i] = tally{sorter: r.newSorter(), Tally: r.NewTally()}
		if r.Weights.Pooled() {
			tallies[i].pools = make([][2][]float64, len(r.Img.Cores))
		}
	}
	err := r.Walk(ctx, r.Weights.NeedsMagnitudes(), 0, 0.4, func(worker int, source uint32, synapses []network.Synapse) {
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

func (r *mapper) count(t *tally, source int, synapses []network.Synapse) {
	for _, synapse := range synapses {
		t.Classes[weights.ClassOf(synapse)].Add(1, math.Abs(synapse.Weight))
		t.Delay = max(t.Delay, int(synapse.Delay))
		if int(synapse.Delay) > r.longest {
			t.Losses[synapse.Projection].ClippedDelays++
		}
	}
	if t.pools != nil {
		r.sample(t, source, synapses)
	}
	r.divide(&t.sorter, synapses)
	pop := r.Img.PopulationOf(source)
	from := &r.Img.Populations[pop]
	for _, row := range t.touched {
		core, group := r.locate(row, pop)
		slot := &r.blocks[core*r.groups+group]
		if slot.Load() == nil {
			slot.CompareAndSwap(nil, &block{rows: from.Size, lengths: make([]uint16, from.Size)})
		}
		slot.Load().lengths[source-from.First] = uint16(t.counts[row])
		t.row = max(t.row, int(t.counts[row]))
		r.Resent[source] |= 1 << (int(row) / len(r.stores)) >> 1
	}
}

// sample keeps enough of each core's weights to make its tables from. Which
// are kept does not depend on the worker.
func (r *mapper) sample(t *tally, source int, synapses []network.Synapse) {
	thin := r.Weights.Thinning()
	for i := source % thin; i < len(synapses); i += thin {
		pool := &t.pools[r.CoreOf[synapses[i].Target]][weights.SignOf(synapses[i].Weight)]
		*pool = append(*pool, math.Abs(synapses[i].Weight))
	}
}

// merge adds up the workers' tallies, and settles the delay bits and stages.
func (r *mapper) merge(tallies []tally) error {
	delay, row := 1, 0
	r.pools = make([][2][]float64, len(r.stores))
	for i := range tallies {
		t := &tallies[i]
		for core, pools := range t.pools {
			for sign, pool := range pools {
				r.pools[core][sign] = append(r.pools[core][sign], pool...)
			}
		}
		r.AddTally(&t.Tally)
		delay, row = max(delay, t.Delay), max(row, t.row)
	}

	r.SettleDelays(delay, r.longest)
	limit := r.Chip.Synapses.RowLength
	if limit == 0 {
		limit = MaxLength
	}
	if row > limit {
		return &image.FitError{
			Resource: "synapses in one row", Need: int64(row), Have: int64(limit),
			Remedy: "lower core.neurons, or raise synapses.row_length",
		}
	}
	return nil
}
