package hw

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/spikefit/spikefit/internal/bigmem"
	"github.com/spikefit/spikefit/internal/rng"
	"github.com/spikefit/spikefit/network"
)

// A filler is one worker's means to write rows.
type filler struct {
	sorter
	sorted     []network.Synapse
	magnitudes [2][]float64
	random     rng.Stream
	losses     []Loss
	err        error
	_          [64]byte // keeps workers out of each other's cache lines
}

func (r *rowMapper) fill(ctx context.Context) error {
	if err := r.allocate(); err != nil {
		return err
	}
	fillers := make([]filler, r.threads)
	for i := range fillers {
		fillers[i] = filler{sorter: r.newSorter(), losses: make([]Loss, len(r.losses))}
	}
	err := r.walk(ctx, true, 0.4, 1, func(worker int, source uint32, synapses []network.Synapse) {
		r.fillSource(&fillers[worker], int(source), synapses)
	})
	for i := range fillers {
		r.addLosses(fillers[i].losses)
		err = cmp.Or(err, fillers[i].err)
	}
	return err
}

// allocate makes room for the synapses, and writes the row indices.
func (r *rowMapper) allocate() error {
	var need int64
	for i := range r.img.Cores {
		for _, m := range r.img.Cores[i].Memories {
			if m.Name == "synapses" {
				need += int64(m.Used) * int64(m.Width) / 8
			} else {
				need += m.Bits() / 8
			}
		}
	}
	if err := bigmem.Check(need, fmt.Sprintf("the image of %s on %s", r.net.Name, r.chip.Name)); err != nil {
		return err
	}
	for i := range r.img.Cores {
		core := &r.img.Cores[i]
		if core.Role != NeuronRole {
			break
		}
		synapses := core.Memory("synapses")
		r.stores[i] = newPacked(synapses.Width, max(synapses.Used, 1))
		if tables := core.Memory("tables"); tables != nil {
			tables.allocate()
		}
		if r.padded() {
			synapses.padded = &paddedView{words: r.stores[i], width: synapses.Width, header: r.chip.Synapses.Header}
			r.blocksOf(i, func(_ int, b *block) { synapses.padded.blocks = append(synapses.padded.blocks, b) })
			continue
		}
		synapses.bits = r.stores[i]
		r.fillIndex(i, core.Memory("row_index"))
	}
	return nil
}

func (r *rowMapper) fillIndex(core int, index *Memory) {
	index.allocate()
	out, start := index.bits.appendAt(index.Width), 0
	r.blocksOf(core, func(_ int, b *block) {
		for _, length := range b.lengths {
			start += int(length)
			out.put(uint64(start), uint(index.Width))
		}
	})
	out.flush()
}

// fillSource writes a source's rows in all cores. Within a row, synapses keep
// their order.
func (r *rowMapper) fillSource(f *filler, source int, synapses []network.Synapse) {
	r.divide(&f.sorter, synapses)
	var end int32
	for _, row := range f.touched {
		f.counts[row], end = end, end+f.counts[row]
	}
	sorted := slices.Grow(f.sorted[:0], len(synapses))[:len(synapses)]
	for i, row := range f.rows {
		sorted[f.counts[row]] = synapses[i]
		f.counts[row]++
	}
	f.sorted, f.random = sorted, rng.New(rng.Key(r.img.Seed, rng.Assignment, uint64(source)))

	pop := r.img.PopulationOf(source)
	var start int32
	for _, row := range f.touched {
		core, group := r.locate(row, pop)
		r.fillRow(f, core, r.block(core, group), source-r.img.Populations[pop].First, sorted[start:f.counts[row]])
		start = f.counts[row]
	}
}

func (r *rowMapper) fillRow(f *filler, core int, b *block, index int, synapses []network.Synapse) {
	var shared [2]*coder // by sign, unless each class has its own
	if r.coders != nil {
		shared = r.coders[core]
	} else if b.stride > 0 {
		if shared = r.fillRowTables(f, core, b, index, synapses); f.err != nil {
			return
		}
	}
	word, slice := &r.word, &r.img.Cores[core]
	first := uint32(r.img.Populations[slice.Population].First + slice.First)
	lowBits := uint(word.delay.Offset + word.delay.Width + word.class.Width)
	delayMask, classMask := 1<<word.delay.Width-1, 1<<word.class.Width-1
	out := r.stores[core].appendAt(b.start(index) * (int(lowBits) + word.spare.Width + word.weight.Width))
	for _, s := range synapses {
		class, sign := &r.classes[classOf(s)], signOf(s.Weight)
		low := int(s.Target-first) | sign&r.signBits<<word.target.Width |
			(min(int(s.Delay), r.longest)&delayMask|class.number&classMask<<word.delay.Width)<<word.delay.Offset
		k := class.coder
		if k == nil {
			k = shared[sign]
		}
		out.put(uint64(low), lowBits)
		out.put(0, uint(word.spare.Width))
		out.put(k.code(math.Abs(s.Weight), &f.random, &f.losses[s.Projection]), uint(word.weight.Width))
	}
	out.flush()
}

// fillRowTables makes and stores a row's own tables.
func (r *rowMapper) fillRowTables(f *filler, core int, b *block, index int, synapses []network.Synapse) (coders [2]*coder) {
	f.magnitudes = [2][]float64{f.magnitudes[0][:0], f.magnitudes[1][:0]}
	for _, s := range synapses {
		f.magnitudes[signOf(s.Weight)] = append(f.magnitudes[signOf(s.Weight)], math.Abs(s.Weight))
	}
	tables := r.img.Cores[core].Memory("tables")
	for sign, magnitudes := range f.magnitudes {
		if len(magnitudes) == 0 || f.err != nil {
			continue
		}
		if coders[sign], f.err = r.sampleCoder(r.img.Cores[core].Population, sign, magnitudes, slices.Max(magnitudes)); f.err != nil {
			break
		}
		coders[sign].store(tables, b.table+index*b.stride+sign&r.signBits*r.img.Datapath.Entries)
	}
	return coders
}
