// Package golden is the reference simulator: it runs a network in float64, each
// neuron by the lines of its model.
//
// Step k = 1, 2, ... ends at time k·dt. A spike of step k with a delay of d steps
// is input to its target's lines in step k+d. These are the conventions of NEST.
//
// The results are the same bits for any number of threads and on any CPU.
package golden

import (
	"context"

	"github.com/spikefit/spikefit/internal/sim/cells"
	"github.com/spikefit/spikefit/internal/sim/lockstep"
	"github.com/spikefit/spikefit/internal/sim/program"
	"github.com/spikefit/spikefit/internal/sim/synstore"
	"github.com/spikefit/spikefit/internal/sim/tape"
	"github.com/spikefit/spikefit/network"
)

// Options change how a model is built and run, but not its results.
type Options struct {
	// Threads is the most threads to use; 0 means all cores. A small network uses fewer.
	Threads int
	// Progress, if not nil, is told from time to time what fraction of the
	// synapses is built. The calls do not overlap, but may come from any goroutine.
	Progress func(done float64)
}

// A Model is a network instance being simulated. It is not safe for concurrent use.
type Model struct {
	inst        *network.Instance
	populations []population
	parts       []*part
	places      []place // by global id
	store       *synstore.Store[float64, float64]
	runner      *lockstep.Runner
	watching    bool // for Ranges
}

// A population holds the program of some neurons. That of a spike source is nil.
type population struct {
	program *program.Program
	values  *program.Values
	watches []*watch
}

// A part is one thread's neurons, with the synapses that end on them.
type part struct {
	*cells.Block
	straight bool // see cells.Straight
	wheel    *synstore.Wheel[float64, float64]
}

func (p *part) Update(step int64, fired []uint32) []uint32 {
	if !p.straight {
		p.wheel.Deliver(step, p.Sums())
	}
	return p.Block.Update(step, fired)
}

// Deliver adds the weights of this step to the state, or else those of the next
// to the sums, as far as they are known.
func (p *part) Deliver(step int64) {
	if !p.straight {
		step++
	}
	p.wheel.Deliver(step, p.Sums())
}

func (p *part) Receive(step int64, spikes []uint32) { p.wheel.ScheduleAll(spikes, step) }

// New builds a model at time 0, which takes about 11 bytes for each synapse. It
// refuses a network that exceeds this machine's memory before building any of it.
// The caller must call [Model.Close].
func New(ctx context.Context, inst *network.Instance, opts Options) (*Model, error) {
	m := &Model{inst: inst}
	if err := m.build(ctx, opts); err != nil {
		m.Close()
		return nil, err
	}
	return m, nil
}

// Advance simulates so many more steps. After each step in which neurons fired it
// calls emit, unless that is nil, on the caller's goroutine. Steps count from 1.
// fired holds ascending global ids, without the spike sources. emit must not
// change or keep it, and must not use the model. Once [Model.Err] is not nil,
// Advance does nothing.
func (m *Model) Advance(steps int, emit func(step int64, fired []uint32)) {
	if m.Err() == nil {
		m.runner.Advance(steps, emit)
	}
}

// Err names the first neuron whose state became NaN or infinite, and the step.
// Spikes from that step on mean nothing. With the default model it is always nil.
func (m *Model) Err() error {
	var first *program.Fault
	for _, p := range m.parts {
		first = program.Earlier(first, p.Fault())
	}
	if first == nil {
		return nil
	}
	net, pop := m.inst.Network(), m.populationOf(first.Neuron)
	return first.Explain(net.Populations[pop].Name, m.inst.First(pop), net.Step)
}

func (m *Model) populationOf(id uint32) (pop int) {
	for id >= m.inst.First(pop+1) {
		pop++
	}
	return pop
}

// Voltage returns the membrane potential of a neuron after the last step, in mV.
// The id must not be that of a spike source.
func (m *Model) Voltage(id uint32) float64 {
	state, pop := m.state(id), m.populationOf(id)
	return tape.At(m.populations[pop].values.Origin, int(id-m.inst.First(pop))) + state[0]
}

// Current returns the total synaptic current of a neuron after the last step, in
// pA, with the Poisson input and without the constant one. That is the state
// variable current_ex less current_in, and so 0 in a model without them. The id
// must not be that of a spike source.
func (m *Model) Current(id uint32) float64 {
	state := m.state(id)
	return m.populations[m.populationOf(id)].program.Current(state)
}

func (m *Model) state(id uint32) []float64 {
	if m.places[id].part == nowhere {
		panic("golden: a spike source has no state")
	}
	return m.parts[m.places[id].part].State(nil, id)
}

// Close frees the model's memory at once; the garbage collector would not. The
// model must not be used afterwards, but may be closed again.
func (m *Model) Close() {
	for _, p := range m.parts {
		p.Close()
	}
	if m.store != nil {
		m.store.Close()
	}
	*m = Model{}
}
