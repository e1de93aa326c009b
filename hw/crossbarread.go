package hw

import (
	"errors"
	"fmt"
)

// A crossbarReader finds and decodes synapses as the crossbar core does.
type crossbarReader struct {
	address               addressing
	bundles               []int // by group, the first; -1 if the core does not take it
	index, rows, synapses *Memory
	table, sign           Field // of a row
	word                  crossbarWord
	weights               weightReader
	routes                *routeMap // nil where each synapse stores its delay
	core, width, columns  int
}

func newCrossbarReader(img *Image, number int) (*crossbarReader, error) {
	core, spec := &img.Cores[number], img.Chip.Crossbar
	r := &crossbarReader{
		address: img.addressing(), bundles: make([]int, img.Groups()),
		index: core.Memory("row_index"), rows: core.Memory("rows"), synapses: core.Memory("synapses"),
		core: number, width: spec.width(), columns: spec.Columns(core.Neurons),
	}
	routes, blocks := core.Memory("routes"), core.Memory("blocks")
	if routes == nil || blocks == nil || r.index == nil || r.rows == nil || r.synapses == nil ||
		min(routes.Depth, blocks.Depth) < len(r.bundles) || r.index.Width > 32 {
		return nil, errors.New("the routes, blocks, row_index, rows or synapses memory is missing or misshapen")
	}
	r.table, r.sign, r.word = r.rows.Field("table"), r.rows.Field("inhibitory"), crossbarWordOf(r.synapses)
	if r.word.label.Width != spec.LabelBits || r.word.delay.Width != img.Datapath.DelayBits*count(!spec.routed()) {
		return nil, errors.New("the label or delay field of its synapses is not the chip's")
	}
	if spec.routed() {
		if r.routes = newRouteMap(img); r.routes.longest() > 1<<img.Datapath.DelayBits {
			return nil, errors.New("the datapath's delay_bits are too few for the longest route")
		}
	}
	for group := range r.bundles {
		r.bundles[group] = int(uint32(blocks.Get(group, blocks.Field("bundles"))))
		if routes.Get(group, routes.Field("take")) == 0 {
			r.bundles[group] = -1
		} else if r.bundles[group]+r.address.bundlesOf(group) >= r.index.Depth {
			return nil, fmt.Errorf("blocks[%d] points beyond row_index", group)
		}
	}
	r.index.allocate()
	r.synapses.allocate()
	var err error
	r.weights, err = newWeightReader(img, core)
	return r, err
}

func (r *crossbarReader) Takes(group int) bool { return r.bundles[group] >= 0 }

func (r *crossbarReader) Fetched(int) (fixed, each int) { return 0, r.synapses.Width }

// start returns the first row of a bundle in a group.
func (r *crossbarReader) start(group, bundle int) int {
	return int(r.index.bits.get((r.bundles[group]+bundle)*r.index.Width, r.index.Width))
}

func (r *crossbarReader) Length(group, index int) int {
	bundle, _ := r.address.locate(index)
	return r.start(group, bundle+1) - r.start(group, bundle)
}

func (r *crossbarReader) Row(dst []Synapse, group, index int) ([]Synapse, error) {
	bundle, label := r.address.locate(index)
	start, end := r.start(group, bundle), r.start(group, bundle+1)
	if start > end || start < end && (end > r.rows.Depth || end*r.columns > r.synapses.Depth) {
		return dst, fmt.Errorf("bundle %d of group %d runs beyond its memory", bundle, group)
	}
	word, bits, delay := &r.word, r.synapses.bits, 0
	if r.routes != nil && start < end {
		delay = r.routes.delay(group, index, r.core)
	}
	present := word.weight // is 0 in an empty synapse
	if word.used.Width > 0 {
		present = word.used
	}
	for row := start; row < end; row++ {
		table, sign := int(uint32(r.rows.Get(row, r.table))), int(r.rows.Get(row, r.sign)&1)
		for column := range r.columns {
			at := (row*r.columns + column) * r.synapses.Width
			if bits.get(at+word.label.Offset, word.label.Width) != uint64(label) || bits.get(at+present.Offset, present.Width) == 0 {
				continue
			}
			weight, ok := r.weights.magnitude(bits.get(at+word.weight.Offset, word.weight.Width), table, sign)
			if !ok {
				return dst, fmt.Errorf("a synapse in row %d names a table entry that the core lacks", row)
			}
			if r.routes == nil {
				delay = (int(bits.get(at+word.delay.Offset, word.delay.Width))-1)&(1<<word.delay.Width-1) + 1
			}
			dst = append(dst, Synapse{Weight: weight, Target: int32(column / r.width), Delay: int32(delay), Inhibitory: sign == inhibitory})
		}
	}
	return dst, nil
}
