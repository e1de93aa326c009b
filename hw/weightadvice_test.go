package hw_test

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/spikefit/spikefit/hw"
	"github.com/spikefit/spikefit/hw/internal/hwtest"
	"github.com/spikefit/spikefit/network"
	"github.com/spikefit/spikefit/network/simtest"
)

var weightAdvice = regexp.MustCompile(`^Small -> Post: .*(?:round to zero|mean weight).*set (\S+)$`)

// Large and small weights meet in one population, on chips that store them in every way.
func TestFollowingAdviceOnWeightsRemovesItsWarning(t *testing.T) {
	advised := 0
	rapid.Check(t, func(t *rapid.T) {
		pick := func(label string, from ...string) string { return label + "=" + rapid.SampledFrom(from).Draw(t, label) }
		small, sign := rapid.Float64Range(0.05, 50).Draw(t, "small"), rapid.SampledFrom([]float64{1, -1}).Draw(t, "sign")
		net := hwtest.TwoLayers(40, 20, hwtest.Drawing(30, sign*rapid.Float64Range(100, 3000).Draw(t, "large")), hwtest.Drawing(10, sign*small))
		net.Populations = append(net.Populations, net.Populations[0])
		net.Populations[2].Name, net.Projections[1].From = "Small", 2
		net.Projections[1].Weight = network.Distribution{Shape: network.Normal, Mean: sign * small, Std: small * rapid.SampledFrom([]float64{0, 0.1}).Draw(t, "spread")}

		chip := simtest.Must(hw.Load(rapid.SampledFrom([]string{"fpga", "fpga-crossbar", "spinnaker1", "ideal"}).Draw(t, "preset")))
		for _, setting := range []string{
			pick("weights.table", "moment", "naive", "linear", "float16") + "," + pick("weights.scope", "projection", "core", "row"),
			pick("weights.table", "moment", "naive", "linear") + "," + pick("weights.bits", "1", "2", "4", "8"),
			pick("weights.entry", "6", "8", "16", "float16"), pick("ring.format", "8", "12", "16", "24", "float64"),
			pick("weights.assignment", "nearest", "stochastic"), pick("ring.scale", "weight", "load"),
		} {
			if changed, err := chip.With(setting); err == nil && rapid.Bool().Draw(t, "use") {
				chip = changed
			}
		}
		inst := simtest.Must(net.Instance(1))
		advice := func() []string {
			img, err := hw.Compile(t.Context(), inst, chip, hw.Options{Threads: 1})
			if err != nil {
				t.Skip(err)
			}
			if i := slices.IndexFunc(img.Warnings, weightAdvice.MatchString); i >= 0 {
				return weightAdvice.FindStringSubmatch(img.Warnings[i])
			}
			return nil
		}
		first := advice()
		if first == nil {
			return
		}
		advised++
		before := strings.Join(chip.Differences(chip.NearestPreset()), ",")
		chip = simtest.Must(chip.With(first[1]))
		if second := advice(); second != nil {
			t.Fatalf("on %s with %s:\n%s\nand then\n%s", chip.Name, before, first[0], second[0])
		}
	})
	if advised < 10 {
		t.Errorf("only %d chips were given advice", advised)
	}
}

func TestAMeanWeightIsNamedWithBothValues(t *testing.T) {
	constant := func(weight float64) network.Projection {
		return network.Projection{Rule: network.FixedIndegree, Count: 100, Weight: network.Distribution{Mean: weight}, Delay: network.Distribution{Mean: 1}}
	}
	// With 8 bits that reach 2,000 pA, a step is 8 pA.
	for _, c := range []struct {
		large, small float64
		want         string
	}{
		{2000, 4.5, "4.5 pA, and is stored as 8 pA (+78%)"},
		{2000, -13, "-13 pA, and is stored as -16 pA (+23%)"},
		{2000, 83, ""}, // 4% off, but a small part of the input
		{2000, -83, "-83 pA, and is stored as -80 pA (-4%)"}, // all of the inhibition
		{2000, -81, ""},
	} {
		img := hwtest.MapOnto(t, hwtest.TwoLayers(100, 2, constant(c.large), constant(c.small)), "fpga", "weights.entry=8")
		if got := fmt.Sprint(img.Warnings); !strings.Contains(got, c.want) || (c.want == "") != (len(img.Warnings) == 0) {
			t.Errorf("%g pA: got the warnings %s, want %q", c.small, got, c.want)
		}
	}
}

func TestAPlanCountsAProjectionThatRoundsToZero(t *testing.T) {
	inst, chip := hwtest.Load(t, hwtest.TwoLayers(40, 20, hwtest.Drawing(30, 2000), hwtest.Drawing(10, 0.5)), "fpga", "weights.entry=8")
	if img := simtest.Must(hw.Plan(t.Context(), inst, chip, hw.Options{})); len(img.Losses) != 1 || img.Losses[0].ZeroedWeights != 200 {
		t.Errorf("got the losses %+v, want 200 zeroed weights", img.Losses)
	}
}
