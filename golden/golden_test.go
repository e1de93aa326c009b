package golden_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/spikefit/spikefit/golden"
	"github.com/spikefit/spikefit/internal/sim/lockstep"
	"github.com/spikefit/spikefit/network"
	"github.com/spikefit/spikefit/network/simtest"
)

func newModel(tb testing.TB, inst *network.Instance, threads int) *golden.Model {
	m := simtest.Must(golden.New(tb.Context(), inst, golden.Options{Threads: threads}))
	tb.Cleanup(m.Close)
	return m
}

func microcircuit(name string, scale float64) *network.Instance {
	return simtest.Must(simtest.Must(simtest.Must(network.Load(name)).Scaled(scale)).Instance(1))
}

func TestMatchesNEST(t *testing.T) { simtest.MatchNEST(t, newModel) }

func TestEveryModelMatchesNEST(t *testing.T) { simtest.MatchModels(t, newModel) }

// The digests were taken from this code, so they prove nothing about the model.
// They show that every thread count, kernel and CPU gives the same bits, and warn
// of a change that would make stored runs stale.
func TestResultsAreTheSameBitsEverywhere(t *testing.T) {
	for name, want := range map[string]uint64{"microcircuit": 0x6d8abeb215e0248f, "microcircuit-indegree": 0xa7bf5d8e911fe3c7} {
		inst := microcircuit(name, 0.03)
		t.Run(name, func(t *testing.T) {
			simtest.EveryWay(t, func(t *testing.T, threads int) {
				if got := simtest.Digest(newModel(t, inst, threads), 1100, inst.Neurons()); got != want {
					t.Errorf("digest %#x, want %#x", got, want)
				}
			})
		})
	}
}

var testNeuron = network.Neuron{Cm: 250, TauM: 10, TauSynEx: 0.5, TauSynIn: 2, EL: -65, VTh: -50, VReset: -65, TRef: 2}

func TestInputAtTimeZeroCountsTwice(t *testing.T) {
	net := &network.Network{
		Step: 0.1, Duration: 1,
		Populations: []network.Population{
			{Name: "In", Size: 1, Source: true, Spikes: []network.Spike{{}, {}}},
			{Name: "Out", Size: 70_000, Neuron: testNeuron, V0: network.Distribution{Mean: -65}}, // three banks
		},
		Projections: []network.Projection{{From: 0, To: 1, Rule: network.Listed, List: []network.Connection{
			{Target: 69_999, Weight: -30, Delay: 0.3}, {Target: 69_999, Weight: 5, Delay: 0.3},
		}}},
	}
	m := newModel(t, simtest.Must(net.Instance(1)), 1)
	for step, want := range []float64{0, 0, -50, 10*math.Exp(-0.2) - 60*math.Exp(-0.05)} {
		m.Advance(1, nil)
		if got, moved := m.Current(70_000), m.Voltage(70_000) != -65; math.Abs(got-want) > 1e-12 || moved != (step == 3) {
			t.Errorf("step %d: %v pA, want %v; voltage moved: %v", step+1, got, want, moved)
		}
	}
}

func TestTooLargeIsRefused(t *testing.T) {
	net := &network.Network{
		Step: 0.1, Duration: 1, Populations: []network.Population{{Name: "A", Size: 1e9, Neuron: testNeuron}},
		Projections: []network.Projection{{Rule: network.FixedIndegree, Count: 1000, Weight: network.Distribution{Mean: 1}, Delay: network.Distribution{Mean: 1}}},
	}
	if _, err := golden.New(t.Context(), simtest.Must(net.Instance(1)), golden.Options{}); err == nil || !strings.Contains(err.Error(), "TiB") {
		t.Errorf("got %v", err)
	}
}

func TestBuildingReportsProgressAndCanBeCancelled(t *testing.T) {
	inst := microcircuit("microcircuit", 0.03)
	var told []float64
	simtest.Must(golden.New(t.Context(), inst, golden.Options{Progress: func(done float64) { told = append(told, done) }})).Close()
	if len(told) < 50 || !slices.IsSorted(told) || told[len(told)-1] != 1 {
		t.Errorf("progress went %v", told)
	}
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	if _, err := golden.New(ctx, inst, golden.Options{Progress: func(float64) { cancel() }}); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func BenchmarkStep(b *testing.B) {
	for _, scale := range []float64{0.03, 0.1, 0.3} {
		for threads := 1; threads <= 2; threads++ {
			b.Run(fmt.Sprintf("scale=%v/threads=%d", scale, threads), func(b *testing.B) {
				defer lockstep.ExactParts()()
				m := newModel(b, microcircuit("microcircuit", scale), threads)
				m.Advance(1000, nil)
				b.ResetTimer()
				m.Advance(b.N, nil)
			})
		}
	}
}
