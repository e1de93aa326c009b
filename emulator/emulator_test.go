package emulator_test

import (
	"math"
	"strconv"
	"strings"
	"testing"

	"github.com/spikefit/spikefit/emulator"
	"github.com/spikefit/spikefit/golden"
	"github.com/spikefit/spikefit/hw"
	"github.com/spikefit/spikefit/internal/testenv"
	"github.com/spikefit/spikefit/network"
	"github.com/spikefit/spikefit/network/simtest"
)

// compile takes a preset's name, followed by its overrides, with spaces between.
func compile(tb testing.TB, inst *network.Instance, design string, threads int) *hw.Image {
	words := strings.Fields(design)
	return simtest.Must(hw.Compile(tb.Context(), inst, simtest.Must(hw.Load(words[0], words[1:]...)), hw.Options{Threads: threads}))
}

func load(tb testing.TB, img *hw.Image, inst *network.Instance, threads int) *emulator.Machine {
	m := simtest.Must(emulator.New(tb.Context(), img, inst.Input(), emulator.Options{Threads: threads}))
	tb.Cleanup(m.Close)
	return m
}

func start(tb testing.TB, net *network.Network, design string) *emulator.Machine {
	inst := simtest.Must(net.Instance(1))
	return load(tb, compile(tb, inst, design, 1), inst, 1)
}

func balanced(tb testing.TB) *network.Network {
	return simtest.Must(network.Load(testenv.Root(tb, "examples", "balanced.yaml")))
}

func TestIdealMatchesNEST(t *testing.T) {
	simtest.MatchNEST(t, func(tb testing.TB, inst *network.Instance, threads int) *emulator.Machine {
		return load(tb, compile(tb, inst, "ideal core.neurons=16", threads), inst, threads)
	})
}

func TestIdealMatchesNESTWithEveryModel(t *testing.T) {
	simtest.MatchModels(t, func(tb testing.TB, inst *network.Instance, threads int) *emulator.Machine {
		return load(tb, compile(tb, inst, "ideal core.neurons=16", threads), inst, threads)
	})
}

func TestIdealGivesTheGoldenBits(t *testing.T) {
	inst := simtest.Must(balanced(t).Instance(3))
	model := simtest.Must(golden.New(t.Context(), inst, golden.Options{}))
	defer model.Close()
	got, want := simtest.Digest(load(t, compile(t, inst, "ideal", 0), inst, 0), 2000, 1500), simtest.Digest(model, 2000, 1500)
	if got != want {
		t.Errorf("digest %#x, want the golden model's %#x", got, want)
	}
}

// Each datapath, given enough bits, has to follow the golden model closely.
func TestFineFormatsFollowTheGoldenModel(t *testing.T) {
	net := simtest.Must(network.Load(testenv.Root(t, "testdata", "nest-cases", "recurrent", "network.yaml")))
	for design, mV := range map[string]float64{
		"fpga weights.table=linear weights.bits=16": 0.01,
		"fpga weights.table=linear weights.bits=32 ring.format=44 state.voltage=56 state.current=48 state.coefficient_bits=30":                1e-6,
		"fpga weights.table=kmeans weights.bits=6 weights.scope=row state.rounding=stochastic":                                                0.01,
		"fpga weights.table=linear weights.bits=10 weights.scope=core state.current_unit=nA state.current=24 weights.entry=24 ring.format=32": 0.02,
		"ideal weights.table=float32 state.voltage=float32 state.current=float32":                                                             1e-4,
		"fpga weights.table=float16 state.voltage=float32":                                                                                    0.01,
	} {
		model := simtest.Must(golden.New(t.Context(), simtest.Must(net.Instance(1)), golden.Options{}))
		m := start(t, net, design)
		model.Advance(45, nil) // until just before the first spike
		m.Advance(45, nil)
		for id := range uint32(100) {
			if got, want := m.Voltage(id), model.Voltage(id); !(math.Abs(got-want) < mV) {
				t.Errorf("%s: neuron %d is at %v mV, want %v", design, id, got, want)
				break
			}
		}
		model.Close()
	}
}

// The digests were taken from this code. They show that every thread count,
// kernel and CPU gives the same bits, also where spikes are late and lost.
func TestResultsAreTheSameBitsEverywhere(t *testing.T) {
	inst := simtest.Must(balanced(t).Instance(1))
	for design, want := range map[string]uint64{
		"fpga": 0x96f4c76877e4eea2,
		"fpga state.rounding=stochastic state.voltage=12 weights.scope=core weights.assignment=stochastic": 0xc970412a446f388d,
		"ideal core.neurons=100 core.queue=3 cycles.row=40000":                                             0xe85d4e5b2a3e5901,
		"spinnaker1 core.neurons=70 chips.cores=4":                                                         0xc84918876ae44347,
	} {
		t.Run(design, func(t *testing.T) {
			simtest.EveryWay(t, func(t *testing.T, threads int) {
				if got := simtest.Digest(load(t, compile(t, inst, design, threads), inst, threads), 300, 1500); got != want {
					t.Errorf("digest %#x, want %#x", got, want)
				}
			})
		})
	}
}

func TestOneTableWordMovesTheVoltageAsWorkedOut(t *testing.T) {
	// The spike of step 10 is due in step 20, and first moves the voltage in step 21.
	net := simtest.Probe(1, 1, []network.Connection{{Weight: 100, Delay: 1}}, network.Spike{Time: 1})
	inst := simtest.Must(net.Instance(1))
	img := compile(t, inst, "fpga", 1)
	voltage := func() float64 {
		m := load(t, img, inst, 1)
		m.Advance(21, nil)
		return m.Voltage(0) + 65
	}
	// An entry is u7.9, so 100 pA is 51,200. One pA gives 3.60672e-4 mV in a step,
	// and a voltage has 15 fraction bits: 100 pA give 1181.85 of those, and 25 pA 295.46.
	tables := img.Cores[0].Memory("tables")
	if got := tables.Get(0, tables.Field("entry")); got != 51200 {
		t.Fatalf("the entry is %d, want 51200", got)
	}
	if got, want := voltage(), 1182.0/32768; got != want {
		t.Errorf("with 100 pA the voltage rose by %v mV, want %v", got, want)
	}
	tables.Set(0, tables.Field("entry"), 12800)
	if got, want := voltage(), 295.0/32768; got != want {
		t.Errorf("with 25 pA the voltage rose by %v mV, want %v", got, want)
	}
}

func TestSaturationsAreCountedAndNamed(t *testing.T) {
	synapse := network.Connection{Weight: 100, Delay: 0.1}
	net := simtest.Probe(1, 1, []network.Connection{synapse, synapse, synapse}, network.Spike{Time: 0.1})
	for _, c := range []struct {
		design, warning string
		pA              float64
	}{
		{"fpga ring.format=17", "Out: a ring buffer saturated 1 times", 256 - 1.0/512},
		{"fpga state.current=u8.0", "Out: a current left the range of u8.0 1 times", 255},
		{"fpga state.current=u8.0 state.overflow=wrap", "Out: a current left", 300 - 256},
	} {
		m := start(t, net, c.design)
		m.Advance(2, nil)
		r := m.Report()
		if m.Current(0) != c.pA || r.Counters.Saturations != 1 || !strings.HasPrefix(r.Warnings[0], c.warning) {
			t.Errorf("%s: %v pA, %d saturations and %q; want %v pA, 1 and %q", c.design, m.Current(0), r.Counters.Saturations, r.Warnings, c.pA, c.warning)
		}
	}
}

// The fact: with floor, a voltage that falls toward its aim stalls up to
// 1/(1-k) = 100 least bits above it.
func TestSpiNNakerStallsAboveRest(t *testing.T) {
	net := simtest.Probe(1, 1, []network.Connection{{Weight: 100, Delay: 1}})
	net.Populations[0].V0.Mean = -60
	m := start(t, net, "spinnaker1")
	m.Advance(2000, nil)
	if got := (m.Voltage(0) + 65) * 32768; got != 100 {
		t.Errorf("the voltage stalls %v least bits above rest, want 100", got)
	}
}

func TestSpiNNakerStepByHand(t *testing.T) {
	// 0.1 nA is stored as 3277 with shift 0. In the step that it is due:
	//	I = 3277 * 0.9063462 = 2970; A = 2970*40 - 65*32768, so A - V = 118,800
	//	V = A - floor(118800 * 32442/32768) = rest + 118800 - 117618; I = 2970 * 0.8187308 = 2431
	// A delay of 40 steps passes two stages.
	for _, delay := range []int{3, 16, 17, 40} {
		m := start(t, simtest.Probe(1, 1, []network.Connection{{Weight: 100, Delay: float64(delay) / 10}}, network.Spike{Time: 0.1}), "spinnaker1")
		if m.Advance(delay, nil); m.Voltage(0) != -65 {
			t.Errorf("delay %d: the voltage moved early", delay)
		}
		m.Advance(1, nil)
		if v, i := (m.Voltage(0)+65)*32768, m.Current(0)/1000*32768; v != 1182 || math.Abs(i-2431) > 1e-9 {
			t.Errorf("delay %d: V = rest + %v and I = %v, want 1182 and 2431", delay, v, i)
		}
	}
}

func TestSlowdownCuresSpiNNakersTimingFaults(t *testing.T) {
	run := func(design string) (uint64, emulator.Report) {
		m := start(t, balanced(t), design)
		return simtest.Digest(m, 1000, 1500), m.Report()
	}
	rushed, faults := run("spinnaker1 slowdown=1")
	calm, clean := run("spinnaker1 slowdown=500")
	if c := faults.Counters; c.LateSpikes == 0 || c.Overruns == 0 || rushed == calm || !faults.Cycles.Estimated {
		t.Errorf("in real time: %+v; want timing faults that change the spikes", c)
	}
	if c := clean.Counters; c.LateSpikes+c.Overruns+c.DroppedSpikes != 0 {
		t.Errorf("at slowdown 500: %+v; want no timing fault", c)
	}

	// The least slowdown is exact: it gives the same spikes, and one cycle less does not do.
	format := func(cycles int64) string {
		return "spinnaker1 slowdown=" + strconv.FormatFloat(float64(cycles)/20000, 'g', -1, 64)
	}
	if digest, r := run(format(clean.Cycles.Needed)); digest != calm || r.Counters.Overruns != 0 {
		t.Errorf("at the least slowdown: %+v; want the spikes of slowdown 500", r.Counters)
	}
	if _, r := run(format(clean.Cycles.Needed - 1)); r.Counters.Overruns == 0 {
		t.Error("one cycle below the least slowdown nothing overran")
	}
}

func TestBalancedNetworkRunsOnEveryPreset(t *testing.T) {
	for _, preset := range hw.Presets() {
		spikes := 0
		start(t, balanced(t), preset).Advance(500, func(_ int64, fired []uint32) { spikes += len(fired) })
		if hz := float64(spikes) / 1500 / 0.05; hz < 1 || hz > 200 {
			t.Errorf("%s: the network fires at %v Hz", preset, hz)
		}
	}
}

func TestBadImagesAndInputAreRefused(t *testing.T) {
	net := simtest.Probe(3, 1, []network.Connection{{Weight: 100, Delay: 1}})
	for want, spoil := range map[string]func(img *hw.Image) []network.Event{
		"not a spike source": func(*hw.Image) []network.Event { return []network.Event{{Step: 1, Neuron: 0}} },
		"must be sorted":     func(*hw.Image) []network.Event { return []network.Event{{Step: 2, Neuron: 3}, {Step: 1, Neuron: 3}} },
		"no core holds":      func(img *hw.Image) []network.Event { img.Cores = nil; return nil },
		"names a target": func(img *hw.Image) []network.Event {
			m := img.Cores[0].Memory("synapses")
			m.Set(3, m.Field("target"), 200)
			return nil
		},
		"miss core 0": func(img *hw.Image) []network.Event {
			img.Routers[0] = img.Routers[0].Blank()
			return nil
		},
	} {
		img := compile(t, simtest.Must(net.Instance(1)), "spinnaker1", 1)
		if _, err := emulator.New(t.Context(), img, spoil(img), emulator.Options{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got error %v, want one with %q", err, want)
		}
	}
}
