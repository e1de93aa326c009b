package hw_test

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/spikefit/spikefit/hw/internal/hwtest"
	"github.com/spikefit/spikefit/network"
)

type propagators struct{ Keep, Drive, GainEx, GainIn float64 }

// propagate returns the closed form of a step.
func propagate(dt float64, c network.Cell) propagators {
	keep := math.Exp(-dt / c.TauM)
	gain := func(tau float64) float64 { return (keep - math.Exp(-dt/tau)) / (1/tau - 1/c.TauM) / c.Cm }
	return propagators{keep, c.Ie * c.TauM / c.Cm * (1 - keep), gain(c.TauSynEx), gain(c.TauSynIn)}
}

// Each neuron's stray coefficients must be those of a real neuron, and the
// neurons must scatter as the chip file says.
func TestMismatchOfNeurons(t *testing.T) {
	const neurons = 4000
	net := hwtest.TwoLayers(1, neurons)
	net.Populations[1].Ie = 100
	for preset, precision := range map[string]float64{"ideal": 1e-9, "fpga": 1e-3} {
		img := hwtest.MapOnto(t, net, preset, "core.neurons=4000,mismatch.tau_m=0.2,mismatch.tau_syn_ex=0.1,mismatch.tau_syn_in=0.3",
			"mismatch.t_ref=0.4,mismatch.e_l=0.1,mismatch.v_th=0.05,mismatch.v_reset=0.2,mismatch.gain_in=0.15")
		m, drawn := img.Params(&img.Cores[1]), map[string][]float64{}
		for i := range neurons {
			value := func(name string) float64 { return m.Value(i, m.Field(name)) }
			tau := func(name string) float64 { return -net.Step / math.Log(value(name)) }
			cell := network.Cell{Neuron: hwtest.Neuron, Ie: 100}
			cell.TauM, cell.TauSynEx, cell.TauSynIn = tau("decay_v"), tau("decay_ex"), tau("decay_in")
			want := propagate(net.Step, cell)
			if got := value("gain_ex"); math.Abs(got/want.GainEx-1) > precision {
				t.Fatalf("%s: neuron %d has the gain %g, and its time constants give %g", preset, i, got, want.GainEx)
			}
			for name, x := range map[string]float64{
				"tau_m": cell.TauM, "tau_syn_ex": cell.TauSynEx, "tau_syn_in": cell.TauSynIn, "t_ref": value("refractory") * net.Step,
				"e_l": (value("bias") - want.Drive) / (1 - want.Keep), "v_th": value("threshold"), "v_reset": value("reset"),
				"gain_in": value("gain_in") / want.GainIn,
			} {
				drawn[name] = append(drawn[name], x)
			}
		}
		for name, want := range map[string][2]float64{
			"tau_m": {10, 2}, "tau_syn_ex": {0.5, 0.05}, "tau_syn_in": {2, 0.6}, "t_ref": {2, 0.8},
			"e_l": {0, 1.5}, "v_th": {15, 0.75}, "v_reset": {-5, 3}, "gain_in": {1, 0.15},
		} {
			if mean, std := stat.MeanStdDev(drawn[name], nil); math.Abs(mean-want[0]) > 0.06*want[1] || math.Abs(std/want[1]-1) > 0.06 {
				t.Errorf("%s: %s is %.4g ± %.4g, want %v ± %v", preset, name, mean, std, want[0], want[1])
			}
		}
		if img.Cores[1].Memory("params").Depth != 1 {
			t.Errorf("%s: the mismatch got into what is loaded", preset)
		}
	}
}

func TestMismatchOfSynapses(t *testing.T) {
	p := hwtest.Drawing(100, 80)
	p.Weight.Std = 0
	for _, preset := range []string{"ideal", "fpga-crossbar"} {
		var weights []float64
		for _, w := range hwtest.StoredWires(t, hwtest.MapOnto(t, hwtest.TwoLayers(100, 100, p), preset, "mismatch.weight=0.25")) {
			weights = append(weights, w.Weight)
		}
		if mean, std := stat.MeanStdDev(weights, nil); math.Abs(mean-80) > 0.8 || math.Abs(std-20) > 0.8 {
			t.Errorf("%s: the weights are %.4g ± %.4g pA, want 80 ± 20", preset, mean, std)
		}
	}
}
