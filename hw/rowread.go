package hw

import (
	"errors"
	"fmt"
)

// A rowReader finds and decodes rows as the row core does.
type rowReader struct {
	blocks          []readBlock // by group
	synapses, index *Memory     // index is nil for padded rows
	store           packed
	word            synapseWord
	header, neurons int
	weights         weightReader
}

type readBlock struct {
	taken               bool
	address, length     int
	table, stride, sign int
	compact             *block // stands in for padded rows
}

func newRowReader(img *Image, core *Core) (*rowReader, error) {
	r := &rowReader{
		blocks: make([]readBlock, img.Groups()), synapses: core.Memory("synapses"),
		header: img.Chip.Synapses.Header, neurons: core.Neurons,
	}
	blocks := core.Memory("blocks")
	if r.synapses == nil || blocks == nil {
		return nil, errors.New("the synapses or blocks memory is missing")
	}
	r.word = wordOf(r.synapses)
	var err error
	if r.weights, err = newWeightReader(img, core); err != nil {
		return nil, err
	}
	if img.Chip.Synapses.Layout == PaddedRows {
		err = r.searchBlocks(img, blocks)
	} else {
		err = r.indexBlocks(img, core, blocks)
	}
	if err != nil {
		return nil, err
	}
	if r.synapses.padded != nil {
		r.store = r.synapses.padded.words
	} else {
		r.synapses.allocate()
		r.store = r.synapses.bits
	}
	return r, nil
}

func readBlockAt(blocks *Memory, addr int, address string) readBlock {
	get := func(name string) int { return int(uint32(blocks.Get(addr, blocks.Field(name)))) }
	return readBlock{
		taken: true, address: get(address), length: get("length"),
		table: get("table"), stride: get("table_stride"), sign: get("inhibitory") & 1,
	}
}

func (r *rowReader) indexBlocks(img *Image, core *Core, blocks *Memory) error {
	routes := core.Memory("routes")
	if r.index = core.Memory("row_index"); r.index == nil || routes == nil || min(routes.Depth, blocks.Depth) < len(r.blocks) || r.index.Width > 62 {
		return errors.New("the routes, blocks or row_index memory is missing or misshapen")
	}
	r.index.allocate()
	for group := range r.blocks {
		if routes.Get(group, routes.Field("take")) == 0 {
			continue
		}
		r.blocks[group] = readBlockAt(blocks, group, "rows")
		if r.blocks[group].address+img.Populations[group%len(img.Populations)].Size >= r.index.Depth {
			return fmt.Errorf("blocks[%d] points beyond row_index", group)
		}
	}
	return nil
}

// searchBlocks gives each group the first entry of the population table that
// matches its key.
func (r *rowReader) searchBlocks(img *Image, blocks *Memory) error {
	for group := range r.blocks {
		key, rows := uint64(group)<<img.Datapath.IndexBits, img.Populations[group%len(img.Populations)].Size
		for addr := range blocks.Depth {
			b := readBlockAt(blocks, addr, "address")
			if b.length == 0 || key&blocks.Get(addr, blocks.Field("mask")) != blocks.Get(addr, blocks.Field("key")) {
				continue
			}
			if b.address+rows*(r.header+b.length) > r.synapses.Depth {
				return fmt.Errorf("blocks[%d] points beyond synapses", addr)
			}
			if view := r.synapses.padded; view != nil {
				if b.compact = view.find(b.address, rows, b.length); b.compact == nil {
					r.synapses.allocate() // the table was edited, so the view's shortcut is no good
				}
			}
			r.blocks[group] = b
			break
		}
	}
	return nil
}

func (r *rowReader) Takes(group int) bool { return r.blocks[group].taken }

func (r *rowReader) Fetched(group int) (fixed, each int) {
	if r.index != nil {
		return 0, r.synapses.Width
	}
	return (r.header + r.blocks[group].length) * r.synapses.Width, 0
}

// locate returns where a row's synapses start and end in the store.
func (r *rowReader) locate(b *readBlock, index int) (start, end int, ok bool) {
	switch width := r.synapses.Width; {
	case r.index != nil:
		at := (b.address + index) * r.index.Width
		start, end = int(r.index.bits.get(at, r.index.Width)), int(r.index.bits.get(at+r.index.Width, r.index.Width))
		return start, end, start <= end && end <= r.synapses.Depth
	case r.synapses.padded == nil:
		row := b.address + index*(r.header+b.length)
		length := int(r.store.get((row+lengthWord(r.header))*width, min(width, 32)))
		return row + r.header, row + r.header + length, length <= b.length
	case b.compact.lengths[index] == 0:
		return 0, 0, true
	}
	start = b.compact.start(index)
	return start, start + int(b.compact.lengths[index]), true
}

func (r *rowReader) Length(group, index int) int {
	start, end, _ := r.locate(&r.blocks[group], index)
	return end - start
}

func (r *rowReader) Row(dst []Synapse, group, index int) ([]Synapse, error) {
	b, word, width := &r.blocks[group], &r.word, r.synapses.Width
	start, end, ok := r.locate(b, index)
	if !ok {
		return dst, fmt.Errorf("row %d of group %d runs beyond its memory", index, group)
	}
	table := b.table + index*b.stride
	for addr := start; addr < end; addr++ {
		at := addr * width
		low := r.store.get(at, min(width, 64))
		field := func(f *Field) int { return int(low >> uint(f.Offset&63) & (1<<uint(f.Width&63) - 1)) }
		target, own := field(&word.target), field(&word.sign)
		sign := (b.sign | own) & 1
		first := table + (field(&word.class)<<word.sign.Width|own)*r.weights.entries
		weight, ok := r.weights.magnitude(r.store.get(at+word.weight.Offset, word.weight.Width), first, sign)
		if !ok || target >= r.neurons {
			return dst, fmt.Errorf("a synapse in row %d of group %d names a target or a table entry that the core lacks", index, group)
		}
		delay := (field(&word.delay)-1)&(1<<word.delay.Width-1) + 1
		dst = append(dst, Synapse{Weight: weight, Target: int32(target), Delay: int32(delay), Inhibitory: sign == inhibitory})
	}
	return dst, nil
}
