package emulator

import (
	"math"

	"github.com/spikefit/spikefit/hw"
	"github.com/spikefit/spikefit/internal/bigmem"
)

// A part is one thread's cores.
//
// It keeps the chip's time apart from its arithmetic. The servers work out,
// from the lengths of rows alone, which cores serve a spike in its own step.
// For those, as a rule all, the weights are added when they are due, from a
// store that holds a source's synapses together. Only a row that is served late
// is read from the Image.
type part struct {
	plan     *plan
	cores    []*core
	takers   [][]*core // by group
	neurons  neurons
	synapses synapses

	traffic traffic
	fabric  fabric
	events  *eventBuses // in place of the fabric, where the chip has them
	servers []*server
	tally   histogram // of the servers' cycles
	keys    []uint32  // of the packets being scheduled

	lengths []uint8  // by key and column: the length of a row, or longRow
	touched uint8    // keeps the loads of touchLengths alive
	columns []int32  // by accumulator: the column of its core
	missed  [][]bool // by packet of this step and column; empty if no core missed it
	row     []hw.Synapse
	pops    []pop
}

// longRow stands for any length that has to be read from the Image.
const longRow = math.MaxUint8

// prepare sets up all but the neurons and synapses.
func (p *part) prepare(m *Machine, accumulators int) (err error) {
	p.plan, p.traffic = m.plan, newTraffic(m.plan)
	p.takers = make([][]*core, m.img.Groups())
	for group := range p.takers {
		for _, c := range p.cores {
			if c.rows.Takes(group) {
				p.takers[group] = append(p.takers[group], c)
			}
		}
	}
	if !p.plan.timed {
		return nil
	}
	p.columns = make([]int32, accumulators)
	for _, c := range p.cores {
		p.servers = append(p.servers, m.plan.newServers(c)...)
		for _, sums := range c.sums {
			p.columns[sums[0]], p.columns[sums[1]] = int32(c.column), int32(c.column)
		}
	}
	if m.img.Chip.Fabric.Kind == hw.EventFabric {
		p.events, err = newEventBuses(p)
		return err
	}
	p.fabric = m.plan.newFabric(p.cores)
	arena := new(bigmem.Arena)
	m.closers = append(m.closers, arena.Close)
	p.lengths, err = bigmem.Make[uint8](arena, m.img.Neurons()*m.img.Datapath.Stages*len(p.cores))
	return err
}

func (p *part) setLength(spike packet, c *core) {
	if p.lengths != nil {
		length := c.rows.Length(int(spike.group), int(spike.index))
		p.lengths[int(spike.key)*len(p.cores)+c.column] = uint8(min(length, longRow))
	}
}

// length returns [hw.Rows.Length] of a core for a key.
func (p *part) length(key uint32, c *core) int64 {
	if length := p.lengths[int(key)*len(p.cores)+c.column]; length < longRow {
		return int64(length)
	}
	spike := p.plan.packet(key)
	return int64(c.rows.Length(int(spike.group), int(spike.index)))
}

// read decodes a core's row for a key. It is valid until the next call.
func (p *part) read(key uint32, c *core) []hw.Synapse {
	spike := p.plan.packet(key)
	p.row, _ = c.rows.Row(p.row[:0], int(spike.group), int(spike.index)) // every row was read once, when the machine was built
	return p.row
}

// Update implements [lockstep.Part].
func (p *part) Update(step int64, fired []uint32) []uint32 {
	if !p.neurons.direct() {
		p.synapses.complete(step)
	}
	return p.neurons.update(step, fired)
}

// Deliver implements [lockstep.Part]. Ring sums are read in the next update, so
// all that is already known of that step can be added while other parts finish.
func (p *part) Deliver(step int64) {
	if p.neurons.direct() {
		p.synapses.complete(step)
	} else {
		p.synapses.deliver(step + 1)
	}
}

// Receive implements [lockstep.Part].
func (p *part) Receive(step int64, spikes []uint32) {
	packets := p.traffic.send(step, spikes)
	for len(p.missed) < len(packets) {
		p.missed = append(p.missed, nil)
	}
	p.touchLengths(packets)
	if p.events != nil {
		p.events.serve(p, packets, step)
	} else if p.plan.timed {
		p.fabric.carry(packets)
		for _, s := range p.servers {
			s.serve(p, step)
		}
	}
	p.keys = p.keys[:0]
	for i, spike := range packets {
		missed := p.missed[i]
		if len(missed) == 0 {
			p.keys = append(p.keys, spike.key)
			continue
		}
		p.synapses.schedule(p.keys, step)
		p.synapses.scheduleExcept(spike.key, step, func(index uint32) bool { return missed[p.columns[index]] })
		p.keys, p.missed[i] = p.keys[:0], missed[:0]
	}
	p.synapses.schedule(p.keys, step)
}

// touchLengths brings the lengths of the packets' rows into the cache all at once;
// the servers would wait for them one by one.
func (p *part) touchLengths(packets []packet) {
	if p.lengths == nil {
		return
	}
	const line = 64
	sum, columns := p.touched, len(p.cores)
	for i := range packets {
		lengths := p.lengths[int(packets[i].key)*columns:][:columns]
		for j := (columns - 1) % line; j < columns; j += line {
			sum += lengths[j]
		}
		sum += lengths[0]
	}
	p.touched = sum
}

// miss notes that a core does not serve a packet in this step.
func (p *part) miss(packet int32, c *core) {
	if len(p.missed[packet]) == 0 {
		p.missed[packet] = append(p.missed[packet], make([]bool, len(p.cores))...)
	}
	p.missed[packet][c.column] = true
}

// serveLate adds a row whose spike was sent in an earlier step.
func (p *part) serveLate(key uint32, c *core, step int64) {
	for _, s := range p.read(key, c) {
		p.synapses.postpone(step+int64(s.Delay), c.sums[s.Target][signOf(s.Inhibitory)], s)
	}
}
