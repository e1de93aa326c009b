package emulator_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/spikefit/spikefit/emulator"
	"github.com/spikefit/spikefit/network"
	"github.com/spikefit/spikefit/network/simtest"
)

// Two neurons take until cycle 20, and packets then arrive in cycles 23, 25 and
// 27. Sources 0, 1 and 2 have rows of 3, 1 and 0 synapses.
const counted = "fpga cycles.step=10 cycles.neuron=5 cycles.fetch=4 cycles.row=6 cycles.synapse=2 fabric.latency=3 fabric.interval=2 "

func countedNetwork(sources ...int) *network.Network {
	var spikes []network.Spike
	for _, source := range sources {
		spikes = append(spikes, network.Spike{Neuron: source, Time: 0.1})
	}
	synapse := func(source, target uint32) network.Connection {
		return network.Connection{Source: source, Target: target, Weight: 100, Delay: 0.1}
	}
	return simtest.Probe(2, 3, []network.Connection{synapse(0, 0), synapse(0, 0), synapse(0, 0), synapse(1, 1)}, spikes...)
}

func TestRowCoreCyclesCountedByHand(t *testing.T) {
	const torus = "fabric.kind=torus chips.cores=1 core.neurons=1 cycles.step=0 cycles.neuron=0 "
	for _, c := range []struct {
		name, design string
		sources      []int
		first, next  []int64 // each core's cycles in steps 1 and 2
		want         emulator.Counters
	}{
		{name: "no spike", first: []int64{20}},
		{name: "a row is taken in the cycle after it arrives", sources: []int{0}, first: []int64{24 + 4 + 6 + 3*2}},
		{name: "an empty row is still looked up", sources: []int{2}, first: []int64{24 + 4 + 6}},
		{name: "the second row waits for the first", sources: []int{0, 1}, first: []int64{40 + 4 + 6 + 2}},
		{name: "overlap hides the second fetch", design: "cycles.overlap=true", sources: []int{0, 1}, first: []int64{40 + 6 + 2}},
		{name: "a slow fetch shows through the overlap", design: "cycles.overlap=true cycles.fetch=20", sources: []int{0, 1}, first: []int64{24 + 20 + 20 + 6 + 2}},
		{
			name: "the third spike meets a full queue", design: "core.queue=1", sources: []int{0, 1, 2},
			first: []int64{52}, want: emulator.Counters{DroppedSpikes: 1},
		},
		{
			name: "a key is not taken at the tick", design: "clock=400kHz", sources: []int{0, 1},
			first: []int64{40}, next: []int64{20 + 12}, want: emulator.Counters{LateSpikes: 1, Overruns: 1},
		},
		{
			name: "a row that has begun is finished", design: "clock=410kHz", sources: []int{0, 1},
			first: []int64{52}, want: emulator.Counters{Overruns: 1},
		},
		{
			name: "padding is fetched too", design: "synapses.layout=padded synapses.header=3 synapses.align=32 cycles.word=3",
			sources: []int{1}, first: []int64{24 + 4 + (3+3)*3 + 6 + 2},
		},
		{
			name: "two cores share 400 MB/s, at 4 cycles a word", design: "core.neurons=1 synapses.align=32 chips.bandwidth=4e8",
			sources: []int{0}, first: []int64{19 + 4 + 3*4 + 6 + 6, 19 + 4 + 6},
		},
		{
			name: "synapse cores share the spikes", design: "core.synapse_cores=2 cycles.gather=1 cycles.transfer=7",
			sources: []int{0, 1}, first: []int64{24, 28 + 16 + 7, 30 + 12 + 7}, next: []int64{24, 7, 7},
		},
		{name: "a hop takes a link and a router", design: torus, sources: []int{1}, first: []int64{4 + 10, 3 + 2 + 3 + 1 + 12}},
		{
			name: "the third packet waits too long for the link", design: torus + "fabric.wait=2", sources: []int{0, 1, 2},
			first: []int64{4 + 16 + 10 + 10, 9 + 10 + 12}, want: emulator.Counters{DroppedSpikes: 1},
		},
		{
			name: "a dumped packet is sent again", design: torus + "fabric.wait=2 fabric.reinject=100", sources: []int{0, 1, 2},
			first: []int64{40, 3 + 2 + 100 + 2 + 3 + 1 + 10}, want: emulator.Counters{ReinjectedPackets: 1},
		},
	} {
		t.Run(c.name, func(t *testing.T) {
			m := start(t, countedNetwork(c.sources...), counted+c.design)
			if m.Advance(1, nil); !slices.Equal(m.Cycles(), c.first) {
				t.Errorf("step 1 took %v cycles, want %v", m.Cycles(), c.first)
			}
			if m.Advance(1, nil); c.next != nil && !slices.Equal(m.Cycles(), c.next) {
				t.Errorf("step 2 took %v cycles, want %v", m.Cycles(), c.next)
			}
			if got := m.Report().Counters; got != c.want {
				t.Errorf("counted %+v, want %+v", got, c.want)
			}
		})
	}
}

func TestTimeActsOnTheCurrent(t *testing.T) {
	for design, want := range map[string][2]float64{
		"":                               {100, 81.8725}, // on time
		"clock=400kHz":                   {0, 100},       // one step late
		"core.queue=1 fabric.interval=1": {0, 0},         // dropped
	} {
		m := start(t, countedNetwork(0, 1), counted+design)
		m.Advance(1, nil)
		for step, pA := range want {
			if m.Advance(1, nil); m.Current(1) < pA || m.Current(1) > pA+0.001 {
				t.Errorf("%q: %v pA in step %d, want %v", design, m.Current(1), step+2, pA)
			}
		}
	}
}

func TestNoFasterClockIsPromisedBesideASlowMemory(t *testing.T) {
	for design, promised := range map[string]bool{"clock=400kHz": true, "clock=400kHz chips.bandwidth=1e6": false} {
		m := start(t, countedNetwork(0, 1), counted+design)
		m.Advance(3, nil)
		if c := m.Report().Cycles; c.LeastSlowdown <= 1 || (c.SlowestClock > 400e3) != promised {
			t.Errorf("%s: a slowdown of %g, and a clock of %g Hz", design, c.LeastSlowdown, c.SlowestClock)
		}
	}
}

// No core is late for spikes that none takes, but the tick still waits for the bus.
func TestAFullBusIsReported(t *testing.T) {
	net := simtest.Probe(10, 1, []network.Connection{{Weight: 1, Delay: 1}})
	net.Populations[0].Ie = 1e5 // all fire in the first step
	m := start(t, net, "fpga fabric.interval=4000")
	m.Advance(1, nil)
	if r := m.Report(); len(r.Warnings) != 1 || !strings.Contains(r.Warnings[0], `"bus" needs 2 times the budget`) {
		t.Errorf("warnings: %q", r.Warnings)
	}
}

func TestReportDescribesTheLoad(t *testing.T) {
	m := start(t, countedNetwork(0, 1, 2), counted+"clock=1MHz")
	m.Advance(4, nil)
	r := m.Report()
	if c := r.Cycles; c.Budget != 100 || c.Max != 62 || c.Mean != (62+3*20)/4.0 || c.Needed != 62 || c.Estimated ||
		!slices.Equal(c.Histogram, []emulator.Bin{{Low: 20, High: 20, Count: 3}, {Low: 62, High: 63, Count: 1}}) {
		t.Errorf("cycles: %+v", c)
	}
	if r.Queue.Peak != 2 || r.Link.Packets != 3 || r.Link.PeakLoad != 0.06 {
		t.Errorf("queue %+v, link %+v; want a peak of 2, and 3 packets that take 6%% of a step", r.Queue, r.Link)
	}
}
