package emulator_test

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/spikefit/spikefit/emulator"
	"github.com/spikefit/spikefit/golden"
	"github.com/spikefit/spikefit/hw"
	"github.com/spikefit/spikefit/internal/testenv"
	"github.com/spikefit/spikefit/network"
	"github.com/spikefit/spikefit/network/simtest"
	"github.com/spikefit/spikefit/neuron"
)

// An engine is either simulator.
type engine interface {
	simtest.Engine
	Err() error
}

// on returns the golden model of a network, or its emulation on a design.
func on(tb testing.TB, net *network.Network, design string) engine {
	if design != "golden" {
		return start(tb, net, design)
	}
	m := simtest.Must(golden.New(tb.Context(), simtest.Must(net.Instance(1)), golden.Options{Threads: 1}))
	tb.Cleanup(m.Close)
	return m
}

// spikesOf runs for the network's duration, and counts the spikes of each population.
func spikesOf(e engine, net *network.Network) []int {
	counts := make([]int, len(net.Populations))
	e.Advance(int(net.Steps(net.Duration)), func(_ int64, fired []uint32) {
		for _, id := range fired {
			pop := 0
			for ; int(id) >= net.Populations[pop].Size; pop++ {
				id -= uint32(net.Populations[pop].Size)
			}
			counts[pop]++
		}
	})
	return counts
}

// alone returns a network of unconnected neurons.
func alone(m *neuron.Model, size int, v0 float64, params map[string][]float64) *network.Network {
	return &network.Network{Name: "alone", Step: 0.1, Duration: 100, Populations: []network.Population{
		{Name: "A", Size: size, Model: m, Params: params, V0: network.Distribution{Mean: v0}},
	}}
}

func TestThePagesNeuronEqualsALoopByHand(t *testing.T) {
	const neurons, sources, steps, threshold = 20, 10, 2000, 120
	random := rand.New(rand.NewPCG(1, 2))
	net := simtest.Probe(neurons, sources, nil)
	net.Step, net.Duration = 1, steps
	net.Populations[0] = network.Population{
		Name: "Out", Size: neurons, Params: map[string][]float64{"threshold": {threshold}},
		Model: simtest.Must(neuron.Load(testenv.Root(t, "examples", "own-neuron", "counter.yaml"), "")),
	}
	net.Projections = append(net.Projections, network.Projection{Rule: network.Listed})
	for i := range 300 {
		p, weight := &net.Projections[i%2], []float64{-25, 6, 17}[random.IntN(3)]
		source := uint32(random.IntN(net.Populations[p.From].Size))
		p.List = append(p.List, network.Connection{Source: source, Target: uint32(random.IntN(neurons)), Weight: weight, Delay: float64(1 + random.IntN(3))})
	}
	var due [steps + 4][neurons]int
	send := func(p network.Projection, source, step int) {
		for _, c := range p.List {
			if int(c.Source) == source {
				due[step+int(c.Delay)][c.Target] += int(c.Weight)
			}
		}
	}
	for range 8000 {
		source, step := random.IntN(sources), random.IntN(steps)
		net.Populations[1].Spikes = append(net.Populations[1].Spikes, network.Spike{Neuron: source, Time: float64(step)})
		send(net.Projections[0], source, step)
	}
	engines := map[string]engine{}
	for _, design := range []string{"golden", "ideal", "fpga weights.table=kmeans", "fpga-crossbar weights.table=kmeans"} {
		engines[design] = on(t, net, design)
	}
	var v [neurons]int
	spikes, lowest := 0, 0
	for step := 1; step <= steps; step++ {
		var want []uint32
		for i := range v {
			if v[i] += due[step][i] - v[i]>>4; v[i] >= threshold {
				v[i], want = v[i]-threshold, append(want, uint32(i))
				send(net.Projections[1], i, step)
			}
			lowest = min(lowest, v[i])
		}
		spikes += len(want)
		for design, e := range engines {
			var got []uint32
			if e.Advance(1, func(_ int64, fired []uint32) { got = slices.Clone(fired) }); !slices.Equal(got, want) {
				t.Fatalf("%s, step %d: fired %v, want %v", design, step, got, want)
			}
			for i, want := range v {
				if got := e.Voltage(uint32(i)); got != float64(want) {
					t.Fatalf("%s, step %d: neuron %d is at %v, want %v", design, step, i, got, want)
				}
			}
		}
	}
	if spikes < 500 || lowest > -100 {
		t.Errorf("the case is too easy: %d spikes, and no voltage below %d", spikes, lowest)
	}
}

func TestEveryModelOnEveryKindOfDatapath(t *testing.T) {
	net := simtest.Must(network.Load("testdata/mixed.yaml"))
	want := spikesOf(on(t, net, "golden"), net)
	if slices.Min(want) < 30 {
		t.Fatalf("too few spikes: %v", want)
	}
	if a, b := simtest.Digest(on(t, net, "golden"), 500, 180), simtest.Digest(on(t, net, "ideal core.neurons=7"), 500, 180); a != b {
		t.Error("ideal does not give the golden bits")
	}
	for _, design := range []string{
		"fpga", "fpga state.rounding=stochastic", "fpga state.voltage=20,state.current=22", "fpga state.current_unit=nA,state.current=s12.19",
		"fpga state.voltage=float32,state.current=float32,state.rounding=stochastic", "fpga state.voltage=s16.24,ring.format=40",
	} {
		m := start(t, net, design+" slowdown=100")
		for pop, got := range spikesOf(m, net) {
			if math.Abs(float64(got-want[pop])) > 2+0.05*float64(want[pop]) {
				t.Errorf("%s: %s fires %d times, and %d on golden", design, net.Populations[pop].Name, got, want[pop])
			}
		}
		if r := m.Report(); r.Counters != (emulator.Counters{}) {
			t.Errorf("%s: %+v: %v", design, r.Counters, r.Warnings)
		}
	}
}

func TestInputInTheRefractoryTimeIsKeptAndDecays(t *testing.T) {
	net := simtest.Probe(1, 1, []network.Connection{{Weight: 20, Delay: 0.1}, {Weight: 4, Delay: 0.6}}, network.Spike{})
	net.Populations[0].V0.Mean, net.Populations[0].Model = -70, simtest.Must(neuron.Load("iaf_psc_delta", ""))
	for keep, want := range []float64{-70, -70 + 4*math.Exp(-1.6/10)} { // it arrives with 16 of 20 steps to go
		net.Populations[0].Params = map[string][]float64{"refractory_input": {float64(keep)}}
		e := on(t, net, "golden")
		if e.Advance(22, nil); math.Abs(e.Voltage(0)-want) > 1e-12 {
			t.Errorf("with refractory_input %d, the first free step ends at %v mV, want %v", keep, e.Voltage(0), want)
		}
		if fields := len(start(t, net, "fpga").State(0).Fields); fields != 2+keep {
			t.Errorf("with refractory_input %d, a chip stores %d state variables", keep, fields)
		}
	}
}

func TestLinesAfterTheSubstepsLeaveAHeldVoltageAlone(t *testing.T) {
	net := alone(simtest.Must(neuron.Parse("m.yaml", []byte(
		"inputs: [due]\nstate: [v]\nstep: [v += due]\nspike: v >= 2\nreset: [v = 0]\nrefractory: 2*dt\nafter: [v += 1]"))), 1, 0, nil)
	e := on(t, net, "fpga")
	for step, want := range []float64{1, 2, 0, 0, 0, 1} {
		if e.Advance(1, nil); e.Voltage(0) != want {
			t.Errorf("after step %d the voltage is %v, want %v", step+1, e.Voltage(0), want)
		}
	}
}

// The figures of Hopkins et al. 2020, derived anew: the lag of the 650th spike behind float64.
func TestRoundingsComeOutInOrder(t *testing.T) {
	model := simtest.Must(neuron.Load("testdata/midpoint.yaml", ""))
	for name, params := range map[string]map[string][]float64{"fast": {"a": {0.1}, "d": {2}}, "regular": {"a": {0.02}, "d": {8}}} {
		t.Run(name, func(t *testing.T) {
			if name == "regular" {
				testenv.Slow(t)
			}
			const seeds = 8 // each neuron has random numbers of its own
			lastSpike := func(design string) (ms float64) {
				e, counts := on(t, alone(model, seeds, -75, params), design), make([]int, seeds)
				for slices.Min(counts) < 650 {
					e.Advance(1000, func(step int64, fired []uint32) {
						for _, id := range fired {
							if counts[id]++; counts[id] == 650 {
								ms += 0.1 * float64(step) / seeds
							}
						}
					})
				}
				return ms
			}
			want, lags := lastSpike("golden"), []float64(nil)
			for _, rounding := range []string{"stochastic", "nearest", "floor"} {
				lags = append(lags, lastSpike("ideal state.voltage=s16.15,state.current=s16.15,ring.format=24,state.rounding="+rounding)-want)
			}
			t.Logf("float64 at %.0f ms; stochastic, nearest and floor lag by %.1f ms", want, lags)
			if !(math.Abs(lags[0]) < 10 && math.Abs(lags[0]) < math.Abs(lags[1]) && math.Abs(lags[1]) < math.Abs(lags[2])) {
				t.Error("they are out of order")
			}
		})
	}
}

func TestAStateThatIsNotFiniteStopsTheRun(t *testing.T) {
	doubling := simtest.Must(neuron.Parse("m.yaml", []byte("parameters: [k]\ninputs: [due]\nstate: [v]\nstep: [v = v*k + due]")))
	// This one has the lines of the tuned kernel.
	growing := simtest.Must(neuron.Parse("m.yaml", []byte(strings.Replace(neuron.Default().Text(), "decay_v = exp(-dt/tau_m)", "decay_v = tau_m/dt", 1))))
	for want, net := range map[string]*network.Network{
		"v of neuron A:1 became infinite in step 1024 (102.4 ms)":     alone(doubling, 3, 1, map[string][]float64{"k": {1, 2, 1.5}}),
		"voltage of neuron A:0 became infinite in step 155 (15.5 ms)": alone(growing, 1, -66, nil),
	} {
		for _, design := range []string{"golden", "ideal core.neurons=1", "ideal ring.format=16"} {
			e := on(t, net, design)
			if e.Advance(3000, nil); e.Err() == nil || !strings.HasPrefix(e.Err().Error(), want) {
				t.Errorf("%s: got %v, want %s", design, e.Err(), want)
			}
		}
	}
}

func TestABareWidthGetsTheRangeThatTheNetworkNeeds(t *testing.T) {
	inhibited := simtest.Probe(50, 1, nil)
	inhibited.Duration, inhibited.Populations[0].Ie, inhibited.Populations[0].Poisson = 2000, -1200, network.Poisson{Rate: 150, Weight: 16000}
	volley := simtest.Probe(1, 1, slices.Repeat([]network.Connection{{Weight: 300, Delay: 1}}, 40), network.Spike{Time: 15_000})
	volley.Step, volley.Duration = 1, 15_100
	for _, net := range []*network.Network{inhibited, volley} {
		m := start(t, net, "fpga state.voltage=16,state.current=16")
		got, want := spikesOf(m, net)[0], spikesOf(on(t, net, "golden"), net)[0]
		if r := m.Report(); r.Counters.Saturations > 0 || want == 0 || math.Abs(float64(got-want)) > 0.01*float64(want) {
			t.Errorf("in %v: %d spikes, want %d; %v", r.Formats, got, want, r.Warnings)
		}
	}
}

func TestWhatARefractoryNeuronDiscardsIsNoSaturation(t *testing.T) {
	for delay, want := range map[float64]bool{0.5: false, 5: true} {
		net := simtest.Probe(1, 1, []network.Connection{{Weight: -65_000, Delay: delay}}, network.Spike{})
		p := &net.Populations[0]
		p.Neuron.Cm, p.Neuron.TauSynIn, p.V0.Mean = 50, 0.1, -49
		for _, design := range []string{"fpga state.voltage=s5.15", "fpga state.voltage=s5.40", "fpga state.voltage=s5.15,ring.format=float64"} {
			m := start(t, net, design)
			if m.Advance(100, nil); (m.Report().Counters.Saturations > 0) != want {
				t.Errorf("%s, with the input at %v ms: %d saturations", design, delay, m.Report().Counters.Saturations)
			}
		}
	}
}

func TestALongScheduleTakesItsCycles(t *testing.T) {
	net := alone(simtest.Must(neuron.Load("iaf_cond_exp", "")), 10, -70, nil)
	cycles := func(design string) int64 {
		m := start(t, net, design)
		m.Advance(1, nil)
		return (m.Cycles()[0] - 1) / 10
	}
	const products = 18 // 4 for the conductances, 3 times 3 for a and b, 4 stages and their mean
	one, four := cycles("fpga"), cycles("fpga core.multipliers=4")
	if one < products || four >= one || cycles("fpga core.multipliers=0") != 16 || cycles("fpga cycles.neuron=500") != 500 {
		t.Errorf("a neuron takes %d cycles on one multiplier and %d on four, or cycles.neuron does not stand", one, four)
	}
}

func TestASchemeIsJudgedAgainstTheModel(t *testing.T) {
	net := simtest.Probe(1, 1, nil)
	net.Duration, net.Populations[0].Ie = 200, 500
	chip := simtest.Must(hw.Load("fpga", "state.scheme=testdata/shift.yaml"))
	again := simtest.Must(hw.Load("ideal"))
	if err := again.UnmarshalJSON(simtest.Must(chip.MarshalJSON())); err != nil || *again != *chip {
		t.Errorf("the chip does not keep its scheme: %v", err)
	}
	// By hand: v gains 0.2 mV and loses 1/128 in a step, so 15 mV take ln(1 - 15/25.6)/ln(127/128) = 112.4 steps.
	var first int64
	start(t, net, "fpga state.scheme=testdata/shift.yaml").Advance(120, func(step int64, _ []uint32) { first = step })
	if first != 113 {
		t.Errorf("fired in step %d, want 113", first)
	}
}

// BenchmarkOwnParameters runs 10,000 neurons with 100 inputs each, which differ in a parameter or not.
func BenchmarkOwnParameters(b *testing.B) {
	const size = 10_000
	for _, design := range []string{"golden", "fpga"} {
		for _, own := range []string{"none", "i_e", "tau_m"} {
			b.Run(design+"/"+own, func(b *testing.B) {
				net := simtest.Probe(size, 1, nil)
				net.Projections = []network.Projection{{Rule: network.FixedIndegree, Count: 100, Weight: network.Distribution{Mean: -5}, Delay: network.Distribution{Mean: 1.5}}}
				p := &net.Populations[0]
				p.V0 = network.Distribution{Shape: network.Uniform, Min: -65, Max: -50}
				for i := range size {
					cell, spread := network.Cell{Neuron: p.Neuron, Ie: 385, V0: math.NaN()}, 1+1e-3*float64(i)/size
					switch own {
					case "i_e":
						cell.Ie *= spread
					case "tau_m":
						cell.TauM *= spread
					}
					p.Cells = append(p.Cells, cell)
				}
				benchmarkSteps(b, on(b, net, design), size, "ns/neuron")
			})
		}
	}
}

// BenchmarkModels runs unconnected neurons that fire. A stage is one evaluation of the slope.
func BenchmarkModels(b *testing.B) {
	const size = 10_000
	stages := map[string]int{"aeif_cond_exp": 16, "iaf_cond_exp": 4}
	for _, name := range neuron.Models() {
		current := map[string]float64{"izhikevich": 10}[name]
		net := alone(simtest.Must(neuron.Load(name, "")), size, -65, map[string][]float64{"i_e": {cmp.Or(current, 700)}})
		for _, design := range []string{"golden", "fpga"} {
			b.Run(name+"/"+design, func(b *testing.B) {
				benchmarkSteps(b, on(b, net, strings.Replace(design, "fpga", "fpga slowdown=100", 1)), size*max(stages[name], 1), "ns/stage")
			})
		}
	}
}

func benchmarkSteps(b *testing.B, e engine, work int, unit string) {
	e.Advance(100, nil)
	b.ResetTimer()
	e.Advance(b.N, nil)
	b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*work), unit)
}
