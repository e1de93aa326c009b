package golden_test

import (
	"math"
	"testing"

	"github.com/spikefit/spikefit/golden"
	"github.com/spikefit/spikefit/internal/rng"
	"github.com/spikefit/spikefit/internal/sim/program"
	"github.com/spikefit/spikefit/network"
	"github.com/spikefit/spikefit/network/simtest"
	"github.com/spikefit/spikefit/neuron"
)

// silent returns neurons that rest at 0 mV and never fire, each hit by a weight in step 1.
func silent(size int, tauIn, weight float64) *network.Network {
	net := simtest.Probe(size, 1, []network.Connection{{Weight: weight, Delay: 0.1}}, network.Spike{})
	p := &net.Populations[0]
	p.Neuron, p.V0.Mean = network.Neuron{Cm: 250, TauM: 10, TauSynEx: 0.5, TauSynIn: tauIn, VTh: 1e9}, 0
	return net
}

// bothWays runs a test on the tuned kernel and on the interpreter.
func bothWays(t *testing.T, test func(t *testing.T)) {
	t.Run("kernel", test)
	defer program.InterpretAll()()
	t.Run("interpreter", test)
}

func TestResponseHasItsClosedForm(t *testing.T) {
	bothWays(t, func(t *testing.T) {
		for _, tau := range []float64{1e-5, 0.5, 10, 30} {
			m := newModel(t, simtest.Must(silent(1, tau, -100).Instance(1)), 1)
			m.Advance(1, nil)
			for step := 1; step <= 200; step++ {
				m.Advance(1, nil)
				ms := 0.1 * float64(step)
				want := -100. / 250 * ms * math.Exp(-ms/10)
				if tau != 10 {
					want = -100. / 250 * (math.Exp(-ms/10) - math.Exp(-ms/tau)) / (1/tau - 1./10)
				}
				if got := m.Voltage(0); !(math.Abs(got-want) < 1e-12*math.Abs(want)) {
					t.Fatalf("tau %v, step %d: got %v, want %v", tau, step, got, want)
				}
			}
		}
	})
}

func TestPoissonInputGoesToItsReceptor(t *testing.T) {
	bothWays(t, func(t *testing.T) {
		for weight, tau := range map[float64]float64{3: 0.5, -3: 2} {
			net := silent(2500, 2, 0)
			net.Populations[0].Poisson = network.Poisson{Rate: 15_000, Weight: weight}
			inst, table := simtest.Must(net.Instance(1)), rng.PoissonTable(1.5)
			m := newModel(t, inst, 1)
			m.Advance(2, nil)
			for i := range uint32(2500) {
				first, second := rng.PoissonCount(table, inst.PoissonKey(0), i, 1), rng.PoissonCount(table, inst.PoissonKey(0), i, 2)
				if got, want := m.Current(i), weight*(float64(first)*math.Exp(-0.1/tau)+float64(second)); math.Abs(got-want) > 1e-12 {
					t.Fatalf("weight %v, neuron %d: got %v, want %v", weight, i, got, want)
				}
			}
		}
	})
}

func TestDecayEndsAtZero(t *testing.T) {
	bothWays(t, func(t *testing.T) {
		m := newModel(t, simtest.Must(silent(1, 0.5, 100).Instance(1)), 1)
		if m.Advance(30_000, nil); m.Voltage(0) != 0 || m.Current(0) != 0 {
			t.Errorf("left with %g mV and %g pA", m.Voltage(0), m.Current(0))
		}
	})
}

func TestRanges(t *testing.T) {
	got := simtest.Must(golden.Ranges(t.Context(), simtest.Must(silent(1, 10, -100).Instance(1)), 300, golden.Options{}))[0]
	trough := -100. / 250 * 10 / math.E // after 10 ms
	if got["current_in"] != (golden.Range{Max: 100}) || got["current_ex"] != (golden.Range{}) || got["voltage"].Max != 0 || math.Abs(got["voltage"].Min-trough) > 1e-12 {
		t.Errorf("got %v", got)
	}
}

func TestPoissonInputKeepsItsSignInAnyModel(t *testing.T) {
	for _, name := range []string{"iaf_psc_delta", "iaf_cond_exp"} { // the one reads sums, and the other takes weights straight
		for _, weight := range []float64{0.01, -0.01} {
			net := simtest.Probe(1, 1, nil)
			p := &net.Populations[0]
			p.Model, p.V0.Mean, p.Poisson = simtest.Must(neuron.Load(name, "")), -70, network.Poisson{Rate: 10_000, Weight: weight}
			m := newModel(t, simtest.Must(net.Instance(1)), 1)
			if m.Advance(100, nil); !((m.Voltage(0)+70)/weight > 1) {
				t.Errorf("%s: weights of %v move the voltage to %v mV", name, weight, m.Voltage(0))
			}
		}
	}
}
