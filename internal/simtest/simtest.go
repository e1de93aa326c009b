// Package simtest holds what the tests of several packages share: small networks,
// and the checks of both the golden model and the emulator.
package simtest

import (
	"encoding/csv"
	"fmt"
	"hash/fnv"
	"math"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/spikefit/spikefit/internal/sim/kernel"
	"github.com/spikefit/spikefit/internal/sim/lockstep"
	"github.com/spikefit/spikefit/internal/testenv"
	"github.com/spikefit/spikefit/network"
)

// Must is for steps whose failure is not what a test is about.
func Must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

// An Engine is either simulator.
type Engine interface {
	Advance(steps int, emit func(step int64, fired []uint32))
	Voltage(id uint32) float64
	Current(id uint32) float64
}

// EveryWay runs a test with 1, 2 and 3 threads, and with each kind of kernel.
func EveryWay(t *testing.T, test func(t *testing.T, threads int)) {
	defer lockstep.ExactParts()()
	for _, level := range kernel.Levels() {
		for threads := 1; threads <= 3; threads++ {
			t.Run(fmt.Sprint(level, "/", threads), func(t *testing.T) {
				defer kernel.Use(level)()
				test(t, threads)
			})
		}
	}
}

// Digest runs an engine, and hashes its spikes and the final state of its first
// neurons.
func Digest(e Engine, steps, neurons int) uint64 {
	digest := fnv.New64a()
	e.Advance(steps, func(step int64, fired []uint32) { fmt.Fprint(digest, step, fired) })
	for id := range uint32(neurons) {
		fmt.Fprint(digest, e.Voltage(id), e.Current(id))
	}
	return digest.Sum64()
}

// MatchNEST demands NEST's spikes exactly, and its voltages within 1e-9 mV, on
// every reference case and in every way.
func MatchNEST[E Engine](t *testing.T, start func(tb testing.TB, inst *network.Instance, threads int) E) {
	for _, name := range []string{"dc", "psp", "equal-tau", "recurrent"} {
		dir := testenv.Root(t, "testdata", "nest-cases", name)
		net := Must(network.Load(dir + "/network.yaml")) // the neurons are its first population
		voltages := readCSV(dir + "/want-voltage.csv")
		var want [][2]int64
		for _, row := range readCSV(dir + "/want-spikes.csv")[1:] {
			want = append(want, [2]int64{net.Steps(Must(strconv.ParseFloat(row[2], 64))), int64(Must(strconv.Atoi(row[1])))})
		}
		t.Run(name, func(t *testing.T) {
			EveryWay(t, func(t *testing.T, threads int) {
				e := start(t, Must(net.Instance(1)), threads)
				var got [][2]int64
				for step := range net.Steps(net.Duration) {
					e.Advance(1, func(step int64, fired []uint32) {
						for _, id := range fired {
							got = append(got, [2]int64{step, int64(id)})
						}
					})
					checkVoltages(t, e, voltages[0], voltages[step+1])
				}
				if !slices.Equal(got, want) {
					t.Errorf("spikes (step, neuron):\n got %v\nwant %v", got, want)
				}
			})
		})
	}
}

func readCSV(path string) [][]string {
	return Must(csv.NewReader(strings.NewReader(string(Must(os.ReadFile(path))))).ReadAll())
}

func checkVoltages(t *testing.T, e Engine, header, row []string) {
	for column := 1; column < len(header); column++ {
		_, neuron, _ := strings.Cut(header[column], ":")
		got, want := e.Voltage(uint32(Must(strconv.Atoi(neuron)))), Must(strconv.ParseFloat(row[column], 64))
		if !(math.Abs(got-want) <= 1e-9) {
			t.Fatalf("%s at %s ms: got %v mV, want %v", header[column], row[0], got, want)
		}
	}
}

// Neuron is the microcircuit's neuron.
var Neuron = network.Neuron{Cm: 250, TauM: 10, TauSynEx: 0.5, TauSynIn: 0.5, EL: -65, VTh: -50, VReset: -65, TRef: 2}

// Probe returns a network of resting neurons, "Out", and spike sources, "In",
// joined by the listed synapses.
func Probe(neurons, sources int, synapses []network.Connection, spikes ...network.Spike) *network.Network {
	return &network.Network{
		Name: "probe", Step: 0.1, Duration: 10,
		Populations: []network.Population{
			{Name: "Out", Size: neurons, Neuron: Neuron, V0: network.Distribution{Mean: Neuron.EL}},
			{Name: "In", Size: sources, Source: true, Spikes: spikes},
		},
		Projections: []network.Projection{{From: 1, To: 0, Rule: network.Listed, List: synapses}},
	}
}
