package crossbar

import (
	"errors"
	"fmt"

	"github.com/spikefit/spikefit/hw/image"
	"github.com/spikefit/spikefit/hw/internal/mapping"
	"github.com/spikefit/spikefit/hw/internal/packed"
	"github.com/spikefit/spikefit/hw/internal/shape"
	"github.com/spikefit/spikefit/hw/internal/weights"
)

// A reader finds and decodes synapses as the crossbar core does.
type reader struct {
	mapping.Seal
	core
	firstBundle   []int       // by group; -1 if the core does not take it
	starts, store packed.Bits // of the index and the synapses
	weights       weights.Reader
	delays        *routeMap // nil where each synapse stores its delay
	width         int
}

func (c *core) Reader() (mapping.Reader, error) {
	r := &reader{core: *c, firstBundle: make([]int, c.img.Groups()), width: c.spec.width()}
	if c.spec.routed() {
		if r.delays = newRouteMap(c.img); r.delays.longest() > 1<<c.img.Datapath.DelayBits {
			return nil, errors.New("the datapath's delay_bits are too few for the longest route")
		}
	}
	for group := range r.firstBundle {
		r.firstBundle[group] = int(uint32(c.blocks.Get(group, c.bundles)))
		if c.routes.Get(group, c.take) == 0 {
			r.firstBundle[group] = -1
		} else if r.firstBundle[group]+c.address.bundlesOf(group) >= c.index.Depth {
			return nil, fmt.Errorf("blocks[%d] points beyond row_index", group)
		}
	}
	r.starts, r.store = shape.Allocate(c.index), shape.Allocate(c.synapses)
	var err error
	r.weights, err = weights.NewReader(c.img, &c.img.Cores[c.number])
	return r, err
}

func (r *reader) Takes(group int) bool { return r.firstBundle[group] >= 0 }

func (r *reader) Fetched(int) (fixed, each int) { return 0, r.synapses.Width }

// firstRow returns the first row of a bundle in a group.
func (r *reader) firstRow(group, bundle int) int {
	return int(r.starts.Get((r.firstBundle[group]+bundle)*r.index.Width, r.index.Width))
}

func (r *reader) Length(group, index int) int {
	bundle, _ := r.address.locate(index)
	return r.firstRow(group, bundle+1) - r.firstRow(group, bundle)
}

func (r *reader) Row(dst []image.Synapse, group, index int) ([]image.Synapse, error) {
	bundle, label := r.address.locate(index)
	start, end := r.firstRow(group, bundle), r.firstRow(group, bundle+1)
	if start > end || start < end && (end > r.rows.Depth || end*r.columns > r.synapses.Depth) {
		return dst, fmt.Errorf("bundle %d of group %d runs beyond its memory", bundle, group)
	}
	word, bits, delay := &r.word, r.store, 0
	if r.delays != nil && start < end {
		delay = r.delays.delay(group, index, r.number)
	}
	present := word.weight // is 0 in an empty synapse
	if word.used.Width > 0 {
		present = word.used
	}
	for row := start; row < end; row++ {
		table, sign := int(uint32(r.rows.Get(row, r.table))), int(r.rows.Get(row, r.sign)&1)
		for column := range r.columns {
			at := (row*r.columns + column) * r.synapses.Width
			if bits.Get(at+word.label.Offset, word.label.Width) != uint64(label) || bits.Get(at+present.Offset, present.Width) == 0 {
				continue
			}
			weight, ok := r.weights.Magnitude(bits.Get(at+word.weight.Offset, word.weight.Width), table, sign)
			if !ok {
				return dst, fmt.Errorf("a synapse in row %d names a table entry that the core lacks", row)
			}
			if r.delays == nil {
				delay = (int(bits.Get(at+word.delay.Offset, word.delay.Width))-1)&(1<<word.delay.Width-1) + 1
			}
			dst = append(dst, image.Synapse{Weight: weight, Target: int32(column / r.width), Delay: int32(delay), Inhibitory: sign == weights.Inhibitory})
		}
	}
	return dst, nil
}
