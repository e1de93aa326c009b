package timing

import (
	"fmt"

	"github.com/spikefit/spikefit/internal/bigmem"
)

// eventBuses time the spikes of a part whose crossbars take events as they come.
// No tick waits for a lane that is behind: its work runs on into the next
// step. Each core's server only keeps the counts.
type eventBuses struct {
	plan      *Plan
	interval  Cycle
	busOf     []int32      // for each neuron
	listeners [][]listener // by bus
	inputs    []*input     // for each core of the part
	pending   map[Step][]lateEvent
}

// An input is the lanes into one core.
type input struct {
	*server
	lanes []*busLane // by number; nil where none is in use
	busy  Cycle      // cycles from the start of the step until all lanes are free
}

// A busLane is one of crossbar.lanes, or a bus that has one to itself. It passes
// one event after another.
type busLane struct {
	step        Step  // the last that had events
	count       int64 // of those
	busy        Cycle // cycles from the start of that step until it is free
	total, peak int64 // events in all, and in one step
}

// A listener is a core's lane that carries a bus.
type listener struct {
	*input
	lane *busLane
}

// A lateEvent waits for the step in which its turn comes.
type lateEvent struct {
	key    uint32
	column int
}

// newEventBuses connects each bus to the cores in which it drives a row.
func newEventBuses(p *Part) (*eventBuses, error) {
	img := p.plan.img
	e := &eventBuses{plan: p.plan, interval: Cycle(img.Chip.Fabric.Interval), busOf: img.Buses(), pending: map[Step][]lateEvent{}}
	e.listeners = make([][]listener, e.busOf[len(e.busOf)-1]+1)
	const perListener = 64 // bytes
	if err := bigmem.Check(perListener*int64(len(e.listeners))*int64(p.columns), "emulating the event buses"); err != nil {
		return nil, err
	}
	lanes := img.Chip.Crossbar.Lanes
	if lanes == 0 {
		lanes = len(e.listeners)
	}
	for _, s := range p.servers {
		in := &input{server: s, lanes: make([]*busLane, lanes)}
		e.inputs = append(e.inputs, in)
		for group, pop := range img.Populations {
			for i, last := 0, int32(-1); i < pop.Size && s.costs[group].taken; i++ {
				if bus := e.busOf[pop.First+i]; bus != last && s.home.rows.Length(group, i) > 0 {
					e.listeners[bus], last = append(e.listeners[bus], listener{in, in.open(int(bus) % lanes)}), bus
				}
			}
		}
	}
	return e, nil
}

func (in *input) open(number int) *busLane {
	if in.lanes[number] == nil {
		in.lanes[number] = new(busLane)
	}
	return in.lanes[number]
}

// serve sends the packets of a step, and adds those whose turn has come.
func (e *eventBuses) serve(p *Part, packets []Packet, step Step) {
	for _, late := range e.pending[step] {
		p.late(late.key, late.column, step)
	}
	delete(e.pending, step)
	for _, sources := range [2]bool{false, true} {
		for i, spike := range packets {
			if e.plan.img.Populations[spike.Group].Source != sources {
				continue
			}
			for _, to := range e.listeners[e.busOf[spike.Key]] {
				e.send(p, to, arrival{key: spike.Key, packet: int32(i)}, step)
			}
		}
	}
	for _, in := range e.inputs {
		in.record(p, in.busy, step, in.busy-e.interval >= e.plan.budget)
		in.busy = max(in.busy-e.plan.budget, 0)
	}
}

// send offers one event to a lane.
func (e *eventBuses) send(p *Part, to listener, a arrival, step Step) {
	lane, budget := to.lane, e.plan.budget
	if step > lane.step {
		passed := min(step-lane.step, Step(lane.busy/budget)+1) // no more, lest the product overflow
		lane.step, lane.count, lane.busy = step, 0, max(lane.busy-Cycle(passed)*budget, 0)
	}
	lane.count++
	lane.total, lane.peak = lane.total+1, max(lane.peak, lane.count)
	if e.interval == 0 {
		return
	}
	to.neededCycles, to.neededQueue = max(to.neededCycles, Cycle(lane.count)*e.interval), max(to.neededQueue, int(lane.count-1))
	start := lane.busy
	waiting := int((start + e.interval - 1) / e.interval) // itself included
	if waiting > to.capacity {
		to.drop(p, a)
		return
	}
	lane.busy += e.interval
	to.busy, to.peak = max(to.busy, lane.busy), max(to.peak, waiting)
	if behind := Step(start / budget); behind > 0 {
		p.miss(a.packet, to.column)
		e.pending[step+behind] = append(e.pending[step+behind], lateEvent{a.key, to.column})
		to.late++
	}
}

// busiestLane returns the lane that was offered the most events; of equals, the
// first of the first core.
func busiestLane(parts []*Part, steps Step) *Link {
	busiest, core, number := &busLane{}, 0, 0
	for _, p := range parts {
		for _, in := range p.events.inputs {
			for i, l := range in.lanes {
				if l != nil && (l.total > busiest.total || l.total == busiest.total && l.total > 0 && in.number < core) {
					busiest, core, number = l, in.number, i
				}
			}
		}
	}
	return parts[0].plan.link(fmt.Sprintf("lane %d of core %d", number, core), busiest.total, busiest.peak, steps)
}
