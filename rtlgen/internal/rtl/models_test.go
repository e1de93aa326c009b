package rtl_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/spikefit/spikefit/internal/testenv"
	"github.com/spikefit/spikefit/network/simtest"
	"github.com/spikefit/spikefit/rtlgen"
	"github.com/spikefit/spikefit/rtlgen/internal/rtl"
)

var modelCases = []string{
	"iaf_psc_delta", "iaf_psc_alpha", "iaf_cond_exp", "aeif_cond_exp", "aeif_cond_exp-stiff", "izhikevich", "izhikevich-2003",
}

// Unlike the other tests here, this one fails if a value does not fit its field.
func TestModelCases(t *testing.T) {
	for _, name := range modelCases {
		t.Run(name, func(t *testing.T) {
			if name != "izhikevich" {
				testenv.Slow(t)
			}
			steps, tool, simulator := 150, "iverilog", rtlgen.Icarus
			if name == "aeif_cond_exp" { // as long as the command makes them
				steps, tool, simulator = 1000, "verilator", rtlgen.Verilator
			}
			testenv.Tool(t, tool)
			t.Parallel()
			img, inst := compile(t, testenv.Root(t, "testdata", "model-cases", name, "network.yaml"), 1, "fpga", "slowdown=100")
			d := simtest.Must(rtlgen.Export(t.Context(), t.TempDir(), img, rtlgen.Options{Steps: steps, Input: inst.Input(), Threads: 1}))
			if _, err := d.VerifyRTL(t.Context(), rtlgen.RTLOptions{Simulator: simulator}); err != nil || d.Coverage().Spikes == 0 {
				t.Errorf("got %v, with %+v", err, d.Coverage())
			}
		})
	}
}

func exportZoo(t *testing.T, steps int, sets string) *design {
	t.Helper()
	return export(t, testenv.Root(t, "rtlgen", "testdata", "zoo.yaml"), 1, steps, "fpga", "slowdown=100,"+sets)
}

func TestMixedModels(t *testing.T) {
	for i, sets := range []string{"core.multipliers=3", "core.multipliers=1", "core.multipliers=2,state.rounding=stochastic", "core.multipliers=64,state.rounding=even"} {
		t.Run(sets, func(t *testing.T) {
			if i > 0 {
				testenv.Slow(t)
			}
			t.Parallel()
			d := exportZoo(t, 12, sets)
			if spikes := d.vectors.Spikes.Depth - 1; spikes < 5 {
				t.Errorf("only %d spikes", spikes)
			}
			d.verify(t, icarus)
			if i > 0 {
				d.lint(t)
			}
		})
	}
}

func TestMismatchNamesTheFieldOfItsCore(t *testing.T) {
	t.Parallel()
	d := exportZoo(t, 1, "core.multipliers=8")
	w, addr := d.img.Cores[1].Memory("state").Field("w"), 4 // the second neuron of Adex
	d.vectors.State.Set(addr, w, 3<<w.Format.Frac)
	if m := d.mismatch(t); fmt.Sprint(m.Core, " ", m.Signal, " ", m.Want) != "1 state[1].w 0x18000 (3 pA)" {
		t.Error(m)
	}
}

func TestHeldScheme(t *testing.T) {
	for _, sets := range []string{"cycles.poisson=20", "state.rounding=stochastic,cycles.neuron=30,core.multipliers=2"} {
		t.Run(sets, func(t *testing.T) {
			t.Parallel()
			exportTangle(t, 1, tangleRate, "fpga", "state.scheme=held,"+sets).verify(t, icarus)
		})
	}
}

// The release allowed these costs, whatever the formats.
func TestReleasedCostsHold(t *testing.T) {
	path := randomNetwork(t, 1, tangleRate) // its longest table has 4 bits
	for seed := range uint64(100) {
		sets := randomSets(rand.New(rand.NewPCG(seed, 3)), "fpga") + ",cycles.neuron=8,cycles.poisson=12"
		if strings.Contains(sets, "stochastic") {
			sets += ",cycles.neuron=15,cycles.poisson=5"
		}
		if img, _ := compile(t, path, 1, "fpga", sets); rtl.Check(img) != nil {
			t.Errorf("%s: %v", sets, rtl.Check(img))
		}
	}
}
