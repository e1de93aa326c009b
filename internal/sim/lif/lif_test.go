package lif

import (
	"math"
	"testing"

	"github.com/spikefit/spikefit/internal/rng"
	"github.com/spikefit/spikefit/network"
)

func newBlock(t *testing.T, size int, input Input, tauEx, tauIn float64) *Block {
	t.Helper()
	cell := network.Cell{Neuron: network.Neuron{Cm: 250, TauM: 10, TauSynEx: tauEx, TauSynIn: tauIn, VTh: 1e9}}
	p := Propagate(&network.Network{Step: 0.1}, cell)
	b, err := New([]Group{{First: 10, Size: size, Input: input, Neuron: func(int) (Params, float64) { return p, 0 }}})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(b.Close)
	return b
}

func TestResponseHasItsClosedForm(t *testing.T) {
	for _, tau := range []float64{1e-5, 0.5, 10, 30} {
		b := newBlock(t, 1, Input{}, 0.5, tau)
		_, in := b.Accumulators(10)
		b.Currents()[in] = -100
		for step := int64(1); step <= 200; step++ {
			b.Update(step, nil)
			ms := 0.1 * float64(step)
			want := -100. / 250 * ms * math.Exp(-ms/10)
			if tau != 10 {
				want = -100. / 250 * (math.Exp(-ms/10) - math.Exp(-ms/tau)) / (1/tau - 1./10)
			}
			if got := b.Voltage(10); !(math.Abs(got-want) < 1e-12*math.Abs(want)) {
				t.Fatalf("tau %v, step %d: got %v, want %v", tau, step, got, want)
			}
		}
	}
}

func TestPoissonInputGoesToItsReceptor(t *testing.T) {
	const size = 2500
	for weight, tau := range map[float64]float64{3: 0.5, -3: 2} {
		input := Input{Key: 99, Offset: 7, Table: rng.PoissonTable(1.5), Weight: weight}
		b, table := newBlock(t, size, input, 0.5, 2), input.Table
		b.Update(1, nil)
		b.Update(2, nil)
		for i := range uint32(size) {
			first, second := rng.PoissonCount(table, 99, 7+i, 1), rng.PoissonCount(table, 99, 7+i, 2)
			if got, want := b.Current(10+i), weight*(float64(first)*math.Exp(-0.1/tau)+float64(second)); math.Abs(got-want) > 1e-12 {
				t.Fatalf("weight %v, neuron %d: got %v, want %v", weight, i, got, want)
			}
		}
	}
}

func TestDecayEndsAtZero(t *testing.T) {
	b := newBlock(t, 1, Input{}, 0.5, 0.5)
	b.Currents()[0] = 100
	for step := int64(1); step <= 30_000; step++ {
		b.Update(step, nil)
	}
	if v, i := b.Voltage(10), b.Current(10); v != 0 || i != 0 {
		t.Errorf("left with %g mV and %g pA", v, i)
	}
}
