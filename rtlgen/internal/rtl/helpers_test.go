package rtl_test

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/spikefit/spikefit/emulator"
	"github.com/spikefit/spikefit/hw"
	"github.com/spikefit/spikefit/internal/testenv"
	"github.com/spikefit/spikefit/network"
	"github.com/spikefit/spikefit/network/simtest"
	"github.com/spikefit/spikefit/rtlgen"
	"github.com/spikefit/spikefit/rtlgen/internal/rtl"
)

var (
	presets   = []string{"fpga", "fpga-crossbar"}
	roundings = []string{"floor", "zero", "nearest", "even", "stochastic"}
	icarus    = rtl.Options{Simulator: rtl.Icarus}
)

func writeFile(t *testing.T, path, text string) {
	t.Helper()
	if err := os.WriteFile(path, []byte(text), 0o644); err != nil {
		t.Fatal(err)
	}
}

// tangle has, in few neurons, all that a core has to tell apart: sources before
// and after the neurons, parameters by neuron and shared, Poisson input of both
// signs and none, a population that nothing reaches, two projections between one
// pair, and mixed signs in one row.
const tangle = `
version: 1
dt: 0.1 ms
neuron: {c_m: 250 pF, tau_m: 10 ms, tau_syn_ex: 0.5 ms, tau_syn_in: 0.8 ms,
         e_l: -65 mV, v_th: -60 mV, v_reset: -66 mV, t_ref: 0.3 ms}
populations:
  - {name: Early, size: 3, spikes: early.csv}
  - {name: E, size: 7, file: neurons.csv, poisson: {rate: %d Hz, weight: %g pA}}
  - {name: I, size: 4, v0: {uniform: {min: -64 mV, max: -60 mV}}, i_e: 900 pA, poisson: {rate: 3000 Hz, weight: -300 pA}}
  - {name: Pacer, size: 1, v0: -61 mV, i_e: 2500 pA, neuron: {t_ref: 0 ms}}
  - {name: Late, size: 9, spikes: late.csv}
projections:
  - {from: E, to: E, indegree: 3, weight: {normal: {mean: 700, std: 200}}, delay: {uniform: {min: 0.1, max: 0.8}}}
  - {from: E, to: E, total: 9, weight: {lognormal: {mean: 300, std: 200}}, delay: 0.1}
  - {from: E, to: I, probability: 0.7, weight: {uniform: {min: 200, max: 1500}}, delay: 0.8}
  - {from: I, to: E, indegree: 2, weight: {normal: {mean: -1400, std: 400}}, delay: {uniform: {min: 0.1, max: 0.4}}}
  - {from: Pacer, to: I, indegree: 1, weight: -500, delay: 0.2}
  - {from: Early, to: I, indegree: 2, weight: 1200, delay: 0.1}
  - {from: Late, to: E, file: late-to-e.csv}
`

// randomNetwork writes a tangle whose details follow from a seed, and returns
// its path. rate is that of E's Poisson input, whose mean current is fixed.
func randomNetwork(t *testing.T, seed uint64, rate int) string {
	t.Helper()
	dir, r := t.TempDir(), rand.New(rand.NewPCG(seed, 0))
	table := func(name, header string, rows int, row func(i int) string) {
		lines := []string{header}
		for i := range rows {
			lines = append(lines, row(i))
		}
		writeFile(t, filepath.Join(dir, name), strings.Join(lines, "\n")+"\n")
	}
	table("neurons.csv", "neuron,v0,i_e,tau_m,t_ref", 7, func(i int) string {
		return fmt.Sprintf("%d,%g,%d,%d,%.1f", i, -60-6*r.Float64(), r.IntN(600)-200, 5+r.IntN(15), 0.1*float64(r.IntN(8)))
	})
	table("early.csv", "neuron,time_ms", 12, func(i int) string { // four at time 0, so one is repeated
		return fmt.Sprintf("%d,%.1f", r.IntN(3), 0.1*float64(i/4*r.IntN(20)))
	})
	table("late.csv", "neuron,time_ms", 48, func(i int) string { // in volleys
		return fmt.Sprintf("%d,%.1f", r.IntN(9), 0.2+0.9*float64(i/12))
	})
	table("late-to-e.csv", "source,target,weight_pA,delay_ms", 40, func(int) string { // source 8 has no synapse
		return fmt.Sprintf("%d,%d,%d,%.1f", r.IntN(8), r.IntN(7), r.IntN(1800)-800, 0.1*float64(1+r.IntN(2)))
	})
	path := filepath.Join(dir, "tangle.yaml")
	writeFile(t, path, fmt.Sprintf(tangle, rate, 2e6/float64(rate)))
	return path
}

// A design is a network on a chip, exported with the emulator's vectors.
type design struct {
	dir     string
	img     *hw.Image
	input   []network.Event
	vectors *rtl.Vectors
}

func compile(t *testing.T, path string, seed uint64, chip string, sets ...string) (*hw.Image, *network.Instance) {
	t.Helper()
	inst := simtest.Must(simtest.Must(network.Load(path)).Instance(seed))
	return simtest.Must(hw.Compile(t.Context(), inst, simtest.Must(hw.Load(chip, sets...)), hw.Options{Threads: 1})), inst
}

// export makes vectors of so many steps.
func export(t *testing.T, path string, seed uint64, steps int, chip string, sets ...string) *design {
	t.Helper()
	img, inst := compile(t, path, seed, chip, sets...)
	img.Misfits = nil // the Verilog must follow the emulator on clipped values too
	d := &design{dir: filepath.Join(t.TempDir(), "export"), img: img, input: inst.Input()}
	v := simtest.Must(rtlgen.Export(t.Context(), d.dir, img, rtlgen.Options{Steps: steps, Input: d.input, Threads: 1})).Manifest.Vectors
	d.vectors = &rtl.Vectors{
		Steps: v.Steps, StateEvery: v.StateEvery,
		Input: v.Tables[0].Memory, Spikes: v.Tables[1].Memory, Cycles: v.Tables[2].Memory, State: v.Tables[3].Memory,
	}
	return d
}

// counters says what happens in the vectors' steps.
func (d *design) counters(t *testing.T) emulator.Counters {
	t.Helper()
	m := simtest.Must(emulator.New(t.Context(), d.img, d.input, emulator.Options{Threads: 1}))
	defer m.Close()
	m.Advance(d.vectors.Steps, func(int64, []uint32) {})
	return m.Report().Counters
}

func (d *design) run(t *testing.T, opts rtl.Options) (*rtl.Result, error) {
	t.Helper()
	if opts.Simulator == rtl.Icarus {
		testenv.Tool(t, "iverilog")
	} else {
		testenv.Tool(t, "verilator")
	}
	opts.Dir = d.dir
	return rtl.Run(t.Context(), d.img, d.vectors, opts)
}

// verify demands that the Verilog meets the vectors.
func (d *design) verify(t *testing.T, opts rtl.Options) *rtl.Result {
	t.Helper()
	result, err := d.run(t, opts)
	if err != nil {
		t.Fatal(err)
	}
	return result
}
