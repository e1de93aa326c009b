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

	"github.com/spikefit/spikefit/emulator/internal/neurons"
	"github.com/spikefit/spikefit/emulator/internal/timing"
	"github.com/spikefit/spikefit/hw"
	"github.com/spikefit/spikefit/hw/datapath"
	"github.com/spikefit/spikefit/internal/sim/kernel"
	"github.com/spikefit/spikefit/internal/sim/lockstep"
	"github.com/spikefit/spikefit/internal/sim/program"
	"github.com/spikefit/spikefit/internal/sim/tape"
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
	updates, err := img.Updates()
	if err != nil {
		return nil, err
	}
	m, err := build(ctx, img, updates, input, opts, !slices.ContainsFunc(updates, (*datapath.Update).IsFloat))
	if errors.Is(err, neurons.ErrTooWide) {
		m, err = build(ctx, img, updates, input, opts, false)
	}
	return m, err
}

// Advance runs so many more steps. After each step in which neurons fired it
// calls emit, unless that is nil, on the caller's goroutine. Steps count from 1.
// fired holds ascending global ids, without the spike sources. emit must not
// change or keep it, and must not use the machine. Once [Machine.Err] is not nil,
// Advance does nothing.
func (m *Machine) Advance(steps int, emit func(step int64, fired []uint32)) {
	if m.Err() != nil {
		return
	}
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

// Err names the first neuron whose state became NaN or infinite, and the step.
// Spikes from that step on mean nothing. In fixed point it is always nil.
func (m *Machine) Err() error {
	var first *program.Fault
	for _, p := range m.parts {
		first = program.Earlier(first, p.neurons.Fault())
	}
	if first == nil {
		return nil
	}
	pop := &m.img.Populations[m.img.PopulationOf(int(first.Neuron))]
	return first.Explain(pop.Name, uint32(pop.First), m.img.Step)
}

// Voltage returns the membrane potential of a neuron after the last step, in mV.
// The id must not be that of a spike source.
func (m *Machine) Voltage(id uint32) float64 {
	c, i := m.find(id)
	return tape.At(c.Update.Origin, i) + c.values(id)[0]
}

// Current returns the total synaptic current of a neuron after the last step, in
// pA. That is the state variable current_ex less current_in, and so 0 in a model
// without them. The id must not be that of a spike source.
func (m *Machine) Current(id uint32) float64 {
	c, _ := m.find(id)
	return c.Update.Program.Current(c.values(id)) * c.Update.Picoamperes
}

// values returns those of the state variables of one of the core's neurons.
func (c *core) values(id uint32) (values []float64) {
	for k, bits := range c.part.neurons.State(&c.Core, id) {
		values = append(values, c.Update.State.Fields[k].Format.Decode(bits))
	}
	return values
}

// State returns a copy of a neuron core's state memory after the last step.
// Where all is float64 and the two currents of a default neuron decay alike, only
// their difference is kept: it stands in the one whose sign it has.
func (m *Machine) State(core int) *hw.Memory {
	c := m.cores[core]
	memory := c.Update.State.Blank()
	for i := range c.Neurons {
		for k, bits := range c.part.neurons.State(&c.Core, c.ID+uint32(i)) {
			memory.Set(i, memory.Fields[k], bits&(1<<memory.Fields[k].Width-1))
		}
	}
	return memory
}

// find returns the core that holds a neuron, and the neuron's number in it.
func (m *Machine) find(id uint32) (*core, int) {
	i := sort.Search(len(m.cores), func(i int) bool { return m.cores[i].ID > id }) - 1
	if i < 0 || int(id-m.cores[i].ID) >= m.cores[i].Neurons {
		panic("emulator: a spike source has no state")
	}
	return m.cores[i], int(id - m.cores[i].ID)
}

// Close frees the machine's memory at once; the garbage collector would not.
// The machine must not be used afterwards, but may be closed again.
func (m *Machine) Close() {
	for _, free := range m.closers {
		free()
	}
	*m = Machine{}
}
