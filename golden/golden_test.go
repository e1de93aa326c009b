package golden_test

import (
	"context"
	"encoding/csv"
	"errors"
	"fmt"
	"hash/fnv"
	"math"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/spikefit/spikefit/golden"
	"github.com/spikefit/spikefit/internal/kernel"
	"github.com/spikefit/spikefit/internal/lockstep"
	"github.com/spikefit/spikefit/internal/testenv"
	"github.com/spikefit/spikefit/network"
)

// must is for steps whose failure is not what a test is about.
func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func newModel(tb testing.TB, inst *network.Instance, threads int) *golden.Model {
	m := must(golden.New(tb.Context(), inst, golden.Options{Threads: threads}))
	tb.Cleanup(m.Close)
	return m
}

func microcircuit(name string, scale float64) *network.Instance {
	return must(must(must(network.Load(name)).Scaled(scale)).Instance(1))
}

func readCSV(path string) [][]string {
	return must(csv.NewReader(strings.NewReader(string(must(os.ReadFile(path))))).ReadAll())
}

// everyWay runs a test with 1, 2 and 3 threads, and with each kind of kernel.
func everyWay(t *testing.T, test func(t *testing.T, threads int)) {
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

func TestMatchesNEST(t *testing.T) {
	for _, name := range []string{"dc", "psp", "equal-tau", "recurrent"} {
		dir := testenv.Root(t, "testdata", "nest-cases", name)
		net := must(network.Load(dir + "/network.yaml")) // the neurons are its first population
		voltages := readCSV(dir + "/want-voltage.csv")
		var want [][2]int64
		for _, row := range readCSV(dir + "/want-spikes.csv")[1:] {
			want = append(want, [2]int64{net.Steps(must(strconv.ParseFloat(row[2], 64))), int64(must(strconv.Atoi(row[1])))})
		}
		t.Run(name, func(t *testing.T) {
			everyWay(t, func(t *testing.T, threads int) {
				m := newModel(t, must(net.Instance(1)), threads)
				var got [][2]int64
				for step := range net.Steps(net.Duration) {
					m.Advance(1, func(step int64, fired []uint32) {
						for _, id := range fired {
							got = append(got, [2]int64{step, int64(id)})
						}
					})
					checkVoltages(t, m, voltages[0], voltages[step+1])
				}
				if !slices.Equal(got, want) {
					t.Errorf("spikes (step, neuron):\n got %v\nwant %v", got, want)
				}
			})
		})
	}
}

func checkVoltages(t *testing.T, m *golden.Model, header, row []string) {
	for column := 1; column < len(header); column++ {
		_, neuron, _ := strings.Cut(header[column], ":")
		got, want := m.Voltage(uint32(must(strconv.Atoi(neuron)))), must(strconv.ParseFloat(row[column], 64))
		if !(math.Abs(got-want) <= 1e-9) {
			t.Fatalf("%s at %s ms: got %v mV, want %v", header[column], row[0], got, want)
		}
	}
}

// The digests were taken from this code, so they prove nothing about the model.
// They show that every thread count, kernel and CPU gives the same bits, and warn
// of a change that would make stored runs stale.
func TestResultsAreTheSameBitsEverywhere(t *testing.T) {
	for name, want := range map[string]uint64{"microcircuit": 0x6d8abeb215e0248f, "microcircuit-indegree": 0xa7bf5d8e911fe3c7} {
		inst := microcircuit(name, 0.03)
		t.Run(name, func(t *testing.T) {
			everyWay(t, func(t *testing.T, threads int) {
				m, digest := newModel(t, inst, threads), fnv.New64a()
				m.Advance(1100, func(step int64, fired []uint32) { fmt.Fprint(digest, step, fired) })
				for id := range uint32(inst.Neurons()) {
					fmt.Fprint(digest, m.Voltage(id), m.Current(id))
				}
				if got := digest.Sum64(); got != want {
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
	m := newModel(t, must(net.Instance(1)), 1)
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
	if _, err := golden.New(t.Context(), must(net.Instance(1)), golden.Options{}); err == nil || !strings.Contains(err.Error(), "TiB") {
		t.Errorf("got %v", err)
	}
}

func TestBuildingReportsProgressAndCanBeCancelled(t *testing.T) {
	inst := microcircuit("microcircuit", 0.03)
	var told []float64
	must(golden.New(t.Context(), inst, golden.Options{Progress: func(done float64) { told = append(told, done) }})).Close()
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
