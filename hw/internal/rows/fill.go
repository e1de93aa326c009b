package rows

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/spikefit/spikefit/hw/image"
	"github.com/spikefit/spikefit/hw/internal/packed"
	"github.com/spikefit/spikefit/hw/internal/shape"
	"github.com/spikefit/spikefit/hw/internal/weights"
	"github.com/spikefit/spikefit/hw/memory"
	"github.com/spikefit/spikefit/internal/bigmem"
	"github.com/spikefit/spikefit/internal/names/mem"
	"github.com/spikefit/spikefit/internal/rng"
	"github.com/spikefit/spikefit/network"
)

// A filler is one worker's means to write rows.
type filler struct {
	sorter
	sorted     []network.Synapse
	magnitudes [2][]float64
	random     rng.Stream
	records    []weights.Record
	err        error
	_          [64]byte // keeps workers out of each other's cache lines
}

func (r *mapper) Fill(ctx context.Context) error {
	if err := r.allocate(); err != nil {
		return err
	}
	fillers := make([]filler, r.Threads)
	for i := range fillers {
		fillers[i] = filler{sorter: r.newSorter(), records: r.Weights.NewRecords()}
	}
	err := r.Walk(ctx, true, 0.4, 1, func(worker int, source uint32, synapses []network.Synapse) {
		r.fillSource(&fillers[worker], int(source), synapses)
	})
	for i := range fillers {
		r.Weights.AddRecords(fillers[i].records)
		err = cmp.Or(err, fillers[i].err)
	}
	return err
}

// allocate makes room for the synapses, and writes the row indices.
func (r *mapper) allocate() error {
	var need int64
	for i := range r.Img.Cores {
		for _, m := range r.Img.Cores[i].Memories {
			if m.Name == mem.Synapses {
				need += int64(m.Used) * int64(m.Width) / 8
			} else {
				need += m.Bits() / 8
			}
		}
	}
	if err := bigmem.Check(need, fmt.Sprintf("the image of %s on %s", r.Net.Name, r.Chip.Name)); err != nil {
		return err
	}
	for i := range r.Img.Cores {
		core := &r.Img.Cores[i]
		if core.Role != image.NeuronRole {
			break
		}
		synapses := core.Memory(mem.Synapses)
		r.stores[i] = packed.New(synapses.Width, max(synapses.Used, 1))
		if tables := core.Memory(mem.Tables); tables != nil {
			shape.Allocate(tables)
		}
		if r.padded() {
			rows := &paddedView{words: r.stores[i], width: synapses.Width, header: r.Chip.Synapses.Header}
			r.blocksOf(i, func(_ int, b *block) { rows.blocks = append(rows.blocks, b) })
			packed.Of(synapses).View = rows
			continue
		}
		packed.Of(synapses).Bits = r.stores[i]
		r.fillIndex(i, core.Memory(mem.RowIndex))
	}
	return nil
}

func (r *mapper) fillIndex(core int, index *memory.Memory) {
	out, start := shape.Allocate(index).AppendAt(index.Width), 0
	r.blocksOf(core, func(_ int, b *block) {
		for _, length := range b.lengths {
			start += int(length)
			out.Put(uint64(start), uint(index.Width))
		}
	})
	out.Flush()
}

// fillSource writes a source's rows in all cores. Within a row, synapses keep
// their order.
func (r *mapper) fillSource(f *filler, source int, synapses []network.Synapse) {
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
	f.sorted, f.random = sorted, rng.New(rng.Key(r.Img.Seed, rng.Assignment, uint64(source)))

	pop := r.Img.PopulationOf(source)
	var start int32
	for _, row := range f.touched {
		core, group := r.locate(row, pop)
		r.fillRow(f, core, r.block(core, group), source-r.Img.Populations[pop].First, sorted[start:f.counts[row]])
		start = f.counts[row]
	}
}

func (r *mapper) fillRow(f *filler, core int, b *block, index int, synapses []network.Synapse) {
	var shared [2]*weights.Coder // by sign, unless each class has its own
	if r.coders != nil {
		shared = r.coders[core]
	} else if b.stride > 0 {
		if shared = r.fillRowTables(f, core, b, index, synapses); f.err != nil {
			return
		}
	}
	word, slice := &r.word, &r.Img.Cores[core]
	first := uint32(r.Img.Populations[slice.Population].First + slice.First)
	lowBits := uint(word.delay.Offset + word.delay.Width + word.class.Width)
	delayMask, classMask := 1<<word.delay.Width-1, 1<<word.class.Width-1
	out := r.stores[core].AppendAt(b.start(index) * (int(lowBits) + word.spare.Width + word.weight.Width))
	for _, s := range synapses {
		class, sign := &r.Weights.Classes[weights.ClassOf(s)], weights.SignOf(s.Weight)
		low := int(s.Target-first) | sign&r.signBits<<word.target.Width |
			(min(int(s.Delay), r.longest)&delayMask|class.Number&classMask<<word.delay.Width)<<word.delay.Offset
		k := class.Coder
		if k == nil {
			k = shared[sign]
		}
		out.Put(uint64(low), lowBits)
		out.Put(0, uint(word.spare.Width))
		out.Put(k.Code(math.Abs(s.Weight), &f.random, &f.records[weights.ClassOf(s)]), uint(word.weight.Width))
	}
	out.Flush()
}

// fillRowTables makes and stores a row's own tables.
func (r *mapper) fillRowTables(f *filler, core int, b *block, index int, synapses []network.Synapse) (coders [2]*weights.Coder) {
	f.magnitudes = [2][]float64{f.magnitudes[0][:0], f.magnitudes[1][:0]}
	for _, s := range synapses {
		f.magnitudes[weights.SignOf(s.Weight)] = append(f.magnitudes[weights.SignOf(s.Weight)], math.Abs(s.Weight))
	}
	tables := r.Img.Cores[core].Memory(mem.Tables)
	for sign, magnitudes := range f.magnitudes {
		if len(magnitudes) == 0 || f.err != nil {
			continue
		}
		if coders[sign], f.err = r.Weights.SampleCoder(r.Img.Cores[core].Population, sign, magnitudes, slices.Max(magnitudes)); f.err != nil {
			break
		}
		coders[sign].Store(tables, b.table+index*b.stride+sign&r.signBits*r.Img.Datapath.Entries)
	}
	return coders
}
