package timing

import (
	"math"

	"github.com/spikefit/spikefit/hw"
	"github.com/spikefit/spikefit/internal/bigmem"
)

// A Part is the time of one thread's neuron cores. A core's column is its number
// among those.
type Part struct {
	plan    *Plan
	columns int
	late    LateFunc

	traffic traffic
	fabric  fabric
	events  *eventBuses // in place of the fabric, where the chip has them
	servers []*server
	tally   histogram // of the servers' cycles

	arena   bigmem.Arena
	lengths []uint8  // by key and column: the length of a row, or longRow
	touched uint8    // keeps the loads of touchLengths alive
	missed  [][]bool // by packet of this step and column; empty if no core missed it
	pops    []pop
}

// A LateFunc is told that a core serves a key in a later step than that of its spike.
type LateFunc func(key uint32, column int, step Step)

// longRow stands for any length that has to be read from the Image.
const longRow = math.MaxUint8

// NewPart returns the time of some neuron cores, given by their numbers. The
// caller must call [Part.Measure] for every row, and [Part.Close].
func (p *Plan) NewPart(cores []int, late LateFunc) (_ *Part, err error) {
	part := &Part{plan: p, columns: len(cores), late: late, traffic: newTraffic(p)}
	if !p.timed {
		return part, nil
	}
	for column, number := range cores {
		part.servers = append(part.servers, p.newServers(&p.cores[number], column)...)
	}
	if p.img.Chip.Fabric.Kind == hw.EventFabric {
		part.events, err = newEventBuses(part)
	} else {
		part.fabric = p.newFabric(part.servers)
		part.lengths, err = bigmem.Make[uint8](&part.arena, len(p.senders)*p.img.Datapath.Stages*len(cores))
	}
	if err != nil {
		return nil, err
	}
	return part, nil
}

// Close frees the lengths of the rows.
func (p *Part) Close() { p.arena.Close() }

// Measure notes the length of a packet's row in a core that takes it. Different
// packets may be measured at once.
func (p *Part) Measure(spike Packet, column int, rows hw.Rows) {
	if p.lengths != nil {
		length := rows.Length(int(spike.Group), int(spike.Index))
		p.lengths[int(spike.Key)*p.columns+column] = uint8(min(length, longRow))
	}
}

// length returns [hw.Rows.Length] for a key that a server takes.
func (p *Part) length(key uint32, s *server) int64 {
	if length := p.lengths[int(key)*p.columns+s.column]; length < longRow {
		return int64(length)
	}
	spike := p.plan.Packet(key)
	return int64(s.home.rows.Length(int(spike.Group), int(spike.Index)))
}

// Run takes the cores through a step in which some neurons fired. It returns the
// packets of the step and, for each, which columns did not serve it in this step;
// that list is empty if all did. Both are valid until the next call.
func (p *Part) Run(step Step, spikes []uint32) (packets []Packet, missed [][]bool) {
	packets = p.traffic.send(step, spikes)
	for len(p.missed) < len(packets) {
		p.missed = append(p.missed, nil)
	}
	for i := range packets {
		p.missed[i] = p.missed[i][:0]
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
	return packets, p.missed[:len(packets)]
}

// touchLengths brings the lengths of the packets' rows into the cache all at once;
// the servers would wait for them one by one.
func (p *Part) touchLengths(packets []Packet) {
	if p.lengths == nil {
		return
	}
	const line = 64
	sum, columns := p.touched, p.columns
	for i := range packets {
		lengths := p.lengths[int(packets[i].Key)*columns:][:columns]
		for j := (columns - 1) % line; j < columns; j += line {
			sum += lengths[j]
		}
		sum += lengths[0]
	}
	p.touched = sum
}

// miss notes that a core does not serve a packet in this step.
func (p *Part) miss(packet int32, column int) {
	if len(p.missed[packet]) == 0 {
		p.missed[packet] = append(p.missed[packet], make([]bool, p.columns)...)
	}
	p.missed[packet][column] = true
}
