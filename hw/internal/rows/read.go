package rows

import (
	"fmt"

	"github.com/spikefit/spikefit/hw/image"
	"github.com/spikefit/spikefit/hw/internal/mapping"
	"github.com/spikefit/spikefit/hw/internal/packed"
	"github.com/spikefit/spikefit/hw/internal/shape"
	"github.com/spikefit/spikefit/hw/internal/weights"
	"github.com/spikefit/spikefit/hw/memory"
)

// A reader finds and decodes rows as the row core does.
type reader struct {
	mapping.Seal
	core
	groups          []readBlock
	starts, store   packed.Bits // of the index and the synapses
	padded          *paddedView // whose words the store is, if any
	header, neurons int
	entries         int // of a table
	weights         weights.Reader
}

type readBlock struct {
	taken               bool
	address, length     int
	table, stride, sign int
	compact             *block // stands in for padded rows
}

func (c *core) Reader() (mapping.Reader, error) {
	img, own := c.img, &c.img.Cores[c.number]
	r := &reader{
		core: *c, groups: make([]readBlock, img.Groups()),
		header: img.Chip.Synapses.Header, neurons: own.Neurons, entries: img.Datapath.Entries,
	}
	var err error
	if r.weights, err = weights.NewReader(img, own); err != nil {
		return nil, err
	}
	if c.index == nil {
		r.padded, _ = packed.Of(c.synapses).View.(*paddedView)
		err = r.searchBlocks()
	} else {
		err = r.indexBlocks()
	}
	if err != nil {
		return nil, err
	}
	if r.padded != nil {
		r.store = r.padded.words
	} else {
		r.store = shape.Allocate(c.synapses)
	}
	return r, nil
}

func (r *reader) blockAt(addr int) readBlock {
	get := func(f memory.Field) int { return int(uint32(r.blocks.Get(addr, f))) }
	b := &r.block
	return readBlock{
		taken: true, address: get(b.address), length: get(b.length),
		table: get(b.table), stride: get(b.stride), sign: get(b.sign) & 1,
	}
}

func (r *reader) indexBlocks() error {
	r.starts = shape.Allocate(r.index)
	for group := range r.groups {
		if r.routes.Get(group, r.take) == 0 {
			continue
		}
		r.groups[group] = r.blockAt(group)
		if r.groups[group].address+r.img.Populations[group%len(r.img.Populations)].Size >= r.index.Depth {
			return fmt.Errorf("blocks[%d] points beyond row_index", group)
		}
	}
	return nil
}

// searchBlocks gives each group the first entry of the population table that
// matches its key.
func (r *reader) searchBlocks() error {
	img, blocks := r.img, r.blocks
	for group := range r.groups {
		key, rows := uint64(group)<<img.Datapath.IndexBits, img.Populations[group%len(img.Populations)].Size
		for addr := range blocks.Depth {
			b := r.blockAt(addr)
			if b.length == 0 || key&blocks.Get(addr, r.block.mask) != blocks.Get(addr, r.block.key) {
				continue
			}
			if b.address+rows*(r.header+b.length) > r.synapses.Depth {
				return fmt.Errorf("blocks[%d] points beyond synapses", addr)
			}
			if r.padded != nil {
				if b.compact = r.padded.find(b.address, rows, b.length); b.compact == nil {
					r.padded = nil // the table was edited, so the view's shortcut is no good
				}
			}
			r.groups[group] = b
			break
		}
	}
	return nil
}

func (r *reader) Takes(group int) bool { return r.groups[group].taken }

func (r *reader) Fetched(group int) (fixed, each int) {
	if r.index != nil {
		return 0, r.synapses.Width
	}
	return (r.header + r.groups[group].length) * r.synapses.Width, 0
}

// locate returns where a row's synapses start and end in the store.
func (r *reader) locate(b *readBlock, index int) (start, end int, ok bool) {
	switch width := r.synapses.Width; {
	case r.index != nil:
		at := (b.address + index) * r.index.Width
		start, end = int(r.starts.Get(at, r.index.Width)), int(r.starts.Get(at+r.index.Width, r.index.Width))
		return start, end, start <= end && end <= r.synapses.Depth
	case r.padded == nil:
		row := b.address + index*(r.header+b.length)
		length := int(r.store.Get((row+lengthWord(r.header))*width, min(width, 32)))
		return row + r.header, row + r.header + length, length <= b.length
	case b.compact.lengths[index] == 0:
		return 0, 0, true
	}
	start = b.compact.start(index)
	return start, start + int(b.compact.lengths[index]), true
}

func (r *reader) Length(group, index int) int {
	start, end, _ := r.locate(&r.groups[group], index)
	return end - start
}

func (r *reader) Row(dst []image.Synapse, group, index int) ([]image.Synapse, error) {
	b, word, width := &r.groups[group], &r.word, r.synapses.Width
	start, end, ok := r.locate(b, index)
	if !ok {
		return dst, fmt.Errorf("row %d of group %d runs beyond its memory", index, group)
	}
	table := b.table + index*b.stride
	for addr := start; addr < end; addr++ {
		at := addr * width
		low := r.store.Get(at, min(width, 64))
		get := func(f *memory.Field) int { return int(low >> uint(f.Offset&63) & (1<<uint(f.Width&63) - 1)) }
		target, own := get(&word.target), get(&word.sign)
		sign := (b.sign | own) & 1
		first := table + (get(&word.class)<<word.sign.Width|own)*r.entries
		weight, ok := r.weights.Magnitude(r.store.Get(at+word.weight.Offset, word.weight.Width), first, sign)
		if !ok || target >= r.neurons {
			return dst, fmt.Errorf("a synapse in row %d of group %d names a target or a table entry that the core lacks", index, group)
		}
		delay := (get(&word.delay)-1)&(1<<word.delay.Width-1) + 1
		dst = append(dst, image.Synapse{Weight: weight, Target: int32(target), Delay: int32(delay), Inhibitory: sign == weights.Inhibitory})
	}
	return dst, nil
}
