package crossbar

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"sync/atomic"

	"github.com/spikefit/spikefit/hw/image"
	"github.com/spikefit/spikefit/hw/internal/mapping"
	"github.com/spikefit/spikefit/hw/internal/weights"
	"github.com/spikefit/spikefit/internal/bigmem"
	"github.com/spikefit/spikefit/internal/ints"
	"github.com/spikefit/spikefit/network"
)

// A mapper maps synapses onto crossbar cores, bus by bus. It draws them
// twice: once to count them, and once to store them.
type mapper struct {
	*mapping.Job
	spec    section
	address addressing
	routes  *routeMap // nil where each synapse stores its delay
	longest int       // the longest delay that the chip can do
	buses   []bus
	coders  [][2]*weights.Coder // with core scope, for each core by sign
	word    synapseWord
}

// A bus is a run of sources of one population, and what they ask of the cores.
type bus struct {
	pop, first, size int      // first counts from 0 in the population
	strands          []strand // by bundle, class and core
	offers           []offer  // where synapses can be lost
	samples          []sample // with core scope
}

// A strand is the rows that one class of synapses from one bundle has in a core.
type strand struct {
	core, class int32
	bundle      int32 // counted in the population
	rows, first int32
	synapses    int32 // that the rows hold
}

// A sample is one weight from which a core's table is made.
type sample struct {
	core, class int32
	magnitude   float64
}

// An entry is a synapse on its way into the array.
type entry struct {
	magnitude    float64
	target       uint32
	delay, label uint16
}

// A batch is the synapses of one class from one bundle.
type batch struct {
	bus           *bus
	bundle, class int32
	entries       []entry
}

// A busWorker is one worker's scratch space, and what it has counted.
type busWorker struct {
	byClass [][]entry
	counts  []int32 // for each neuron; all 0 between batches
	perCore []int32 // for each core; all 0 between batches
	touched []int32 // cores
	mapping.Tally
	filler
	_ [64]byte // keeps workers out of each other's cache lines
}

// NewMapper implements [mapping.Kind].
func (Kind) NewMapper(job *mapping.Job) (mapping.Mapper, error) {
	x := &mapper{Job: job, spec: section(job.Chip.Crossbar), address: addressingOf(job.Img), longest: mapping.MaxDelay}
	if x.spec.routed() {
		x.routes = newRouteMap(x.Img)
	} else if bits := x.Chip.Synapses.DelayBits; bits > 0 {
		x.longest = 1 << bits
	}
	need := 128 * float64(x.address.firstBus[len(x.Net.Populations)])
	for i, p := range x.Net.Projections {
		cores := ints.CeilDiv(x.Net.Populations[p.To].Size, coreNeurons(x.Chip))
		if x.Estimating {
			cores = min(cores, 2)
		}
		strands := float64(x.address.bundlesOf(p.From)) * float64(cores)
		need += strands + min(strands, float64(mapping.ExpectedSynapses(x.Net, i)))*float64(24+48*ints.OneIf(x.spec.lossy()))
	}
	if err := bigmem.Check(bigmem.Bytes(need), fmt.Sprintf("mapping %s onto %s", x.Net.Name, x.Chip.Name)); err != nil {
		return nil, err
	}
	for pop, p := range x.Img.Populations {
		for first := 0; first < p.Size; first += x.address.sources {
			x.buses = append(x.buses, bus{pop: pop, first: first, size: min(x.address.sources, p.Size-first)})
		}
	}
	return x, nil
}

func (x *mapper) newWorkers() []busWorker {
	workers := make([]busWorker, x.Threads)
	for i := range workers {
		workers[i] = busWorker{
			byClass: make([][]entry, len(x.Weights.Classes)), counts: make([]int32, len(x.CoreOf)), perCore: make([]int32, len(x.Img.NeuronCores())),
			Tally: x.NewTally(),
		}
	}
	return workers
}

// gather returns a visitor that holds sources back until their bus is complete,
// and then hands the bus and its sources' rows to visit.
func (x *mapper) gather(visit func(worker int, b *bus, rows [][]network.Synapse)) mapping.Visitor {
	held, arrived := make([][]network.Synapse, len(x.CoreOf)), make([]atomic.Int32, len(x.buses))
	return func(worker int, source uint32, row []network.Synapse) {
		held[source] = slices.Clone(row)
		pop := x.Img.PopulationOf(int(source))
		first := x.Img.Populations[pop].First
		n := x.address.bus(pop, int(source)-first)
		if b := &x.buses[n]; int(arrived[n].Add(1)) == b.size {
			rows := held[first+b.first:][:b.size]
			visit(worker, b, rows)
			clear(rows)
		}
	}
}

// batches visits the synapses of a bus by ascending bundle and class.
func (x *mapper) batches(w *busWorker, b *bus, rows [][]network.Synapse, visit func(*busWorker, batch)) {
	for first := range min(x.address.bundles, b.size) {
		var classes []int
		for i := first; i < b.size; i += x.address.bundles {
			_, label := x.address.locate(b.first + i)
			for _, s := range rows[i] {
				class := weights.ClassOf(s)
				if len(w.byClass[class]) == 0 {
					classes = append(classes, class)
				}
				w.byClass[class] = append(w.byClass[class], entry{math.Abs(s.Weight), s.Target, s.Delay, uint16(label)})
			}
		}
		slices.Sort(classes)
		bundle, _ := x.address.locate(b.first + first)
		for _, class := range classes {
			visit(w, batch{b, int32(bundle), int32(class), w.byClass[class]})
			w.byClass[class] = w.byClass[class][:0]
		}
	}
}

// neuronsOf returns the part of a slice over all neurons that a core holds.
func (x *mapper) neuronsOf(core int32, all []int32) []int32 {
	return all[x.firstNeuron(core):][:x.Img.Cores[core].Neurons]
}

func (x *mapper) firstNeuron(core int32) int {
	return x.Img.Populations[x.Img.Cores[core].Population].First + x.Img.Cores[core].First
}

func (x *mapper) Survey(ctx context.Context) error {
	workers := x.newWorkers()
	err := x.Walk(ctx, x.Weights.NeedsMagnitudes(), 0, 0.4, x.gather(func(worker int, b *bus, rows [][]network.Synapse) {
		x.batches(&workers[worker], b, rows, x.count)
		b.strands, b.offers = slices.Clone(b.strands), x.bestOffers(b)
	}))
	if err != nil {
		return err
	}
	delay := 1
	for i := range workers {
		x.AddTally(&workers[i].Tally)
		delay = max(delay, workers[i].Delay)
	}
	if x.spec.lossy() {
		x.grantRows()
		x.countLost(x.placed())
	}
	return x.settleRoutes(delay)
}

// settleRoutes sets the delay bits, given the network's longest delay.
func (x *mapper) settleRoutes(delay int) error {
	if x.routes != nil {
		if delay = x.routes.longest(); delay > mapping.MaxDelay {
			return &image.FitError{
				Resource: "steps of delay on the longest route", Need: int64(delay), Have: mapping.MaxDelay,
				Remedy: "lower crossbar.delay, crossbar.hop_delay or crossbar.delay_spread",
			}
		}
		x.Warn("the routes set the delays, and the network's are ignored; to keep them, set crossbar.delay, crossbar.hop_delay and crossbar.delay_spread to 0")
	}
	x.SettleDelays(delay, x.longest)
	return nil
}

// count adds a strand to the bus for each core that a batch reaches.
func (x *mapper) count(w *busWorker, t batch) {
	w.touched = w.touched[:0]
	for _, e := range t.entries {
		w.Classes[t.class].Add(1, e.magnitude)
		w.Delay = max(w.Delay, int(e.delay))
		w.counts[e.target]++
		core := x.CoreOf[e.target]
		if w.perCore[core] == 0 {
			w.touched = append(w.touched, core)
			w.perCore[core] = x.routeDelay(t.bus, core)
		}
		if route := w.perCore[core]; int(e.delay) > x.longest || route > 0 && int32(e.delay) != route {
			w.Losses[t.class/2].ClippedDelays++
		}
	}
	x.sample(t)
	slices.Sort(w.touched)
	for _, core := range w.touched {
		counts := x.neuronsOf(core, w.counts)
		x.addStrand(t, core, counts)
		clear(counts)
		w.perCore[core] = 0
	}
}

// addStrand asks for the rows of a batch in a core, whose neurons have the given
// numbers of synapses.
func (x *mapper) addStrand(t batch, core int32, counts []int32) {
	s := strand{core: core, class: t.class, bundle: t.bundle}
	if rows := ints.CeilDiv(int(slices.Max(counts)), x.spec.width()); x.spec.lossy() {
		x.offerRows(t.bus, core, counts, rows)
	} else {
		s.rows = int32(rows)
		for _, n := range counts {
			s.synapses += n
		}
	}
	t.bus.strands = append(t.bus.strands, s)
}

// routeDelay returns the steps from a bus to a core, or -1 if no route sets them.
func (x *mapper) routeDelay(b *bus, core int32) int32 {
	if x.routes == nil {
		return -1
	}
	return int32(x.routes.delay(b.pop, b.first, int(core)))
}

// sample keeps enough weights of a batch for the tables of its cores.
func (x *mapper) sample(t batch) {
	if !x.Weights.Pooled() {
		return
	}
	thin := x.Weights.Thinning()
	for i := int(t.bundle) % thin; i < len(t.entries); i += thin {
		t.bus.samples = append(t.bus.samples, sample{x.CoreOf[t.entries[i].target], t.class, t.entries[i].magnitude})
	}
}

// strandsOf returns the strands of a batch, by ascending core.
func (t batch) strandsOf() []strand {
	from := func(class int32) int {
		i, _ := slices.BinarySearchFunc(t.bus.strands, class, func(s strand, class int32) int {
			return cmp.Or(cmp.Compare(s.bundle, t.bundle), cmp.Compare(s.class, class))
		})
		return i
	}
	return t.bus.strands[from(t.class):from(t.class+1)]
}
