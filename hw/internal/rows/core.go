package rows

import (
	"cmp"
	"errors"

	"github.com/spikefit/spikefit/hw/internal/mapping"
	"github.com/spikefit/spikefit/hw/internal/shape"
	"github.com/spikefit/spikefit/hw/internal/view"
	"github.com/spikefit/spikefit/hw/memory"
	"github.com/spikefit/spikefit/hw/spec"
	"github.com/spikefit/spikefit/internal/names/field"
	"github.com/spikefit/spikefit/internal/names/mem"
)

// A core is the memories of a row core, and their fields.
type core struct {
	img    *view.Image
	number int

	blocks, synapses *memory.Memory
	routes, index    *memory.Memory // nil for padded rows
	take             memory.Field
	block            blockWord
	word             synapseWord
}

// A blockWord lists the fields that describe a block. Only padded rows have a
// key, a mask and a length.
type blockWord struct{ key, mask, length, address, table, stride, sign memory.Field }

// Open implements [mapping.Kind].
func (Kind) Open(img *view.Image, number int) (mapping.Core, error) {
	own := &img.Cores[number]
	c := &core{img: img, number: number, blocks: own.Memory(mem.Blocks), synapses: own.Memory(mem.Synapses)}
	if c.synapses == nil || c.blocks == nil {
		return nil, errors.New("the synapses or blocks memory is missing")
	}
	var find field.Finder[memory.Field]
	b := &c.block
	b.table, b.stride = field.Optional(c.blocks, field.Table), field.Optional(c.blocks, field.TableStride)
	if img.Chip.Synapses.Layout == spec.PaddedRows {
		b.key, b.mask = find.In(c.blocks, field.Key), find.In(c.blocks, field.Mask)
		b.length, b.address = find.In(c.blocks, field.Length), find.In(c.blocks, field.Address)
	} else {
		c.routes, c.index = own.Memory(mem.Routes), own.Memory(mem.RowIndex)
		if c.index == nil || c.routes == nil || min(c.routes.Depth, c.blocks.Depth) < img.Groups() || c.index.Width > 62 {
			return nil, errors.New("the routes, blocks or row_index memory is missing or misshapen")
		}
		c.take, b.address, b.sign = find.In(c.routes, field.Take), find.In(c.blocks, field.Rows), find.In(c.blocks, field.Inhibitory)
	}
	var err error
	if c.word, err = wordOf(c.synapses); c.word.delay.Width != img.Datapath.DelayBits {
		return nil, errors.New("the delay field of its synapses is not the datapath's")
	}
	return c, cmp.Or(err, find.Err, shape.Only(c.blocks, b.key, b.mask, b.length, b.address, b.table, b.stride, b.sign))
}

func (c *core) Groups() []int {
	if c.index != nil {
		return mapping.Taken(c.routes, c.take)
	}
	var groups []int
	for addr := range c.blocks.Depth {
		if c.blocks.Get(addr, c.block.length) > 0 {
			groups = append(groups, int(c.blocks.Get(addr, c.block.key)>>c.img.Datapath.IndexBits))
		}
	}
	return groups
}

// AddTraffic counts for an indexed row its synapses and two words of the index.
// A padded row is read whole.
func (c *core) AddTraffic(t *mapping.Traffic, spikes []float64) {
	if c.number == 0 && c.index != nil { // the synapses of all cores at once
		t.Bits += t.Events * float64(c.synapses.Width)
	}
	for addr, group := range c.Groups() {
		t.Rows += spikes[group]
		if c.index != nil {
			t.Bits += spikes[group] * float64(2*c.index.Width)
			continue
		}
		words := c.img.Chip.Synapses.Header + int(c.blocks.Get(addr, c.block.length))
		t.Bits += spikes[group] * float64(words*c.synapses.Width)
	}
}
