// Package simtest holds what the tests of several packages share: small networks,
// and the checks of both the golden model and the emulator. It is for this
// module's tests, and may change in any release.
package simtest

import (
	"fmt"
	"hash/fnv"
	"testing"

	"github.com/spikefit/spikefit/internal/sim/kernel"
	"github.com/spikefit/spikefit/internal/sim/lockstep"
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
