package emulator

import (
	"fmt"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/spikefit/spikefit/emulator/internal/neurons"
	"github.com/spikefit/spikefit/hw"
	"github.com/spikefit/spikefit/internal/ints"
	"github.com/spikefit/spikefit/internal/sim/lockstep"
	"github.com/spikefit/spikefit/network"
	"github.com/spikefit/spikefit/network/simtest"
)

// A stepped is a plain model of cores on a bus, as docs/chips.md describes them.
// It has real ring buffers and queues, and visits every cycle. It shares with the
// emulator only the decoding of rows and the interpreter of neurons.
type stepped struct {
	img     *hw.Image
	cores   []*core
	neurons neurons.Set
	sums    []float64
	ring    [][]float64 // by slot and accumulator
	units   []*unit
	resend  map[int64][]steppedKey

	dropped, late int64
}

type steppedKey struct {
	stage, id int
	late      bool
}

// A unit is the queue and the two stages of a core that serves rows.
type unit struct {
	number, share, shares int
	home                  *core
	queue                 []steppedKey
	fetching, adding      *job
}

type job struct {
	row         []hw.Synapse
	fetch, work int // cycles left
}

func newStepped(img *hw.Image) *stepped {
	s := &stepped{img: img, resend: map[int64][]steppedKey{}}
	var own []*neurons.Core
	for i, update := range simtest.Must(img.Updates()) {
		c := &core{Core: neurons.Core{Core: &img.Cores[i], Update: update}, number: i, rows: simtest.Must(img.Rows(i))}
		c.ID = uint32(img.Populations[c.Population].First + c.First)
		s.cores, own = append(s.cores, c), append(own, &c.Core)
		share := 0
		for j, other := range img.Cores {
			if other.Population == c.Population && other.First == c.First && other.Memory("ring") != nil {
				s.units = append(s.units, &unit{number: j, share: share, shares: max(1, img.Chip.Core.SynapseCores), home: c})
				share++
			}
		}
	}
	var err error
	if s.neurons, s.sums, err = neurons.NewRounded[float64](img, own); err != nil {
		panic(err)
	}
	for range 1 << img.Datapath.DelayBits {
		s.ring = append(s.ring, make([]float64, len(s.sums)))
	}
	return s
}

func (s *stepped) address(k steppedKey) (group, index int) {
	pop := s.img.PopulationOf(k.id)
	return k.stage*len(s.img.Populations) + pop, k.id - s.img.Populations[pop].First
}

// packets returns what the bus carries in a step, and lets the delay cores note it.
func (s *stepped) packets(step int64, fired []uint32, input []network.Event) []steppedKey {
	var bus []steppedKey
	for _, id := range fired {
		bus = append(bus, steppedKey{id: int(id)})
	}
	for _, event := range input {
		if event.Step == step {
			bus = append(bus, steppedKey{id: int(event.Neuron)})
		}
	}
	slices.SortStableFunc(bus, func(a, b steppedKey) int { return a.id - b.id })
	for _, k := range bus {
		pop, index := s.address(k)
		for _, c := range s.img.Cores {
			if c.Role != hw.DelayRole || c.Population != pop || index < c.First || index >= c.First+c.Neurons {
				continue
			}
			for stage := 1; stage < s.img.Datapath.Stages; stage++ {
				if m := c.Memory("stages"); m.Get(index-c.First, m.Fields[0])>>(stage-1)&1 == 1 {
					due := step + int64(stage*len(s.ring))
					s.resend[due] = append(s.resend[due], steppedKey{stage: stage, id: k.id})
				}
			}
		}
	}
	bus = append(bus, s.resend[step]...)
	fromSource := func(k steppedKey) int {
		return ints.OneIf(s.img.Populations[s.img.PopulationOf(k.id)].Source)
	}
	slices.SortStableFunc(bus, func(a, b steppedKey) int { return fromSource(a) - fromSource(b) })
	return bus
}

func (s *stepped) updateEnd(c *core) int {
	cost := s.img.Chip.Cycles
	each := cost.Neuron + cost.Gather*s.img.Chip.Core.SynapseCores
	if c.Memory("drive") != nil {
		each += cost.Poisson
	}
	return cost.Step + c.Neurons*each
}

// step returns the neurons that fired, and the cycles of the cores that serve rows.
func (s *stepped) step(step int64, input []network.Event) (fired []uint32, cycles map[int]int64) {
	if step > 0 {
		slot := s.ring[step%int64(len(s.ring))]
		copy(s.sums, slot)
		clear(slot)
		fired = s.neurons.Update(step, nil)
	}
	bus, next := s.packets(step, fired, input), 0
	for _, c := range s.cores {
		next = max(next, s.updateEnd(c)+s.img.Chip.Fabric.Latency)
	}
	cycles = map[int]int64{}
	for _, u := range s.units {
		cycles[u.number] = int64(s.serve(u, step, bus, next))
	}
	return fired, cycles
}

// serve takes a unit through every cycle of a step. The first packet arrives in cycle next.
func (s *stepped) serve(u *unit, step int64, bus []steppedKey, next int) int {
	chip := s.img.Chip
	ready, reserve := s.updateEnd(u.home), 0
	if chip.Core.SynapseCores > 0 {
		ready, reserve = 0, chip.Cycles.Transfer
	}
	end, deadline := ready, int(chip.CycleBudget(s.img.Step))-reserve
	for cycle := 0; cycle < deadline || len(bus) > 0 || u.fetching != nil || u.adding != nil; cycle++ {
		waiting := len(u.queue)
		for ; len(bus) > 0 && cycle == next; bus, next = bus[1:], next+chip.Fabric.Interval {
			group, _ := s.address(bus[0])
			if !u.home.rows.Takes(group) || (bus[0].stage*s.img.Neurons()+bus[0].id)%u.shares != u.share {
				continue
			}
			if len(u.queue) == chip.Core.Queue {
				s.dropped++
			} else {
				u.queue = append(u.queue, bus[0])
			}
		}
		if u.fetching != nil && u.fetching.fetch == 0 && u.adding == nil {
			u.fetching, u.adding = nil, u.fetching
		}
		if waiting > 0 && cycle >= ready && cycle < deadline && u.fetching == nil && (u.adding == nil || chip.Cycles.Overlap) {
			u.fetching, u.queue = s.newJob(u.home, u.queue[0]), u.queue[1:]
		}
		if u.fetching != nil && u.fetching.fetch > 0 {
			u.fetching.fetch--
		}
		if u.adding != nil {
			if u.adding.work--; u.adding.work == 0 {
				s.add(u.home, step, u.adding.row)
				u.adding, end = nil, cycle+1
			}
		}
	}
	for i := range u.queue {
		if !u.queue[i].late {
			u.queue[i].late = true
			s.late++
		}
	}
	return end + reserve
}

func (s *stepped) newJob(c *core, k steppedKey) *job {
	group, index := s.address(k)
	row, cost := simtest.Must(c.rows.Row(nil, group, index)), s.img.Chip.Cycles
	if s.img.Chip.Core.Kind == hw.CrossbarCore {
		return s.crossbarJob(c, group, index, row)
	}
	fixed, each := c.rows.Fetched(group)
	return &job{row, cost.Fetch + cost.Word*((fixed+each*len(row)+31)/32), cost.Row + cost.Synapse*len(row)}
}

func (s *stepped) add(c *core, step int64, row []hw.Synapse) {
	for _, synapse := range row {
		s.ring[(step+int64(synapse.Delay))%int64(len(s.ring))][s.neurons.Targets(c.ID + uint32(synapse.Target))[ints.OneIf(synapse.Inhibitory)]] += synapse.Weight
	}
}

// randomNetwork draws two small, busy populations and a spike source.
func randomNetwork(t *rapid.T) *network.Network {
	number := func(name string, low, high int) int { return rapid.IntRange(low, high).Draw(t, name) }
	normal := func(mean, std float64) network.Distribution {
		return network.Distribution{Shape: network.Normal, Mean: mean, Std: std}
	}
	neuron := simtest.Neuron
	neuron.TRef, neuron.TauSynIn = float64(number("refractory", 0, 4))/10, 1
	net := &network.Network{Name: "random", Step: 0.1, Duration: 1, Populations: []network.Population{
		{Name: "E", Size: number("E", 2, 40), Neuron: neuron, V0: normal(-52, 3), Poisson: network.Poisson{Rate: 20000, Weight: 400}},
		{Name: "In", Size: 3, Source: true},
		{Name: "I", Size: number("I", 2, 9), Neuron: neuron, V0: normal(-52, 3), Ie: 3000},
	}}
	for range number("input spikes", 0, 30) {
		spike := network.Spike{Neuron: number("source", 0, 2), Time: float64(number("step", 0, 20)) / 10}
		net.Populations[1].Spikes = append(net.Populations[1].Spikes, spike)
	}
	for range number("projections", 1, 6) {
		net.Projections = append(net.Projections, network.Projection{
			From: number("from", 0, 2), To: 2 * number("to", 0, 1), Rule: network.FixedIndegree, Count: int64(number("indegree", 1, 5)),
			Weight: normal(rapid.SampledFrom([]float64{900, -700, 100}).Draw(t, "weight"), 200), Delay: normal(0.5, 0.4),
		})
	}
	return net
}

// randomDesign draws overrides that make time and numbers tight.
func randomDesign(t *rapid.T) []string {
	var sets []string
	between := func(key string, low, high int) {
		sets = append(sets, fmt.Sprint(key, "=", rapid.IntRange(low, high).Draw(t, key)))
	}
	oneOf := func(choices ...string) { sets = append(sets, rapid.SampledFrom(choices).Draw(t, "choice")) }
	between("core.neurons", 3, 40)
	between("core.queue", 1, 12)
	between("clock", 500e3, 5000e3)
	between("cycles.fetch", 1, 9)
	between("cycles.row", 1, 9)
	for _, key := range []string{"step", "neuron", "poisson", "word", "synapse", "gather", "transfer"} {
		between("cycles."+key, 0, 3)
	}
	between("fabric.interval", 0, 6)
	between("fabric.latency", 0, 6)
	between("ring.format", 16, 19)
	between("state.coefficient_bits", 8, 24)
	oneOf("cycles.overlap=true", "cycles.overlap=false")
	oneOf("core.synapse_cores=0", "core.synapse_cores=0", "core.synapse_cores=3")
	oneOf("synapses.delay_bits=0", "synapses.delay_bits=2", "synapses.delay_bits=1,synapses.delay_stages=4")
	oneOf("synapses.layout=indexed", "synapses.layout=padded,synapses.header=3,synapses.align=16")
	oneOf("weights.scope=projection", "weights.scope=row", "weights.table=linear")
	oneOf("state.voltage=s16.15", "state.voltage=10", "state.voltage=s4.6", "state.voltage=s6.20")
	oneOf("state.current=s16.15", "state.current=9", "state.current=u11.2")
	oneOf("state.overflow=wrap", "state.overflow=saturate")
	oneOf("state.rounding=floor", "state.rounding=zero", "state.rounding=nearest", "state.rounding=even", "state.rounding=stochastic",
		"state.rounding=floor,state.scheme=held")
	return sets
}

func TestEqualsAModelThatStepsEveryCycle(t *testing.T) {
	defer lockstep.ExactParts()()
	var faults Counters
	rapid.Check(t, func(t *rapid.T) {
		inst := simtest.Must(randomNetwork(t).Instance(rapid.Uint64().Draw(t, "seed")))
		img := simtest.Must(hw.Compile(t.Context(), inst, simtest.Must(hw.Load("fpga", randomDesign(t)...)), hw.Options{Threads: 1}))
		c := equalStepped(t, img, inst.Input())
		faults.DroppedSpikes += c.DroppedSpikes
		faults.LateSpikes += c.LateSpikes
		faults.Saturations += c.Saturations
	})
	if min(faults.DroppedSpikes, faults.LateSpikes, faults.Saturations) == 0 {
		t.Errorf("the cases were too easy: %+v", faults)
	}
}

// equalStepped runs the emulator beside the plain model, and returns its counters.
func equalStepped(t *rapid.T, img *hw.Image, input []network.Event) Counters {
	m := simtest.Must(New(t.Context(), img, input, Options{Threads: rapid.IntRange(1, 3).Draw(t, "threads")}))
	defer m.Close()
	plain := newStepped(img)
	plain.step(0, input)
	for step := int64(1); step <= 50; step++ {
		var got []uint32
		m.Advance(1, func(_ int64, fired []uint32) { got = slices.Clone(fired) })
		want, cycles := plain.step(step, input)
		if !slices.Equal(got, want) {
			t.Fatalf("step %d: fired %v, want %v", step, got, want)
		}
		for number, want := range cycles {
			if got := m.Cycles()[number]; got != want {
				t.Fatalf("step %d, core %d: %d cycles, want %d", step, number, got, want)
			}
		}
		for number, c := range m.cores {
			for i := range c.Neurons {
				if got, want := c.part.neurons.State(&c.Core, c.ID+uint32(i)), plain.neurons.State(&c.Core, c.ID+uint32(i)); !slices.Equal(got, want) {
					t.Fatalf("step %d, core %d, neuron %d: state %v, want %v", step, number, i, got, want)
				}
			}
		}
	}
	var want Report
	(&Machine{img: img, parts: []*part{{neurons: plain.neurons}}}).reportClips(&want)
	got := m.Report().Counters
	if got.DroppedSpikes != plain.dropped || got.LateSpikes != plain.late || got.Saturations != want.Counters.Saturations {
		t.Fatalf("counted %+v; want %d dropped, %d late, %d saturations", got, plain.dropped, plain.late, want.Counters.Saturations)
	}
	return got
}
