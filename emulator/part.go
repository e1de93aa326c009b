package emulator

import (
	"github.com/spikefit/spikefit/emulator/internal/neurons"
	"github.com/spikefit/spikefit/emulator/internal/timing"
	"github.com/spikefit/spikefit/hw"
	"github.com/spikefit/spikefit/internal/ints"
)

// A part is one thread's cores.
//
// It keeps the chip's time apart from its arithmetic. Its time says
// which cores serve a spike in its own step.
// For those, as a rule all, the weights are added when they are due, from a
// store that holds a source's synapses together. Only a row that is served late
// is read from the Image.
type part struct {
	plan     *timing.Plan
	time     *timing.Part
	cores    []*core
	takers   [][]*core // by group
	neurons  neurons.Set
	synapses synapses

	columns []int32  // by accumulator: the column of its core
	keys    []uint32 // of the packets being scheduled
	row     []hw.Synapse
}

// prepare sets up all but the neurons and synapses.
func (p *part) prepare(m *Machine, accumulators int) (err error) {
	p.plan, p.takers, p.columns = m.plan, make([][]*core, m.img.Groups()), make([]int32, accumulators)
	numbers := make([]int, len(p.cores))
	for column, c := range p.cores {
		numbers[column] = c.number
		for group := range p.takers {
			if c.rows.Takes(group) {
				p.takers[group] = append(p.takers[group], c)
			}
		}
		for i := range uint32(c.Neurons) {
			targets := p.neurons.Targets(c.ID + i)
			c.targets = append(c.targets, targets)
			p.columns[targets[0].Index()], p.columns[targets[1].Index()] = int32(column), int32(column)
		}
	}
	if p.time, err = m.plan.NewPart(numbers, p.serveLate); err != nil {
		return err
	}
	m.times, m.closers = append(m.times, p.time), append(m.closers, p.time.Close)
	return nil
}

// Update implements [lockstep.Part].
func (p *part) Update(step int64, fired []uint32) []uint32 {
	if !p.neurons.Straight() {
		p.synapses.complete(step)
	}
	return p.neurons.Update(step, fired)
}

// Deliver implements [lockstep.Part]. Ring sums are read in the next update, so
// all that is already known of that step can be added while other parts finish.
func (p *part) Deliver(step int64) {
	if p.neurons.Straight() {
		p.synapses.complete(step)
	} else {
		p.synapses.deliver(step + 1)
	}
}

// Receive implements [lockstep.Part].
func (p *part) Receive(step int64, spikes []uint32) {
	packets, missedBy := p.time.Run(timing.Step(step), spikes)
	p.keys = p.keys[:0]
	for i, spike := range packets {
		missed := missedBy[i]
		if len(missed) == 0 {
			p.keys = append(p.keys, spike.Key)
			continue
		}
		p.synapses.schedule(p.keys, step)
		p.synapses.scheduleExcept(spike.Key, step, func(index uint32) bool { return missed[p.columns[index]] })
		p.keys = p.keys[:0]
	}
	p.synapses.schedule(p.keys, step)
}

// serveLate adds a row whose spike was sent in an earlier step.
func (p *part) serveLate(key uint32, column int, step timing.Step) {
	c, spike := p.cores[column], p.plan.Packet(key)
	p.row, _ = c.rows.Row(p.row[:0], int(spike.Group), int(spike.Index)) // every row was read once, when the machine was built
	for _, s := range p.row {
		to := c.targets[s.Target][ints.OneIf(s.Inhibitory)]
		p.synapses.postpone(int64(step)+int64(s.Delay), term{to.Term(s.Weight), to.Index()})
	}
}
