package emulator

import (
	"fmt"
	"math"
	"testing"

	"pgregory.net/rapid"

	"github.com/spikefit/spikefit/hw"
	"github.com/spikefit/spikefit/internal/sim/lockstep"
	"github.com/spikefit/spikefit/network"
	"github.com/spikefit/spikefit/network/simtest"
)

// crossbarJob finds the driven rows in the memories, as docs/chips.md says. The
// last cycle of the fetch counts as work, so that there always is some.
func (s *stepped) crossbarJob(c *core, group, index int, synapses []hw.Synapse) *job {
	chip, blocks, starts := s.img.Chip, c.Memory("blocks"), c.Memory("row_index")
	bundle := int(blocks.Get(group, blocks.Field("bundles"))) + index>>chip.Crossbar.LabelBits
	j := &job{row: synapses, fetch: chip.Cycles.Fetch - 1, work: 1}
	for range starts.Get(bundle+1, starts.Field("start")) - starts.Get(bundle, starts.Field("start")) {
		j.work += chip.Cycles.Row + c.Neurons*chip.Crossbar.Circuits*chip.Cycles.Synapse
	}
	return j
}

// drawSettings draws each key between two bounds.
func drawSettings(t *rapid.T, bounds ...any) (sets []string) {
	for i := 0; i < len(bounds); i += 3 {
		key, low, high := fmt.Sprint(bounds[i]), bounds[i+1].(int), bounds[i+2].(int)
		sets = append(sets, fmt.Sprint(key, "=", rapid.IntRange(low, high).Draw(t, key)))
	}
	return sets
}

func TestCrossbarEqualsAModelThatStepsEveryCycle(t *testing.T) {
	defer lockstep.ExactParts()()
	var faults Counters
	rapid.Check(t, func(t *rapid.T) {
		sets := drawSettings(t, "core.neurons", 3, 30, "core.queue", 1, 12, "clock", 500_000, 5_000_000,
			"cycles.neuron", 0, 3, "cycles.poisson", 0, 3, "cycles.fetch", 2, 9, "cycles.row", 0, 5, "cycles.synapse", 0, 2,
			"fabric.interval", 0, 6, "crossbar.label_bits", 0, 4, "crossbar.circuits", 1, 3, "crossbar.rows", 0, 12,
			"synapses.delay_bits", 0, 3, "weights.bits", 1, 6, "ring.format", 16, 19)
		sets = append(sets, rapid.SampledFrom([]string{
			"weights.scope=row", "weights.scope=core", "weights.table=moment,weights.scope=projection", "weights.table=kmeans,mismatch.weight=0.3",
		}).Draw(t, "weights"))
		inst := simtest.Must(randomNetwork(t).Instance(rapid.Uint64().Draw(t, "seed")))
		img := simtest.Must(hw.Compile(t.Context(), inst, simtest.Must(hw.Load("fpga-crossbar", sets...)), hw.Options{Threads: 1}))
		c := equalStepped(t, img, inst.Input())
		faults.DroppedSpikes += c.DroppedSpikes
		faults.LateSpikes += c.LateSpikes
		faults.LostSynapses += c.LostSynapses
	})
	if min(faults.DroppedSpikes, faults.LateSpikes, faults.LostSynapses) == 0 {
		t.Errorf("the cases were too easy: %+v", faults)
	}
}

// A steppedLane is a queue and a wire, which are visited in every cycle.
type steppedLane struct {
	queue []network.Event
	busy  int // cycles that the wire still needs
}

// steppedEvents is a plain model of the event buses into one core, in a network
// whose only sources are the last population.
type steppedEvents struct {
	img           *hw.Image
	rows          hw.Rows
	lanes         map[int]*steppedLane
	due           map[int64]map[int32]float64 // by step and target
	dropped, late int64
}

// step offers a step's events, and runs its cycles. It returns the cycle at
// which all lanes will be free, and whether an event is left waiting.
func (s *steppedEvents) step(step int64, input []network.Event) (cycles int64, overrun bool) {
	chip, sources := s.img.Chip, s.img.Populations[1]
	for _, event := range input {
		bus := (int(event.Neuron) - sources.First) / chip.Crossbar.BusSources
		heard := false
		for i := bus * chip.Crossbar.BusSources; i < min((bus+1)*chip.Crossbar.BusSources, sources.Size) && s.rows.Takes(1); i++ {
			heard = heard || len(simtest.Must(s.rows.Row(nil, 1, i))) > 0
		}
		if event.Step != step || !heard {
			continue
		}
		number := bus + (sources.First+chip.Crossbar.BusSources-1)/chip.Crossbar.BusSources
		if chip.Crossbar.Lanes > 0 {
			number %= chip.Crossbar.Lanes
		}
		if s.lanes[number] == nil {
			s.lanes[number] = &steppedLane{}
		}
		if lane := s.lanes[number]; len(lane.queue) < chip.Core.Queue {
			lane.queue = append(lane.queue, event)
			s.start(lane, step)
		} else {
			s.dropped++
		}
	}
	for _, lane := range s.lanes {
		cycles = max(cycles, int64(lane.busy+len(lane.queue)*chip.Fabric.Interval))
		for range chip.CycleBudget(s.img.Step) {
			s.start(lane, step)
			lane.busy = max(lane.busy-1, 0)
		}
		for _, event := range lane.queue {
			if overrun = true; event.Step == step {
				s.late++
			}
		}
		s.start(lane, step+1)
	}
	return cycles, overrun
}

// start puts the oldest event on a free wire.
func (s *steppedEvents) start(lane *steppedLane, step int64) {
	if lane.busy > 0 || len(lane.queue) == 0 {
		return
	}
	for _, synapse := range simtest.Must(s.rows.Row(nil, 1, int(lane.queue[0].Neuron)-s.img.Populations[1].First)) {
		due := step + int64(synapse.Delay)
		if s.due[due] == nil {
			s.due[due] = map[int32]float64{}
		}
		s.due[due][synapse.Target] += synapse.Weight
	}
	lane.queue, lane.busy = lane.queue[1:], s.img.Chip.Fabric.Interval
}

func TestEventBusesEqualAModelThatStepsEveryCycle(t *testing.T) {
	const neurons, sources, steps = 6, 12, 40
	defer lockstep.ExactParts()()
	var dropped, late int64
	rapid.Check(t, func(t *rapid.T) {
		number := func(high int) int { return rapid.IntRange(0, high).Draw(t, "number") }
		synapses, spikes := make([]network.Connection, 1+number(30)), make([]network.Spike, number(80))
		for i := range synapses {
			synapses[i] = network.Connection{Source: uint32(number(sources - 1)), Target: uint32(number(neurons - 1)), Weight: float64(1 + i), Delay: float64(1+number(3)) / 10}
		}
		for i := range spikes {
			spikes[i] = network.Spike{Neuron: number(sources - 1), Time: float64(number(20)) / 10}
		}
		sets := drawSettings(t, "core.neurons", 1, 6, "core.queue", 1, 6, "clock", 10_000, 70_000, "fabric.interval", 1, 5,
			"crossbar.label_bits", 0, 2, "crossbar.bus_sources", 1, 7, "crossbar.lanes", 0, 3)
		chip := simtest.Must(hw.Load("ideal", append(sets, "core.kind=crossbar,fabric.kind=events")...))
		inst := simtest.Must(simtest.Probe(neurons, sources, synapses, spikes...).Instance(1))
		img := simtest.Must(hw.Compile(t.Context(), inst, chip, hw.Options{Threads: 1}))
		m := simtest.Must(New(t.Context(), img, inst.Input(), Options{Threads: 1 + number(2)}))
		defer m.Close()

		var want Counters
		plain, currents := make([]*steppedEvents, len(img.Cores)), make([]float64, neurons)
		for i := range plain {
			plain[i] = &steppedEvents{img: img, rows: simtest.Must(img.Rows(i)), lanes: map[int]*steppedLane{}, due: map[int64]map[int32]float64{}}
			plain[i].step(0, inst.Input())
		}
		for step := int64(1); step <= steps; step++ {
			m.Advance(1, nil)
			for i, s := range plain {
				cycles, overrun := s.step(step, inst.Input())
				if overrun {
					want.Overruns++
				}
				for j := range img.Cores[i].Neurons {
					id := img.Cores[i].First + j
					currents[id] = currents[id]*math.Exp(-0.1/simtest.Neuron.TauSynEx) + s.due[step][int32(j)]
					if got := m.Current(uint32(id)); math.Abs(got-currents[id]) > 1e-9 || m.Cycles()[i] != cycles {
						t.Fatalf("step %d, neuron %d: %v pA and %d cycles, want %v and %d", step, id, got, m.Cycles()[i], currents[id], cycles)
					}
				}
			}
		}
		for _, s := range plain {
			want.DroppedSpikes, want.LateSpikes = want.DroppedSpikes+s.dropped, want.LateSpikes+s.late
		}
		if got := m.Report().Counters; got != want {
			t.Fatalf("counted %+v, want %+v", got, want)
		}
		dropped, late = dropped+want.DroppedSpikes, late+want.LateSpikes
	})
	if min(dropped, late) == 0 {
		t.Errorf("the cases were too easy: %d dropped, %d late", dropped, late)
	}
}
