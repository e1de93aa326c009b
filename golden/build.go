package golden

import (
	"context"
	"fmt"
	"math"
	"slices"
	"sync"

	"github.com/spikefit/spikefit/internal/bigmem"
	"github.com/spikefit/spikefit/internal/rng"
	"github.com/spikefit/spikefit/internal/sim/cells"
	"github.com/spikefit/spikefit/internal/sim/kernel"
	"github.com/spikefit/spikefit/internal/sim/lockstep"
	"github.com/spikefit/spikefit/internal/sim/program"
	"github.com/spikefit/spikefit/internal/sim/synstore"
	"github.com/spikefit/spikefit/network"
)

// A place says where a neuron takes its input.
type place struct {
	part    uint32
	targets [2]cells.Target // by the sign bit of the weight
}

// nowhere is the part of a spike source.
const nowhere = math.MaxUint32

func (m *Model) build(ctx context.Context, opts Options) error {
	if err := kernel.CheckEnvironment(); err != nil {
		return err
	}
	net := m.inst.Network()
	ids, synapses := int(m.inst.First(len(net.Populations))), net.ExpectedSynapses()
	parts := lockstep.Parts(opts.Threads, m.inst.Neurons())

	const bytesPerNeuron = 64
	need := synstore.Estimate[float64](float64(synapses), float64(ids)*float64(parts)) + bytesPerNeuron*float64(ids)
	what := fmt.Sprintf("the golden model of %d neurons and %d synapses", m.inst.Neurons(), synapses)
	if err := bigmem.Check(bigmem.Bytes(need), what); err != nil {
		return err
	}

	straight, err := m.compile()
	if err != nil {
		return err
	}
	m.places = slices.Repeat([]place{{part: nowhere}}, ids)
	var accumulators []int
	for i := range parts {
		if err := m.addPart(i, parts, straight); err != nil {
			return err
		}
		accumulators = append(accumulators, len(m.parts[i].Sums()))
	}
	workers := lockstep.Threads(opts.Threads)
	m.store = synstore.NewFloat(ids, accumulators, workers)
	if err := m.connect(ctx, workers, &progress{report: opts.Progress, total: float64(synapses)}); err != nil {
		return err
	}
	running := make([]lockstep.Part, parts)
	for i, p := range m.parts {
		p.wheel, running[i] = m.store.Wheel(i), p
	}
	input, err := m.inst.Replayed(ctx)
	m.runner = lockstep.New(running, lockstep.Replay(input).With(m.inst.PoissonSources().Fire))
	return err
}

// compile gives each population its program, and reports whether all are straight.
func (m *Model) compile() (straight bool, err error) {
	net := m.inst.Network()
	m.populations, straight = make([]population, len(net.Populations)), !m.watching
	for pop := range net.Populations {
		p := &net.Populations[pop]
		if p.Source {
			continue
		}
		code, err := p.NeuronModel().Program(program.Setting{Step: net.Step})
		if err != nil {
			return false, err
		}
		parameters := append(p.Parameters(), m.inst.Voltages(pop))
		code = code.Specialize(code.Switches(parameters))
		m.populations[pop] = population{program: code, values: code.Values(parameters)}
		straight = straight && cells.Straight(code)
	}
	return straight, nil
}

// addPart creates the neurons of a part, and notes their places.
func (m *Model) addPart(index, parts int, straight bool) error {
	var groups []cells.Group
	for pop, p := range m.inst.Network().Populations {
		if from, to := lockstep.Slice(p.Size, index, parts); from < to && !p.Source {
			groups = append(groups, m.group(pop, from, to))
		}
	}
	block, err := cells.New(groups, straight)
	if err != nil {
		return err
	}
	m.parts = append(m.parts, &part{Block: block, straight: straight})
	for _, g := range groups {
		for id := g.First; id < g.First+uint32(g.Size); id++ {
			m.places[id] = place{uint32(index), block.Targets(id)}
		}
	}
	return nil
}

func (m *Model) group(pop, from, to int) cells.Group {
	net, p := m.inst.Network(), &m.populations[pop]
	input, values := net.Populations[pop].Poisson, p.values.Part(from, to)
	g := cells.Group{
		First: m.inst.First(pop) + uint32(from), Size: to - from, Program: p.program, Constants: values.Constants, Initial: values.Initial,
		Drive: cells.Drive{Key: m.inst.PoissonKey(pop), Offset: uint32(from), Table: rng.PoissonTable(net.PoissonMean(input)), Weight: input.Weight},
	}
	if m.watching {
		g.Watch = p.watch
	}
	return g
}

// connect draws the synapses into the store.
func (m *Model) connect(ctx context.Context, workers int, done *progress) error {
	ctx, fail := context.WithCancelCause(ctx)
	defer fail(nil)
	splitters := make([]*synstore.Splitter[float64], workers)
	for w := range splitters {
		splitters[w] = synstore.NewSplitter[float64](len(m.parts))
	}
	err := m.inst.Rows(ctx, workers, func(worker int, source uint32, row []network.Synapse) {
		split, places := splitters[worker], m.places
		for i := range row {
			s := &row[i]
			at := &places[s.Target]
			to := at.targets[math.Float64bits(s.Weight)>>63]
			split.Add(at.part, synstore.Entry[float64]{Weight: to.Term(s.Weight), Index: to.Index(), Delay: s.Delay})
		}
		if err := m.store.SetSplit(worker, source, split); err != nil {
			fail(err)
		}
		done.add(len(row))
	})
	if err == nil && done.report != nil {
		done.report(1)
	}
	return err
}

// progress reports each hundredth of the work.
type progress struct {
	report            func(float64)
	mu                sync.Mutex
	total, done, told float64
}

func (p *progress) add(n int) {
	if p.report == nil {
		return
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.done += float64(n); p.done > p.told+p.total/100 && p.done < p.total {
		p.told = p.done
		p.report(p.done / p.total)
	}
}
