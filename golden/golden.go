// Package golden is the reference simulator: it runs a network in float64, with
// exact integration and the conventions of NEST's iaf_psc_exp.
//
// Step k = 1, 2, ... ends at time k·dt. In it, each neuron's voltage moves under
// the currents of the step before, unless the neuron is refractory; the currents
// decay; the weights that are due are added to them; and a neuron at or above its
// threshold fires and is reset. A spike of step k with a delay of d steps is due
// at step k+d.
//
// The results are the same bits for any number of threads and on any CPU.
package golden

import (
	"context"

	"github.com/spikefit/spikefit/internal/sim/kernel"
	"github.com/spikefit/spikefit/internal/sim/lif"
	"github.com/spikefit/spikefit/internal/sim/lockstep"
	"github.com/spikefit/spikefit/internal/sim/synstore"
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
	inst   *network.Instance
	parts  []*part
	places []place // by global id
	store  *synstore.Store[float64, float64]
	runner *lockstep.Runner
}

// A part is one thread's neurons, with the synapses that end on them.
type part struct {
	*lif.Block
	wheel *synstore.Wheel[float64, float64]
}

func (p *part) Deliver(step int64) { p.wheel.Deliver(step, p.Currents()) }

func (p *part) Receive(step int64, spikes []uint32) { p.wheel.ScheduleAll(spikes, step) }

// New builds a model at time 0, which takes about 11 bytes for each synapse. It
// refuses a network that exceeds this machine's memory before building any of it.
// The caller must call [Model.Close].
func New(ctx context.Context, inst *network.Instance, opts Options) (*Model, error) {
	if err := kernel.CheckEnvironment(); err != nil {
		return nil, err
	}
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
// change or keep it, and must not use the model.
func (m *Model) Advance(steps int, emit func(step int64, fired []uint32)) {
	m.runner.Advance(steps, emit)
}

// Voltage returns the membrane potential of a neuron after the last step, in mV.
// The id must not be that of a spike source.
func (m *Model) Voltage(id uint32) float64 {
	pop := 0
	for id >= m.inst.First(pop+1) {
		pop++
	}
	p := &m.inst.Network().Populations[pop]
	rest := p.Neuron.EL
	if p.Cells != nil {
		rest = p.Cells[id-m.inst.First(pop)].EL
	}
	return rest + m.owner(id).Voltage(id)
}

// Current returns the total synaptic current of a neuron after the last step, in
// pA, with the Poisson input and without the constant one. The id must not be
// that of a spike source.
func (m *Model) Current(id uint32) float64 { return m.owner(id).Current(id) }

func (m *Model) owner(id uint32) *part {
	if m.places[id].part == nowhere {
		panic("golden: a spike source has no state")
	}
	return m.parts[m.places[id].part]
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
