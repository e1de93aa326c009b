package simtest

import (
	"encoding/csv"
	"encoding/json"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/spikefit/spikefit/internal/sim/kernel"
	"github.com/spikefit/spikefit/internal/testenv"
	"github.com/spikefit/spikefit/network"
)

// A tolerance says how near to NEST a case must come.
type tolerance struct {
	Voltage float64 `json:"voltage_mv"`
	Steps   int64   `json:"spike_steps"`    // between two spikes that match
	Matched float64 `json:"spikes_matched"` // as a share of the larger count
}

// A Start builds a simulator.
type Start[E Engine] = func(tb testing.TB, inst *network.Instance, threads int) E

// MatchNEST demands NEST's spikes exactly, and its voltages within 1e-9 mV, on
// every reference case of the default model and in every way.
func MatchNEST[E Engine](t *testing.T, start Start[E]) {
	for _, name := range []string{"dc", "psp", "equal-tau", "recurrent"} {
		t.Run(name, func(t *testing.T) {
			matchCase(t, testenv.Root(t, "testdata", "nest-cases", name), tolerance{Voltage: 1e-9, Matched: 1}, start)
		})
	}
}

// ModelCases returns the folders of the reference cases of the other models.
func ModelCases(tb testing.TB) []string {
	dirs := Must(filepath.Glob(testenv.Root(tb, "testdata", "model-cases", "*")))
	if len(dirs) < 7 {
		tb.Fatalf("found only the cases %v", dirs)
	}
	return dirs
}

// MatchModels is [MatchNEST] for the [ModelCases], each with its own tolerance.
func MatchModels[E Engine](t *testing.T, start Start[E]) {
	for _, dir := range ModelCases(t) {
		var within tolerance
		if err := json.Unmarshal(Must(os.ReadFile(dir+"/tolerance.json")), &within); err != nil {
			t.Fatal(err)
		}
		t.Run(filepath.Base(dir), func(t *testing.T) { matchCase(t, dir, within, start) })
	}
}

// A spike is a step and a neuron.
type spike [2]int64

func matchCase[E Engine](t *testing.T, dir string, within tolerance, start Start[E]) {
	net := Must(network.Load(dir + "/network.yaml")) // the neurons are its first population
	voltages := readCSV(dir + "/want-voltage.csv")
	var want []spike
	for _, row := range readCSV(dir + "/want-spikes.csv")[1:] {
		want = append(want, spike{net.Steps(Must(strconv.ParseFloat(row[2], 64))), int64(Must(strconv.Atoi(row[1])))})
	}
	EveryWay(t, func(t *testing.T, threads int) {
		if within.Voltage > 1e-9 && threads > 1 && (threads < 3 || kernel.Active() == kernel.Go) {
			t.Skip("a numerical solver takes too long to be run in every way")
		}
		e := start(t, Must(net.Instance(1)), threads)
		var got []spike
		worst := 0.0
		for step := range net.Steps(net.Duration) {
			e.Advance(1, func(step int64, fired []uint32) {
				for _, id := range fired {
					got = append(got, spike{step, int64(id)})
				}
			})
			worst = max(worst, checkVoltages(t, e, voltages[0], voltages[step+1], within.Voltage))
		}
		share := float64(pairs(got, want, within.Steps)) / float64(max(len(got), len(want), 1))
		if t.Logf("voltages within %.2g mV; %.3g of %d spikes match", worst, share, len(want)); share < within.Matched && len(got)+len(want) > 0 {
			t.Errorf("spikes (step, neuron):\n got %v\nwant %v", got, want)
		}
	})
}

// pairs matches spikes of the same neuron one to one, and counts the pairs.
func pairs(got, want []spike, steps int64) (n int) {
	want = slices.Clone(want)
	for _, g := range got {
		if i := slices.IndexFunc(want, func(w spike) bool { return w[1] == g[1] && max(w[0]-g[0], g[0]-w[0]) <= steps }); i >= 0 {
			want, n = slices.Delete(want, i, i+1), n+1
		}
	}
	return n
}

func readCSV(path string) [][]string {
	return Must(csv.NewReader(strings.NewReader(string(Must(os.ReadFile(path))))).ReadAll())
}

// checkVoltages returns the largest difference from a row of NEST's voltages.
func checkVoltages(t *testing.T, e Engine, header, row []string, within float64) (worst float64) {
	for column := 1; column < len(header); column++ {
		_, neuron, _ := strings.Cut(header[column], ":")
		got, want := e.Voltage(uint32(Must(strconv.Atoi(neuron)))), Must(strconv.ParseFloat(row[column], 64))
		if worst = max(worst, math.Abs(got-want)); !(worst <= within) {
			t.Fatalf("%s at %s ms: got %v mV, want %v", header[column], row[0], got, want)
		}
	}
	return worst
}
