package crossbar_test

import (
	"errors"
	"math"
	"slices"
	"testing"

	"github.com/spikefit/spikefit/hw"
	"github.com/spikefit/spikefit/hw/internal/hwtest"
	"github.com/spikefit/spikefit/network"
)

func TestCrossbarEstimateMeetsPlan(t *testing.T) {
	dense := hwtest.Drawing(0, 50)
	dense.Rule, dense.Probability = network.Bernoulli, 0.6
	net := hwtest.TwoLayers(900, 600, hwtest.Drawing(300, 100), dense)
	for _, preset := range []string{"fpga-crossbar", "brainscales1", "brainscales2"} {
		inst, chip := hwtest.Load(t, net, preset)
		plan, err := hw.Plan(t.Context(), inst, chip, hw.Options{})
		estimate, err2 := hw.Estimate(t.Context(), net, chip)
		if err := errors.Join(err, err2); err != nil {
			t.Fatal(err)
		}
		figures := func(img *hw.Image) []float64 {
			traffic, _ := img.Bandwidth(net, []float64{10, 10})
			return []float64{float64(img.Synapses), float64(img.Budget().Bits[hw.TotalBits]), float64(img.Budget().Bits[hw.WeightBits]), traffic.Bits, traffic.Events}
		}
		if got, want := figures(estimate), figures(plan); !slices.EqualFunc(got, want, func(a, b float64) bool { return math.Abs(a/b-1) < 0.03 }) {
			t.Errorf("%s: estimated %v, planned %v", preset, got, want)
		}
	}
}
