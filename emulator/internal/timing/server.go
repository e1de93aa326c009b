package timing

import (
	"math"
	"slices"
)

// A server is the queue and the row pipeline of one core. It jumps from event to
// event, to the counts that stepping every cycle would give.
type server struct {
	number, chip  int    // of the core that does the work
	home          *core  // whose rows it serves
	column        int    // of that core in the part
	share, shares uint32 // it serves the keys that leave this remainder of so many

	costs    []cost // by group
	perWord  Cycle
	price    price
	overlap  bool
	ready    Cycle // the first cycle in which it can take a key
	reserve  Cycle // cycles that it needs at the end of a step
	capacity int   // of the queue

	queue []waiting

	dropped, late, overruns int64
	peak                    int   // of the queue
	neededQueue             int   // had nothing been lost or left
	neededCycles            Cycle // likewise
	total, most             Cycle // of the cycles of a step
}

// A cost is what fetching a row of one group takes.
type cost struct {
	taken    bool
	fetch    Cycle
	bitsEach int64 // fetched for each synapse
}

// waiting is a key in the queue.
type waiting struct {
	arrival
	old bool // left over from an earlier step
}

// A pop is the time that a key spends in the queue.
type pop struct{ arrived, taken Cycle }

// newServers returns the servers of a neuron core's rows. They share the spikes
// out by the neuron's number.
func (p *Plan) newServers(c *core, column int) []*server {
	chip, team := p.img.Chip, p.teams[c.number]
	var servers []*server
	for share, number := range team {
		on := p.img.Cores[number].Chip
		s := &server{
			number: number, chip: on, home: c, column: column, share: uint32(share), shares: uint32(len(team)),
			costs: make([]cost, p.img.Groups()), perWord: p.word[on], price: p.kind(chip, c.Core),
			overlap: chip.Cycles.Overlap, capacity: chip.Core.Queue,
		}
		if number == c.number {
			s.ready = Cycle(p.ends[number])
		} else {
			s.reserve = Cycle(chip.Cycles.Transfer)
		}
		if s.capacity == 0 {
			s.capacity = math.MaxInt
		}
		for group := range s.costs {
			if c.rows.Takes(group) {
				fixed, each := c.rows.Fetched(group)
				s.costs[group] = cost{true, Cycle(chip.Cycles.Fetch) + s.copying(int64(fixed)), int64(each)}
			}
		}
		servers = append(servers, s)
	}
	return servers
}

// copying returns the cycles to copy so many bits, 32 at a time.
func (s *server) copying(bits int64) Cycle { return s.perWord * Cycle((bits+31)>>5) }

func (s *server) takes(a *arrival) bool {
	return s.costs[a.group].taken && (s.shares == 1 || a.key%s.shares == s.share)
}

// A pipeline is a fetch stage followed by an adding stage.
type pipeline struct {
	open Cycle // the first cycle in which the next key can be taken
	end  Cycle // when the last row is done
}

// run takes a key in a cycle, and sends its row of some length through.
// With overlap, the next key can be taken once this row has left the fetch stage.
func (s *server) run(line pipeline, cycle Cycle, c *cost, length int64) pipeline {
	start := max(cycle+c.fetch+s.copying(length*c.bitsEach), line.end)
	end := start + s.price.start + s.price.each*Cycle(length)
	if s.overlap {
		return pipeline{start, end}
	}
	return pipeline{end, end}
}

// serve takes the server through a step.
func (s *server) serve(p *Part, step Step) {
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
func (s *server) record(p *Part, cycles Cycle, step Step, overran bool) {
	p.plan.ends[s.number] = int64(cycles)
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
func (s *server) unhindered(p *Part, arrived []arrival) (end, lastTaken Cycle, peak int) {
	pops := slices.Grow(p.pops[:0], len(arrived))[:len(arrived)]
	line, n := pipeline{s.ready, s.ready}, 0
	lengths, columns := p.lengths[s.column:], p.columns
	lastTaken = -1
	for i := range arrived {
		if a := &arrived[i]; s.takes(a) {
			length := int64(lengths[int(a.key)*columns])
			if length == longRow {
				length = p.length(a.key, s)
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
func (s *server) hindered(p *Part, arrived []arrival, deadline Cycle, step Step) (end Cycle) {
	line, head := pipeline{s.ready, s.ready}, 0
	takeBefore := func(limit Cycle) {
		for ; head < len(s.queue); head++ {
			key := &s.queue[head]
			cycle := max(line.open, key.cycle+1)
			if cycle >= min(limit, deadline) {
				return
			}
			line = s.run(line, cycle, &s.costs[key.group], p.length(key.key, s))
			if key.old {
				p.late(key.key, s.column, step)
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
		p.miss(s.queue[i].packet, s.column)
		s.queue[i].old, s.queue[i].cycle = true, -1
		s.late++
	}
	return line.end
}

func (s *server) drop(p *Part, a arrival) {
	p.miss(a.packet, s.column)
	s.dropped++
}
