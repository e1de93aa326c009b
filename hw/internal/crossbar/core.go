package crossbar

import (
	"cmp"
	"errors"
	"math"

	"github.com/spikefit/spikefit/hw/internal/mapping"
	"github.com/spikefit/spikefit/hw/internal/shape"
	"github.com/spikefit/spikefit/hw/internal/view"
	"github.com/spikefit/spikefit/hw/memory"
	"github.com/spikefit/spikefit/internal/ints"
	"github.com/spikefit/spikefit/internal/names/field"
	"github.com/spikefit/spikefit/internal/names/mem"
)

// A core is the memories of a crossbar core, and their fields.
type core struct {
	img     *view.Image
	number  int
	spec    section
	address addressing
	columns int

	routes, blocks, index, rows, synapses *memory.Memory

	take, bundles, start memory.Field // of routes, blocks and index
	table, sign          memory.Field // of a row
	word                 synapseWord
}

// Open implements [mapping.Kind].
func (Kind) Open(img *view.Image, number int) (mapping.Core, error) {
	own, s := &img.Cores[number], section(img.Chip.Crossbar)
	c := &core{
		img: img, number: number, spec: s, address: addressingOf(img), columns: s.columns(own.Neurons),
		routes: own.Memory(mem.Routes), blocks: own.Memory(mem.Blocks),
		index: own.Memory(mem.RowIndex), rows: own.Memory(mem.Rows), synapses: own.Memory(mem.Synapses),
	}
	if c.routes == nil || c.blocks == nil || c.index == nil || c.rows == nil || c.synapses == nil ||
		min(c.routes.Depth, c.blocks.Depth) < img.Groups() || c.index.Width > 32 {
		return nil, errors.New("the routes, blocks, row_index, rows or synapses memory is missing or misshapen")
	}
	c.word = wordOf(c.synapses)
	if c.word.label.Width != s.LabelBits || c.word.delay.Width != img.Datapath.DelayBits*ints.OneIf(!s.routed()) {
		return nil, errors.New("the label or delay field of its synapses is not the chip's")
	}
	var find field.Finder[memory.Field]
	c.take, c.bundles, c.start = find.In(c.routes, field.Take), find.In(c.blocks, field.Bundles), find.In(c.index, field.Start)
	c.table, c.sign = field.Optional(c.rows, field.Table), find.In(c.rows, field.Inhibitory)
	w := &c.word
	return c, cmp.Or(find.Err, shape.Only(c.rows, c.table, c.sign), shape.Only(c.synapses, w.label, w.used, w.delay, w.spare, w.weight))
}

func (c *core) Groups() []int { return mapping.Taken(c.routes, c.take) }

// AddTraffic counts for each spike two words of the index, and each driven row whole.
func (c *core) AddTraffic(t *mapping.Traffic, spikes []float64) {
	address, rowBits := &c.address, c.rows.Width+c.columns*c.synapses.Width
	for _, group := range c.Groups() {
		first, size := int(c.blocks.Get(group, c.bundles)), c.img.Populations[group].Size
		start := func(bundle int) float64 { return float64(c.index.Get(first+bundle, c.start)) }
		whole := size / address.sources * address.bundles // bundles of the full buses
		driven := (start(whole) - start(0)) * float64(address.sources) / float64(address.bundles)
		driven += (start(address.bundlesOf(group)) - start(whole)) * math.Max(1, float64(size%address.sources)/float64(address.bundles))
		t.Rows += spikes[group] * driven / float64(size)
		t.Bits += spikes[group] * (float64(2*c.index.Width) + driven/float64(size)*float64(rowBits))
	}
}
