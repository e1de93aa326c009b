package emulator

import (
	"math"
	"slices"

	"github.com/spikefit/spikefit/hw"
)

// A server is the queue and the row pipeline of one core. It jumps from event to
// event, to the counts that stepping every cycle would give.
type server struct {
	number, chip int   // of the core that does the work
	home         *core // whose rows it serves
	lane, lanes  uint32

	costs      []cost // by group
	perWord    int64
	perSynapse int64
	overlap    bool
	ready      int64 // the first cycle in which it can take a key
	reserve    int64 // cycles that it needs at the end of a step
	capacity   int   // of the queue

	queue []waiting

	dropped, late, overruns int64
	peak                    int   // of the queue
	neededQueue             int   // had nothing been lost or left
	neededCycles            int64 // likewise
	total, most             int64 // of the cycles of a step
}

// A cost is what a row of one group takes, apart from its synapses.
type cost struct {
	taken       bool
	fetch, work int64
	bitsEach    int64 // fetched for each synapse
}

// waiting is a key in the queue.
type waiting struct {
	arrival
	old bool // left over from an earlier step
}

// A pop is the time that a key spends in the queue.
type pop struct{ arrived, taken int64 }

// newServers returns the servers of a neuron core's rows. They share the spikes
// out by the neuron's number.
func (p *plan) newServers(c *core) []*server {
	chip, team := p.img.Chip, p.teams[c.number]
	var servers []*server
	for lane, number := range team {
		on := p.img.Cores[number].Chip
		s := &server{
			number: number, chip: on, home: c, lane: uint32(lane), lanes: uint32(len(team)),
			costs: make([]cost, p.img.Groups()), perWord: p.word[on], perSynapse: int64(chip.Cycles.Synapse),
			overlap: chip.Cycles.Overlap, capacity: chip.Core.Queue,
		}
		if number == c.number {
			s.ready = p.cycles[number]
		} else {
			s.reserve = int64(chip.Cycles.Transfer)
		}
		if s.capacity == 0 {
			s.capacity = math.MaxInt
		}
		for group := range s.costs {
			if c.rows.Takes(group) {
				fixed, each := c.rows.Fetched(group)
				s.costs[group] = cost{true, int64(chip.Cycles.Fetch) + s.perWord*words(int64(fixed)), int64(chip.Cycles.Row), int64(each)}
			}
		}
		if chip.Core.Kind == hw.CrossbarCore {
			s.scan(chip)
		}
		servers = append(servers, s)
	}
	return servers
}

func words(bits int64) int64 { return (bits + 31) >> 5 }

func (s *server) takes(a *arrival) bool {
	return s.costs[a.group].taken && (s.lanes == 1 || a.key%s.lanes == s.lane)
}

// A pipeline is a fetch stage followed by an adding stage.
type pipeline struct {
	open int64 // the first cycle in which the next key can be taken
	end  int64 // when the last row is done
}

// run takes a key in a cycle, and sends its row of so many synapses through.
// With overlap, the next key can be taken once this row has left the fetch stage.
func (s *server) run(line pipeline, cycle int64, c *cost, synapses int64) pipeline {
	start := max(cycle+c.fetch+s.perWord*words(synapses*c.bitsEach), line.end)
	end := start + c.work + s.perSynapse*synapses
	if s.overlap {
		return pipeline{start, end}
	}
	return pipeline{end, end}
}

// serve takes the server through a step.
func (s *server) serve(p *part, step int64) {
	arrived, lost := p.fabric.at(s.chip)
	for i := range lost {
		if s.takes(&lost[i]) {
			s.drop(p, lost[i])
		}
	}
	deadline := p.plan.budget - s.reserve
	end, lastTaken, peak := s.unhindered(p, arrived)
	s.neededCycles, s.neededQueue = max(s.neededCycles, max(end, lastTaken+1)+s.reserve), max(s.neededQueue, peak)
	if len(s.queue) == 0 && lastTaken < max(deadline, 0) && peak <= s.capacity {
		s.peak = max(s.peak, peak)
	} else {
		end = s.hindered(p, arrived, deadline, step)
	}
	cycles := end + s.reserve
	s.record(p, cycles, step, cycles > p.plan.budget || len(s.queue) > 0)
}

// record counts the cycles of a step.
func (s *server) record(p *part, cycles, step int64, overran bool) {
	p.plan.cycles[s.number] = cycles
	if step == 0 {
		return
	}
	s.total, s.most = s.total+cycles, max(s.most, cycles)
	p.tally.add(cycles, 1)
	if overran {
		s.overruns++
	}
}

// unhindered works out the step as it goes from an empty queue without limits of
// room or time. It gives the queue's peak only where that could be a new record.
func (s *server) unhindered(p *part, arrived []arrival) (end, lastTaken int64, peak int) {
	pops := slices.Grow(p.pops[:0], len(arrived))[:len(arrived)]
	line, n := pipeline{s.ready, s.ready}, 0
	lengths, columns := p.lengths[s.home.column:], len(p.cores)
	lastTaken = -1
	for i := range arrived {
		if a := &arrived[i]; s.takes(a) {
			length := int64(lengths[int(a.key)*columns])
			if length == longRow {
				length = p.length(a.key, s.home)
			}
			lastTaken = max(line.open, a.cycle+1)
			line = s.run(line, lastTaken, &s.costs[a.group], length)
			pops[n] = pop{a.cycle, lastTaken}
			n++
		}
	}
	if p.pops = pops; n > min(s.peak, s.neededQueue) {
		oldest := 0
		for i, key := range pops[:n] {
			for pops[oldest].taken < key.arrived {
				oldest++
			}
			peak = max(peak, i-oldest+1)
		}
	}
	return line.end, lastTaken, peak
}

// hindered works out a step in which keys are left over, dropped or late.
func (s *server) hindered(p *part, arrived []arrival, deadline, step int64) (end int64) {
	line, head := pipeline{s.ready, s.ready}, 0
	takeBefore := func(limit int64) {
		for ; head < len(s.queue); head++ {
			key := &s.queue[head]
			cycle := max(line.open, key.cycle+1)
			if cycle >= min(limit, deadline) {
				return
			}
			line = s.run(line, cycle, &s.costs[key.group], p.length(key.key, s.home))
			if key.old {
				p.serveLate(key.key, s.home, step)
			}
		}
	}
	for i := range arrived {
		if !s.takes(&arrived[i]) {
			continue
		}
		if takeBefore(arrived[i].cycle); len(s.queue)-head >= s.capacity {
			s.drop(p, arrived[i])
			continue
		}
		s.queue = append(s.queue, waiting{arrival: arrived[i]})
		s.peak = max(s.peak, len(s.queue)-head)
	}
	takeBefore(deadline)
	s.queue = s.queue[head:]
	for i := len(s.queue) - 1; i >= 0 && !s.queue[i].old; i-- {
		p.miss(s.queue[i].packet, s.home)
		s.queue[i].old, s.queue[i].cycle = true, -1
		s.late++
	}
	return line.end
}

func (s *server) drop(p *part, a arrival) {
	p.miss(a.packet, s.home)
	s.dropped++
}

// scan makes a server count the driven rows of a crossbar in place of synapses.
func (s *server) scan(chip *hw.Chip) {
	s.perSynapse = int64(chip.Cycles.Row) + int64(chip.Crossbar.Columns(s.home.Neurons))*int64(chip.Cycles.Synapse)
	for group := range s.costs {
		s.costs[group].work = 0
	}
}
