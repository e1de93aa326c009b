package emulator_test

import (
	"math"
	"reflect"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/spikefit/spikefit/emulator"
	"github.com/spikefit/spikefit/internal/testenv"
	"github.com/spikefit/spikefit/network"
	"github.com/spikefit/spikefit/network/simtest"
)

func TestCrossbarCyclesCountedByHand(t *testing.T) {
	// The first key is taken in cycle 24. Sources 0 and 1 share three rows of
	// two columns, each 6 + 2*2 cycles long, and source 2 drives none.
	const crossbar = counted + "core.kind=crossbar crossbar.label_bits=1 "
	// Three events of one step on one bus, at 10 cycles a step.
	const events = "ideal core.kind=crossbar fabric.kind=events crossbar.label_bits=2 clock=100kHz "
	for _, c := range []struct {
		name, design string
		sources      []int
		first, next  int64
		want         emulator.Counters
	}{
		{name: "no spike", design: crossbar, first: 20, next: 20},
		{name: "every row of the bundle is scanned", design: crossbar, sources: []int{1}, first: 24 + 4 + 3*10, next: 20},
		{name: "a bundle without rows is still looked up", design: crossbar, sources: []int{2}, first: 24 + 4, next: 20},
		{name: "the second spike waits for the first", design: crossbar, sources: []int{0, 1}, first: 58 + 34, next: 20},
		{name: "without labels a source has its own row", design: crossbar + "crossbar.label_bits=0", sources: []int{1}, first: 24 + 4 + 10, next: 20},
		{name: "joined circuits make fewer, longer rows", design: crossbar + "crossbar.circuits=2", sources: []int{0}, first: 24 + 4 + 2*(6+4*2), next: 20},
		{
			name: "a lost row costs nothing", design: crossbar + "crossbar.rows=2", sources: []int{0},
			first: 24 + 4 + 2*10, next: 20, want: emulator.Counters{LostSynapses: 1},
		},
		{
			name: "the third spike meets a full queue", design: crossbar + "core.queue=1", sources: []int{0, 1, 2},
			first: 92, next: 20, want: emulator.Counters{DroppedSpikes: 1},
		},
		{
			name: "a key is not taken at the tick", design: crossbar + "clock=580kHz", sources: []int{0, 1},
			first: 58, next: 20 + 34, want: emulator.Counters{LateSpikes: 1, Overruns: 1},
		},
		{name: "events follow each other", design: events + "fabric.interval=3", sources: []int{0, 1, 2}, first: 9},
		{name: "an event runs on into the next step", design: events + "fabric.interval=4", sources: []int{0, 1, 2}, first: 12, next: 2},
		{
			name: "an event that starts in the next step is late", design: events + "fabric.interval=5", sources: []int{0, 1, 2},
			first: 15, next: 5, want: emulator.Counters{LateSpikes: 1, Overruns: 1},
		},
		{
			name: "one event is sent, one waits and one is dropped", design: events + "fabric.interval=5 core.queue=1", sources: []int{0, 1, 2},
			first: 10, want: emulator.Counters{DroppedSpikes: 1},
		},
		{name: "buses run side by side", design: events + "fabric.interval=5 crossbar.label_bits=0", sources: []int{0, 1, 2}, first: 5},
		{name: "a lane carries the buses that have rows", design: events + "fabric.interval=5 crossbar.label_bits=0 crossbar.lanes=1", sources: []int{0, 1, 2}, first: 10},
	} {
		t.Run(c.name, func(t *testing.T) {
			m := start(t, countedNetwork(c.sources...), c.design)
			for step, want := range []int64{c.first, c.next} {
				if m.Advance(1, nil); !slices.Equal(m.Cycles(), []int64{want}) {
					t.Errorf("step %d took %v cycles, want %d", step+1, m.Cycles(), want)
				}
			}
			if got := m.Report().Counters; got != c.want {
				t.Errorf("counted %+v, want %+v", got, c.want)
			}
		})
	}
}

func TestIdealCrossbarMatchesNEST(t *testing.T) {
	simtest.MatchNEST(t, func(tb testing.TB, inst *network.Instance, threads int) *emulator.Machine {
		return load(tb, compile(tb, inst, "ideal core.kind=crossbar core.neurons=64 crossbar.circuits=2 crossbar.label_bits=1", threads), inst, threads)
	})
}

func TestFPGACrossbarLosesNothingOfTheNESTCases(t *testing.T) {
	for _, name := range []string{"psp", "dc", "equal-tau", "recurrent"} {
		net := simtest.Must(network.Load(testenv.Root(t, "testdata", "nest-cases", name, "network.yaml")))
		m := start(t, net, "fpga-crossbar")
		if m.Advance(int(net.Steps(net.Duration)), nil); m.Report().Counters != (emulator.Counters{}) {
			t.Errorf("%s: %+v", name, m.Report().Counters)
		}
	}
}

// Noise on a leaky membrane is an Ornstein-Uhlenbeck process: its deviation is
// the one asked for, and its correlation falls to 1/e within tau_m.
func TestMembraneNoise(t *testing.T) {
	const neurons, deviation = 1500, 0.05 * 15
	for _, preset := range []string{"ideal", "fpga", "fpga state.voltage=s16.40"} {
		m := start(t, simtest.Probe(neurons, 1, []network.Connection{{Weight: 1, Delay: 1}}), preset+" mismatch.noise=0.05")
		after := func(steps int) (voltages []float64) {
			m.Advance(steps, nil)
			for id := range uint32(neurons) {
				voltages = append(voltages, m.Voltage(id))
			}
			return voltages
		}
		early, late := after(250), after(100)
		mean, std := stat.MeanStdDev(late, nil)
		if r := stat.Correlation(early, late, nil); math.Abs(mean+65) > 0.07 || math.Abs(std/deviation-1) > 0.06 || math.Abs(r-1/math.E) > 0.08 {
			t.Errorf("%s: %.3f ± %.3f mV with a correlation of %.2f; want -65 ± %v and 0.37", preset, mean, std, r, deviation)
		}
	}
}

// Under a constant current a neuron first fires at tau*ln(RI/(RI - threshold)),
// so its first spike tells its threshold.
func TestMismatchReachesTheSpikes(t *testing.T) {
	const neurons, aim = 1500, 40.0 // mV
	net := simtest.Probe(neurons, 1, []network.Connection{{Weight: 1, Delay: 1}})
	net.Populations[0].Ie, net.Populations[0].Neuron.TRef = aim*25, 50
	for _, preset := range []string{"ideal", "fpga-crossbar"} {
		var thresholds []float64
		start(t, net, preset+" mismatch.v_th=0.2").Advance(200, func(step int64, fired []uint32) {
			for range fired {
				thresholds = append(thresholds, -aim*math.Expm1(-(float64(step)-0.5)/100))
			}
		})
		if mean, std := stat.MeanStdDev(thresholds, nil); len(thresholds) != neurons || math.Abs(mean-15) > 0.25 || math.Abs(std-3) > 0.2 {
			t.Errorf("%s: %d neurons fired, at %.2f ± %.2f mV; want 15 ± 3", preset, len(thresholds), mean, std)
		}
	}
}

// The digests were taken from this code.
func TestCrossbarsGiveTheSameBitsEverywhere(t *testing.T) {
	net := balanced(t)
	net.Populations[0].Size, net.Populations[1].Size = 130, 30
	net.Populations[0].Rate, net.Populations[1].Rate = 0, 0 // they would move the binary point of currents
	for i := range net.Projections {
		net.Projections[i].Count /= 3
	}
	inst := simtest.Must(net.Instance(1))
	for design, want := range map[string]uint64{
		"fpga-crossbar": 0xacd80bfbc1be472b,
		"brainscales1":  0x2ce49fd3fe7adb92,
		"brainscales2 slowdown=4e-5 fabric.interval=9 core.queue=1 state.voltage=14 state.current=16 ring.format=24": 0x4f4894f79fb2792b,
	} {
		t.Run(design, func(t *testing.T) {
			var reports []emulator.Report
			simtest.EveryWay(t, func(t *testing.T, threads int) {
				m := load(t, compile(t, inst, design, threads), inst, threads)
				if got := simtest.Digest(m, 300, 160); got != want {
					t.Errorf("digest %#x, want %#x", got, want)
				}
				if reports = append(reports, m.Report()); !reflect.DeepEqual(m.Report(), reports[0]) {
					t.Errorf("report %+v, want %+v", m.Report(), reports[0])
				}
			})
		})
	}
}

func BenchmarkCrossbarStep(b *testing.B) {
	for _, preset := range []string{"fpga-crossbar", "brainscales1", "brainscales2"} {
		b.Run(preset, func(b *testing.B) {
			inst := simtest.Must(balanced(b).Instance(1))
			m := load(b, compile(b, inst, preset, 1), inst, 1)
			for b.Loop() {
				m.Advance(1, nil)
			}
		})
	}
}
