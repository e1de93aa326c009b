package rtl_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/spikefit/spikefit/internal/testenv"
	"github.com/spikefit/spikefit/rtlgen/internal/rtl"
)

// What a case must provoke, so that it tests what its name says.
const (
	saturations = 1 << iota
	drops
	lateness
)

var designs = []struct {
	name, sets string
	provokes   int
}{
	{name: "preset"},
	{"floor and saturation", "state.rounding=floor,state.voltage=s3.6,state.current=s10.1,weights.entry=6,ring.format=6", saturations},
	{"zero and wrap", "state.rounding=zero,state.overflow=wrap,state.voltage=s3.4,state.current=s10.0,state.coefficient_bits=9", saturations},
	{"even on ties", "state.rounding=even,state.coefficient_bits=3,state.voltage=12,state.current=9,weights.table=moment,weights.bits=0", 0},
	{"stochastic", "state.rounding=stochastic,state.voltage=10,state.current=u11.0,cycles.neuron=15,cycles.poisson=5", saturations},
	{"widest", "state.voltage=s23.40,state.current=63,state.coefficient_bits=30,weights.entry=32,ring.format=48,weights.table=linear,weights.bits=31", 0},
	{"three bins by core", "weights.table=kmeans,weights.bins=3,weights.scope=core,synapses.align=8,state.current_unit=nA", 0},
	{"tables by row", "weights.table=moment,weights.bins=5,weights.scope=row,ring.scale=load,ring.format=16", 0},
	{"direct weights", "weights.table=linear,weights.bits=9,weights.entry=8,synapses.delay_bits=5", 0},
	{"full queue", "core.queue=3", drops},
	{"late spikes", "clock=1.6MHz,core.queue=9", drops | lateness},
	{"no time to serve", "clock=10kHz,core.queue=1", drops | lateness},
	{"least costs", "cycles.neuron=8,cycles.poisson=12,weights.table=linear,weights.bits=3,weights.scope=projection", 0},
	{"slack costs", "cycles.step=5,cycles.neuron=19,cycles.fetch=7,cycles.row=6,cycles.synapse=3,fabric.interval=9,fabric.latency=11,core.queue=2,clock=2.5MHz", drops | lateness},
}

// crossbars are settings that only the crossbar core has.
var crossbars = []string{
	"crossbar.label_bits=0",
	"crossbar.label_bits=1,crossbar.circuits=3,core.neurons=12",
	"crossbar.label_bits=6,crossbar.circuits=4,crossbar.parts=2,core.neurons=16,weights.table=moment,weights.bits=1",
}

const (
	tangleSteps = 40
	tangleRate  = 10000
)

// exportTangle spreads a random network over four or more cores.
func exportTangle(t *testing.T, seed uint64, rate int, preset, sets string) *design {
	t.Helper()
	d := export(t, randomNetwork(t, seed, rate), seed, tangleSteps, preset, strings.Trim("core.neurons=4,"+sets, ","))
	if len(d.img.Cores) < 4 {
		t.Fatalf("the design has only %d cores", len(d.img.Cores))
	}
	return d
}

func TestEqualsEmulator(t *testing.T) {
	for _, preset := range presets {
		for seed, c := range designs {
			t.Run(preset+"/"+c.name, func(t *testing.T) {
				t.Parallel()
				d := exportTangle(t, uint64(seed), tangleRate, preset, c.sets)
				n := d.counters(t)
				for kind, count := range map[int]int64{saturations: n.Saturations, drops: n.DroppedSpikes, lateness: min(n.LateSpikes, n.Overruns)} {
					if c.provokes&kind != 0 && count == 0 {
						t.Errorf("the case does not provoke what it should: %+v", n)
					}
				}
				if spikes := d.vectors.Spikes.Depth - 1; spikes < 3 {
					t.Errorf("only %d spikes", spikes)
				}
				d.verify(t, icarus)
			})
		}
	}
}

func TestCrossbarShapes(t *testing.T) {
	for seed, sets := range crossbars {
		t.Run(sets, func(t *testing.T) {
			t.Parallel()
			exportTangle(t, uint64(seed), tangleRate, "fpga-crossbar", sets).verify(t, icarus)
		})
	}
}

// The preset's cycles hold the longest table that there is.
func TestPoissonTables(t *testing.T) {
	for _, rate := range []int{1, 300, 600_000_000} {
		t.Run(fmt.Sprint(rate, "Hz"), func(t *testing.T) {
			t.Parallel()
			exportTangle(t, 1, rate, "fpga", "weights.entry=24,ring.format=30").verify(t, icarus)
		})
	}
}

// randomSets draws a design from all that the Verilog supports.
func randomSets(r *rand.Rand, preset string) string {
	pick := func(choices ...string) string { return choices[r.IntN(len(choices))] }
	between := func(low, high int) int { return low + r.IntN(high-low+1) }
	entry := between(1, 20)
	sets := fmt.Sprintf("weights.entry=%d,ring.format=%d,state.coefficient_bits=%d", entry, max(entry, 6)+r.IntN(4), between(1, 30))
	sets += fmt.Sprintf(",state.voltage=%d,state.current=%s", between(2, 40), pick(fmt.Sprint(between(1, 40)), "s9.3", "u10.2"))
	sets += ",state.rounding=" + pick(roundings...) + ",state.overflow=" + pick("saturate", "wrap")
	sets += pick(
		fmt.Sprintf(",weights.table=moment,weights.bits=%d", r.IntN(5)),
		fmt.Sprintf(",weights.table=kmeans,weights.bins=%d", between(1, 7)),
		fmt.Sprintf(",weights.table=linear,weights.bits=%d", between(1, 6)))
	sets += ",weights.scope=" + pick("projection", "core", "row") + ",ring.scale=" + pick("weight", "load")
	sets += fmt.Sprintf(",synapses.align=%d,synapses.delay_bits=%s", between(1, 9), pick("0", "1", "4"))
	sets += fmt.Sprintf(",core.neurons=%d,core.queue=%d,clock=%dkHz", between(1, 4), between(1, 12), between(800, 4000))
	sets += fmt.Sprintf(",cycles.step=%d,cycles.neuron=%d,cycles.poisson=%d", between(1, 3), between(15, 17), between(5, 7))
	sets += fmt.Sprintf(",cycles.fetch=%d,cycles.row=%d,cycles.synapse=%d", between(4, 6), between(4, 6), between(1, 6))
	sets += fmt.Sprintf(",fabric.interval=%d,fabric.latency=%d", between(1, 20), between(2, 20))
	if preset == "fpga-crossbar" {
		sets += fmt.Sprintf(",crossbar.label_bits=%d", r.IntN(5))
	}
	return sets
}

func TestRandomDesigns(t *testing.T) {
	testenv.Slow(t)
	t.Parallel()
	for seed := range uint64(20) {
		preset := presets[seed%2]
		sets := randomSets(rand.New(rand.NewPCG(seed, 1)), preset)
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			t.Parallel()
			t.Log(preset, sets)
			d := exportTangle(t, seed, tangleRate, preset, sets)
			d.verify(t, icarus)
			d.lint(t)
		})
	}
}

// The vectors are as long as export makes them: 100 ms, or all of a shorter case.
func TestNESTCases(t *testing.T) {
	testenv.Slow(t)
	t.Parallel()
	for name, steps := range map[string]int{"psp": 300, "dc": 1000, "equal-tau": 1000, "recurrent": 1000} {
		path := testenv.Root(t, "testdata", "nest-cases", name, "network.yaml")
		for _, preset := range presets {
			for _, bits := range []string{"1", "3", "5"} {
				t.Run(name+"/"+preset+"/"+bits, func(t *testing.T) {
					t.Parallel()
					export(t, path, 1, steps, preset, "weights.bits="+bits).verify(t, rtl.Options{})
				})
			}
		}
	}
}

// Verilator has its own code for numbers of over 64 bits, and its own formats.
func TestVerilator(t *testing.T) {
	testenv.Slow(t)
	t.Parallel()
	d := exportTangle(t, 1, tangleRate, "fpga", "state.rounding=stochastic,state.voltage=s23.40,core.queue=3,clock=1.6MHz")
	d.verify(t, rtl.Options{Simulator: rtl.Verilator})
	flipWeights(d)
	_, want := d.run(t, icarus)
	if _, got := d.run(t, rtl.Options{Simulator: rtl.Verilator}); want == nil || got == nil || got.Error() != want.Error() {
		t.Errorf("Verilator says %v, and Icarus %v", got, want)
	}
}

func TestSparseState(t *testing.T) {
	t.Parallel()
	d := exportTangle(t, 1, tangleRate, "fpga", "")
	const every = 7 // no divisor of the steps
	all, neurons := d.vectors.State, d.vectors.State.Depth/tangleSteps
	kept, word := all.Blank(), make([]uint64, (all.Width+63)/64)
	kept.Depth = (tangleSteps/every + 1) * neurons
	for addr := range kept.Depth {
		step := min((addr/neurons+1)*every, tangleSteps)
		all.Word((step-1)*neurons+addr%neurons, word)
		kept.SetWord(addr, word)
	}
	d.vectors.State, d.vectors.StateEvery, d.dir = kept, every, ""
	d.verify(t, icarus)

	flip(kept, kept.Depth-1, "voltage")
	if m := d.mismatch(t); m.Step != tangleSteps {
		t.Errorf("the last state is not checked: %v", m)
	}
}

func TestSkippingChangesNoCount(t *testing.T) {
	t.Parallel()
	const budget = 500 // more than any step takes
	d := exportTangle(t, 1, tangleRate, "fpga", "clock=5MHz")
	every := d.verify(t, rtl.Options{Simulator: rtl.Icarus, EveryCycle: true})
	if want := int64((tangleSteps + 1) * budget); every.Cycles != want {
		t.Errorf("the steps took %d cycles, want %d", every.Cycles, want)
	}
	if quick := d.verify(t, icarus); quick.Cycles >= every.Cycles/2 {
		t.Errorf("skipping leaves %d of %d cycles", quick.Cycles, every.Cycles)
	}

	// With overruns, some steps have nothing to skip.
	d = exportTangle(t, 1, tangleRate, "fpga", "clock=1.6MHz")
	d.verify(t, rtl.Options{Simulator: rtl.Icarus, EveryCycle: true})
}
