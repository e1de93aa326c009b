package emulator

import (
	"fmt"

	"github.com/spikefit/spikefit/internal/bigmem"
)

// eventBuses time the spikes of a part whose crossbars take events as they come.
// No tick waits for a lane that is behind: its work runs on into the next
// step. Each core's server only keeps the counts.
type eventBuses struct {
	plan      *plan
	interval  int64
	busOf     []int32      // for each neuron
	listeners [][]listener // by bus
	inputs    []*input     // for each core of the part
	pending   map[int64][]lateEvent
}

// An input is the lanes into one core.
type input struct {
	*server
	lanes []*lane // by number; nil where none is in use
	busy  int64   // cycles from the start of the step until all lanes are free
}

// A lane passes one event after another.
type lane struct {
	step, count int64 // the last step that had events, and how many
	busy        int64 // cycles from the start of that step until it is free
	total, peak int64 // events in all, and in one step
}

// A listener is a core's lane that carries a bus.
type listener struct {
	*input
	lane *lane
}

// A lateEvent waits for the step in which its turn comes.
type lateEvent struct {
	key  uint32
	core *core
}

// newEventBuses connects each bus to the cores in which it drives a row.
func newEventBuses(p *part) (*eventBuses, error) {
	img := p.plan.img
	e := &eventBuses{plan: p.plan, interval: int64(img.Chip.Fabric.Interval), busOf: img.Buses(), pending: map[int64][]lateEvent{}}
	e.listeners = make([][]listener, e.busOf[len(e.busOf)-1]+1)
	const perListener = 64 // bytes
	if err := bigmem.Check(perListener*int64(len(e.listeners))*int64(len(p.cores)), "emulating the event buses"); err != nil {
		return nil, err
	}
	lanes := img.Chip.Crossbar.Lanes
	if lanes == 0 {
		lanes = len(e.listeners)
	}
	for _, s := range p.servers {
		in := &input{server: s, lanes: make([]*lane, lanes)}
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

func (in *input) open(number int) *lane {
	if in.lanes[number] == nil {
		in.lanes[number] = new(lane)
	}
	return in.lanes[number]
}

// serve sends the packets of a step, and adds those whose turn has come.
func (e *eventBuses) serve(p *part, packets []packet, step int64) {
	for _, late := range e.pending[step] {
		p.serveLate(late.key, late.core, step)
	}
	delete(e.pending, step)
	for _, sources := range [2]bool{false, true} {
		for i, spike := range packets {
			if e.plan.img.Populations[spike.group].Source != sources {
				continue
			}
			for _, to := range e.listeners[e.busOf[spike.key]] {
				e.send(p, to, arrival{key: spike.key, packet: int32(i)}, step)
			}
		}
	}
	for _, in := range e.inputs {
		in.record(p, in.busy, step, in.busy-e.interval >= e.plan.budget)
		in.busy = max(in.busy-e.plan.budget, 0)
	}
}

// send offers one event to a lane.
func (e *eventBuses) send(p *part, to listener, a arrival, step int64) {
	lane, budget := to.lane, e.plan.budget
	if passed := step - lane.step; passed > 0 {
		lane.step, lane.count = step, 0
		lane.busy = max(lane.busy-min(passed, lane.busy/budget+1)*budget, 0)
	}
	lane.count++
	lane.total, lane.peak = lane.total+1, max(lane.peak, lane.count)
	if e.interval == 0 {
		return
	}
	to.neededCycles, to.neededQueue = max(to.neededCycles, lane.count*e.interval), max(to.neededQueue, int(lane.count-1))
	start := lane.busy
	waiting := int((start + e.interval - 1) / e.interval) // itself included
	if waiting > to.capacity {
		to.drop(p, a)
		return
	}
	lane.busy += e.interval
	to.busy, to.peak = max(to.busy, lane.busy), max(to.peak, waiting)
	if behind := start / budget; behind > 0 {
		p.miss(a.packet, to.home)
		e.pending[step+behind] = append(e.pending[step+behind], lateEvent{a.key, to.home})
		to.late++
	}
}

// busiestLane returns the lane that was offered the most events; of equals, the
// first of the first core.
func (m *Machine) busiestLane() *Link {
	busiest, core, number := &lane{}, 0, 0
	for _, p := range m.parts {
		for _, in := range p.events.inputs {
			for i, l := range in.lanes {
				if l != nil && (l.total > busiest.total || l.total == busiest.total && l.total > 0 && in.number < core) {
					busiest, core, number = l, in.number, i
				}
			}
		}
	}
	return m.plan.link(fmt.Sprintf("lane %d of core %d", number, core), busiest.total, busiest.peak, m.runner.Step())
}
