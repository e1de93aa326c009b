package hw_test

import (
	"cmp"
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/spikefit/spikefit/hw"
	"github.com/spikefit/spikefit/hw/internal/hwtest"
	"github.com/spikefit/spikefit/network"
	"github.com/spikefit/spikefit/network/simtest"
)

func tryCompile(t *testing.T, net *network.Network, preset string, sets ...string) (*hw.Image, error) {
	return hw.Compile(t.Context(), simtest.Must(net.Instance(1)), simtest.Must(hw.Load(preset, sets...)), hw.Options{})
}

func compiled(t *testing.T, net *network.Network, preset string, sets ...string) *hw.Image {
	return simtest.Must(tryCompile(t, net, preset, sets...))
}

type decoded struct {
	source, target, delay, population int
	pA, stored                        float64
}

func byAddress(a, b decoded) int {
	return cmp.Or(a.source-b.source, a.target-b.target, a.delay-b.delay)
}

// decode reads every synapse back from an Image's memories.
func decode(img *hw.Image) []decoded {
	var all []decoded
	for i, core := range img.NeuronCores() {
		rows := simtest.Must(img.Rows(i))
		for group := range img.Groups() {
			from, stage := img.Populations[group%len(img.Populations)], group/len(img.Populations)
			for index := 0; rows.Takes(group) && index < from.Size; index++ {
				for _, s := range simtest.Must(rows.Row(nil, group, index)) {
					pA := s.Weight * img.RingUnit(core.Population, s.Inhibitory) * img.Chip.State.Picoamperes()
					if s.Inhibitory {
						pA = -pA
					}
					target := img.Populations[core.Population].First + core.First + int(s.Target)
					all = append(all, decoded{from.First + index, target, stage<<img.Datapath.DelayBits + int(s.Delay), core.Population, pA, s.Weight})
				}
			}
		}
	}
	slices.SortStableFunc(all, byAddress)
	return all
}

func TestImagesHoldTheNetworksSynapses(t *testing.T) {
	var want []decoded
	err := simtest.Must(hwtest.Tangled().Instance(1)).Rows(t.Context(), 1, func(_ int, source uint32, row []network.Synapse) {
		for _, s := range row {
			want = append(want, decoded{source: int(source), target: int(s.Target), delay: int(s.Delay), pA: s.Weight})
		}
	})
	if err != nil {
		t.Fatal(err)
	}
	slices.SortStableFunc(want, byAddress)
	for design, pA := range map[string]float64{
		"ideal":                       0,
		"ideal weights.table=float16": 0.125,
		"ideal weights.table=linear weights.bins=101":                 2,
		"ideal weights.table=naive weights.bins=100":                  1.5,
		"fpga weights.table=linear weights.bits=16":                   0.004,
		"fpga weights.table=linear weights.bits=8":                    0.8,
		"fpga weights.table=float32":                                  0.004,
		"fpga weights.table=kmeans weights.bits=6 weights.scope=row":  0.008,
		"fpga weights.table=linear weights.bits=8 weights.scope=core": 0.8,
		"fpga weights.table=naive weights.bits=9 weights.scope=core":  1,
		"spinnaker1": 0.13,
		"spinnaker1 weights.table=naive weights.bits=7":                    1.3,
		"spinnaker2 weights.table=kmeans weights.bits=6 weights.scope=row": 0.13,
	} {
		words := strings.Fields(design + " core.neurons=32")
		img := compiled(t, hwtest.Tangled(), words[0], words[1:]...)
		got := decode(img)
		if len(got) != len(want) || img.Synapses != int64(len(want)) || len(img.Warnings) > 0 || img.Check() != nil {
			t.Errorf("%s: %d synapses, want %d; warnings %q, check %v", design, len(got), len(want), img.Warnings, img.Check())
			continue
		}
		for i := range got {
			if byAddress(got[i], want[i]) != 0 || math.Abs(got[i].pA-want[i].pA) > pA {
				t.Errorf("%s: got %+v, want %+v", design, got[i], want[i])
				break
			}
		}
	}
}

func TestTwoMomentBinsAreMeanPlusAndMinusDeviation(t *testing.T) {
	net := hwtest.Tangled()
	net.Projections = net.Projections[1:2]
	if got := storedWeights(compiled(t, net, "ideal", "weights.table=moment", "weights.bins=2"), 0, 0); !slices.Equal(got, []float64{90, 110}) {
		t.Errorf("weights %v, want 90 and 110", got)
	}
}

func TestWhatDoesNotFitIsRefused(t *testing.T) {
	for set, key := range map[string]string{
		"synapses.row_length=5":                         "synapses.row_length",
		"core.memory=1000":                              "core.memory",
		"chips.memory=1000":                             "chips.memory",
		"chips.cores=2,chips.limit=1":                   "chips.limit to 3",
		"chips.cores=2,core.neurons=8,fabric.entries=3": "fabric.entries",
	} {
		_, err := tryCompile(t, hwtest.Tangled(), "spinnaker1", set)
		if misfit, ok := errors.AsType[*hw.FitError](err); !ok || misfit.Need <= misfit.Have || !strings.Contains(misfit.Remedy, key) {
			t.Errorf("%s: got %v, want a FitError that names %s", set, err, key)
		}
	}
}

func TestLossesAreCountedAndNamed(t *testing.T) {
	net := simtest.Probe(1, 1, []network.Connection{{Weight: 4000, Delay: 3}, {Weight: 0.01, Delay: 0.1}})
	net.Populations[0].Ie = 376 // just enough to reach the threshold
	for _, c := range []struct{ design, warning, misfit string }{
		{"spinnaker1", "In -> Out: 1 of 2 weights round to zero", ""},
		{"spinnaker1 ring.shift=0", "In -> Out: 1 of 2 weights are clipped", "ring.shift"},
		{"fpga synapses.delay_bits=4", "In -> Out: 1 of 2 delays are clipped", "synapses.delay_bits to 5"},
		{"fpga state.coefficient_bits=5", "Out: decay_v rounds to no decay", ""},
		{"fpga state.voltage=s5.1", "Out: below threshold the leak of one step rounds to none", ""},
		{"fpga state.voltage=s5.8", "Out: rounding stalls the voltage", ""},
		{"fpga state.voltage=s3.12", "Out: its threshold is out of reach of s3.12", "s4.12 would hold 15 mV"},
	} {
		words := strings.Fields(c.design)
		img := compiled(t, net, words[0], words[1:]...)
		if !slices.ContainsFunc(img.Warnings, func(w string) bool { return strings.HasPrefix(w, c.warning) }) {
			t.Errorf("%s: warnings %q lack %q", c.design, img.Warnings, c.warning)
		}
		if (len(img.Misfits) == 0) != (c.misfit == "") || c.misfit != "" && !strings.Contains(img.Misfits[0].Remedy, c.misfit) {
			t.Errorf("%s: misfits %v, want %q", c.design, img.Misfits, c.misfit)
		}
	}
}

func TestPlansAndEstimatesFindClippedWeights(t *testing.T) {
	net := simtest.Probe(4, 4, nil)
	net.Projections = []network.Projection{{From: 1, Rule: network.FixedIndegree, Count: 1,
		Weight: network.Distribution{Mean: 3000}, Delay: network.Distribution{Mean: 1}}}
	// A slot reaches 2 nA with a shift of 0, and 4 nA with a shift of 1.
	for shift, want := range map[string]int{"0": 1, "1": 0} {
		chip := simtest.Must(hw.Load("spinnaker1", "ring.shift="+shift))
		plan := simtest.Must(hw.Plan(t.Context(), simtest.Must(net.Instance(1)), chip, hw.Options{}))
		estimate := simtest.Must(hw.Estimate(t.Context(), net, chip))
		if len(plan.Misfits) != want || len(estimate.Misfits) != want {
			t.Errorf("shift %s: the plan has the misfits %v and the estimate %v; want %d", shift, plan.Misfits, estimate.Misfits, want)
		}
	}
}

func TestAWiderRingClipsNoWeight(t *testing.T) {
	if img := compiled(t, hwtest.Tangled(), "spinnaker1", "ring.format=32"); len(img.Warnings) > 0 {
		t.Errorf("warnings: %q", img.Warnings)
	}
}

func TestWarningsOfThePoissonWeight(t *testing.T) {
	net := simtest.Probe(1, 1, []network.Connection{{Weight: 1000, Delay: 1}})
	net.Populations[0].Poisson.Rate, net.Populations[0].Poisson.Weight = 100, 100
	// Six bits reach 1,024 pA in steps of 16, and the shift leaves 2 pA.
	for design, want := range map[string]string{
		"fpga weights.entry=6":                          "Out: the Poisson weight of 100 pA is stored as 96 pA; set weights.entry=10",
		"spinnaker1 state.current_unit=pA ring.shift=0": "Out: its Poisson weight is out of reach of u1.15 and is clipped; raise ring.shift by 6",
	} {
		words := strings.Fields(design)
		if img := compiled(t, net, words[0], words[1:]...); !slices.Contains(img.Warnings, want) {
			t.Errorf("%s: warnings %q lack %q", design, img.Warnings, want)
		}
	}
}

func TestTheSchemeDepartsWithItsConstants(t *testing.T) {
	departures := simtest.Must(hw.Load("spinnaker1", "state.constants=core")).Departures(hwtest.Tangled())
	if !slices.ContainsFunc(departures, func(d hw.Departure) bool { return d.Chip.State.Constants == hw.CoreConstants }) {
		t.Error("no departure works its constants out on the core")
	}
}

// 3 nA through 40 megohms aim at 120 mV from rest, and both are held in the state's formats.
func TestBareWidthsHoldTheHeldSchemesAim(t *testing.T) {
	net := simtest.Probe(1, 1, []network.Connection{{Weight: 1, Delay: 1}})
	net.Populations[0].Ie = -3000
	img := compiled(t, net, "spinnaker1", "state.voltage=20", "state.current=16")
	if path := img.Datapath; path.Voltage.String() != "s8.11" || path.Current.String() != "u2.14" || len(img.Misfits) > 0 {
		t.Errorf("voltage %v, current %v, misfits %v; want s8.11 and u2.14", path.Voltage, path.Current, img.Misfits)
	}
}

func TestBareWidthsReachTwiceTheThreshold(t *testing.T) {
	path := compiled(t, simtest.Must(simtest.Must(network.Load("microcircuit")).Scaled(0.02)), "fpga", "state.voltage=18", "state.current=12").Datapath
	if path.Voltage.String() != "s5.12" || path.Current.Signed || path.Current.Width() != 12 {
		t.Errorf("formats %v and %v, want s5.12 for 2 x 15 mV and 12 unsigned bits", path.Voltage, path.Current)
	}
}
