package network_test

import (
	"encoding/csv"
	"math"
	"os"
	"path/filepath"
	"strconv"
	"testing"

	"github.com/spikefit/spikefit/internal/testenv"
	"github.com/spikefit/spikefit/network"
)

func mustLoad(tb testing.TB, nameOrPath string) *network.Network {
	tb.Helper()
	net, err := network.Load(nameOrPath)
	if err != nil {
		tb.Fatal(err)
	}
	return net
}

// numbersIn reads a plain CSV file with the standard library. It drops the
// header, and a cell that is no number becomes 0.
func numbersIn(tb testing.TB, path string) [][]float64 {
	tb.Helper()
	f, err := os.Open(path)
	if err != nil {
		tb.Fatal(err)
	}
	defer f.Close()
	records, err := csv.NewReader(f).ReadAll()
	if err != nil {
		tb.Fatal(err)
	}
	rows := make([][]float64, len(records)-1)
	for i, record := range records[1:] {
		for _, cell := range record {
			x, _ := strconv.ParseFloat(cell, 64)
			rows[i] = append(rows[i], x)
		}
	}
	return rows
}

func TestBuiltinsFollowTheirSources(t *testing.T) {
	probability := numbersIn(t, testenv.Root(t, "testdata/microcircuit/connection-probabilities.csv"))
	rates := numbersIn(t, testenv.Root(t, "testdata/microcircuit/rates.csv"))
	for name, want := range map[string]int64{"microcircuit": 298_880_941, "microcircuit-indegree": 299_149_995} {
		net := mustLoad(t, name)
		var neurons int
		for i, p := range net.Populations {
			if neurons += p.Size; p.Rate != rates[i][1] {
				t.Errorf("%s: %s has rate %g, want %g", name, p.Name, p.Rate, rates[i][1])
			}
		}
		var synapses int64
		for _, p := range net.Projections {
			targets := float64(net.Populations[p.To].Size)
			pairs := targets * float64(net.Populations[p.From].Size)
			count, each := math.Floor(math.Log(1-probability[p.To][p.From+1])/math.Log((pairs-1)/pairs)), int64(1)
			if p.Rule == network.FixedIndegree {
				count, each = math.Ceil(count/targets), int64(targets)
			}
			if synapses += p.Count * each; p.Count != int64(count) {
				t.Errorf("%s: %d to %d has count %d, want %.0f", name, p.From, p.To, p.Count, count)
			}
		}
		if neurons != 77_169 || synapses != want {
			t.Errorf("%s has %d neurons and %d synapses, want 77169 and %d", name, neurons, synapses, want)
		}
	}
}

func TestLoadListedFiles(t *testing.T) {
	for _, name := range []string{"dc", "equal-tau", "psp", "recurrent"} {
		dir := testenv.Root(t, "testdata/nest-cases", name)
		net := mustLoad(t, filepath.Join(dir, "network.yaml"))
		for i, row := range numbersIn(t, filepath.Join(dir, "input-connections.csv")) {
			want := network.Connection{Source: uint32(row[0]), Target: uint32(row[1]), Weight: row[2], Delay: row[3]}
			if got := net.Projections[0].List[i]; got != want {
				t.Fatalf("%s: synapse %d is %v, want %v", name, i, got, want)
			}
		}
		for i, row := range numbersIn(t, filepath.Join(dir, "input-spikes.csv")) {
			if got := net.Populations[1].Spikes[i]; got != (network.Spike{Neuron: int(row[0]), Time: row[1]}) {
				t.Fatalf("%s: spike %d is %v, want %v", name, i, got, row)
			}
		}
		for _, row := range numbersIn(t, filepath.Join(dir, "neurons.csv")) {
			if got := net.Populations[0].Cells[int(row[0])]; got.V0 != row[1] || got.Ie != row[2] || got.Cm != 250 {
				t.Fatalf("%s: cell is %v, want %v", name, got, row)
			}
		}
	}
}
