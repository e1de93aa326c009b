// Package emulator runs an [hw.Image]: the chip's arithmetic bit for bit, and
// its work cycle for cycle. Time acts on the dynamics: a spike that meets a full
// queue is lost, and one that is served after its step is late.
//
// A [Machine] is built from an Image and the spikes of the spike sources, and
// from nothing else. Its results are the same bits for any number of threads
// and on any CPU. docs/chips.md defines the cores that it emulates.
package emulator

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sort"

	"github.com/spikefit/spikefit/emulator/internal/timing"
	"github.com/spikefit/spikefit/hw"
	"github.com/spikefit/spikefit/internal/names/mem"
	"github.com/spikefit/spikefit/internal/sim/kernel"
	"github.com/spikefit/spikefit/internal/sim/lockstep"
	"github.com/spikefit/spikefit/network"
)

// Options change how a machine is built and run. Only PoissonSources changes its results.
type Options struct {
	// Threads is the most threads to use; 0 means all cores. A small network uses fewer.
	Threads int
	// Progress, if not nil, is told from time to time what fraction of the
	// machine is built. The calls do not overlap, but may come from any goroutine.
	Progress func(done float64)
	// OnCycles, if not nil, is called after each step with [Machine.Cycles].
	OnCycles func(step int64, cycles []int64)
	// PoissonSources fire beside the listed input, which then is that of
	// [network.Instance.Replayed]. They take no memory, however long the run.
	PoissonSources network.PoissonSources
}

// A Machine is a chip at work. It is not safe for concurrent use.
type Machine struct {
	img      *hw.Image
	onCycles func(step int64, cycles []int64)
	plan     *timing.Plan
	parts    []*part
	times    []*timing.Part // of the parts
	cores    []*core        // the neuron cores
	runner   *lockstep.Runner
	closers  []func()
}

// New builds a machine at time 0. The input, sorted as [network.Instance.Input]
// gives it, and the Image must not change afterwards. The caller must call
// [Machine.Close].
func New(ctx context.Context, img *hw.Image, input []network.Event, opts Options) (*Machine, error) {
	if err := errors.Join(kernel.CheckEnvironment(), img.Check()); err != nil {
		return nil, err
	}
	for i, event := range input {
		if int(event.Neuron) >= img.Neurons() || !img.Populations[img.PopulationOf(int(event.Neuron))].Source {
			return nil, fmt.Errorf("input spike %d: neuron %d is not a spike source", i, event.Neuron)
		}
		if event.Step < 0 || i > 0 && (event.Step < input[i-1].Step || event.Step == input[i-1].Step && event.Neuron < input[i-1].Neuron) {
			return nil, fmt.Errorf("input spike %d: the spikes must be sorted by step, from 0, and then by neuron", i)
		}
	}
	for _, s := range opts.PoissonSources {
		if !slices.ContainsFunc(img.Populations, func(p hw.Population) bool { return p.Source && p.First == int(s.First) && p.Size == s.Size }) {
			return nil, fmt.Errorf("the Poisson source from neuron %d on is not a population of spike sources", s.First)
		}
	}
	m, err := build(ctx, img, input, opts, chooseDatapath(img))
	if errors.Is(err, errTooWide) {
		m, err = build(ctx, img, input, opts, wideDatapath)
	}
	return m, err
}

// Advance runs so many more steps. After each step in which neurons fired it
// calls emit, unless that is nil, on the caller's goroutine. Steps count from 1.
// fired holds ascending global ids, without the spike sources. emit must not
// change or keep it, and must not use the machine.
func (m *Machine) Advance(steps int, emit func(step int64, fired []uint32)) {
	if m.onCycles == nil {
		m.runner.Advance(steps, emit)
		return
	}
	for range steps {
		m.runner.Advance(1, emit)
		m.onCycles(m.runner.Step(), m.Cycles())
	}
}

// Cycles returns, for each of the Image's cores, the cycle at which its work of
// the last step ended. The caller must not change or keep the slice.
func (m *Machine) Cycles() []int64 { return m.plan.Ends() }

// Dropped returns, for each of the Image's cores, the spikes that it has lost
// since time 0.
func (m *Machine) Dropped() []int64 { return m.plan.Dropped(m.times) }

// Voltage returns the membrane potential of a neuron after the last step, in mV.
// The id must not be that of a spike source.
func (m *Machine) Voltage(id uint32) float64 {
	c, i := m.find(id)
	origin := m.img.Populations[c.Population].Origin
	return origin[min(c.First+i, len(origin)-1)] + m.img.Datapath.Voltage.Decode(c.part.neurons.state(c, i, m.runner.Step()).voltage)
}

// Current returns the total synaptic current of a neuron after the last step,
// in pA. The id must not be that of a spike source.
func (m *Machine) Current(id uint32) float64 {
	c, i := m.find(id)
	s, format := c.part.neurons.state(c, i, m.runner.Step()), m.img.Datapath.Current
	return (format.Decode(s.current[0]) - format.Decode(s.current[1])) * m.img.Chip.State.Picoamperes()
}

// State returns a copy of a neuron core's state memory after the last step.
// Where all is float64 and a neuron's two currents decay alike, only their
// difference is kept: it stands in the one whose sign it has.
func (m *Machine) State(core int) *hw.Memory {
	c := m.cores[core]
	memory := c.Memory(mem.State).Blank()
	voltage, refractory := memory.Field("voltage"), memory.Field("refractory")
	for i := range c.Neurons {
		s := c.part.neurons.state(c, i, m.runner.Step())
		memory.Set(i, voltage, s.voltage)
		memory.Set(i, refractory, s.refractory)
		for sign, name := range currentFields {
			memory.Set(i, memory.Field(name), s.current[sign])
		}
	}
	return memory
}

// find returns the core that holds a neuron, and the neuron's number in it.
func (m *Machine) find(id uint32) (*core, int) {
	i := sort.Search(len(m.cores), func(i int) bool { return m.cores[i].id > id }) - 1
	if i < 0 || int(id-m.cores[i].id) >= m.cores[i].Neurons {
		panic("emulator: a spike source has no state")
	}
	return m.cores[i], int(id - m.cores[i].id)
}

// Close frees the machine's memory at once; the garbage collector would not.
// The machine must not be used afterwards, but may be closed again.
func (m *Machine) Close() {
	for _, free := range m.closers {
		free()
	}
	*m = Machine{}
}
