package network_test

import (
	"path/filepath"
	"regexp"
	"testing"

	"github.com/spikefit/spikefit/golden"
	"github.com/spikefit/spikefit/internal/testenv"
	"github.com/spikefit/spikefit/network"
)

// spikesOf returns the global id and step of each spike in the first ms of a golden run.
func spikesOf(t *testing.T, net *network.Network, ms float64) (spikes [][2]int64) {
	t.Helper()
	inst, err := net.Instance(1)
	if err != nil {
		t.Fatal(err)
	}
	model, err := golden.New(t.Context(), inst, golden.Options{Threads: 1})
	if err != nil {
		t.Fatal(err)
	}
	defer model.Close()
	model.Advance(int(net.Steps(ms)), func(step int64, fired []uint32) {
		for _, id := range fired {
			spikes = append(spikes, [2]int64{int64(id), step})
		}
	})
	return spikes
}

func TestExamplesFireAtModerateRates(t *testing.T) {
	const ms = 500
	for _, name := range []string{"balanced.yaml", "brunel.yaml", "feedforward/network.yaml"} {
		net := mustLoad(t, testenv.Root(t, "examples", filepath.FromSlash(name)))
		spikes := spikesOf(t, net, ms)
		var first int64
		for _, p := range net.Populations {
			var count float64
			for _, s := range spikes {
				if s[0] >= first && s[0] < first+int64(p.Size) {
					count++
				}
			}
			if rate := count / float64(p.Size) * 1000 / ms; rate < 2 || rate > 80 {
				t.Errorf("%s: %s fires at %.1f Hz", name, p.Name, rate)
			}
			first += int64(p.Size)
		}
	}
}

func TestManualsNetworkLoads(t *testing.T) {
	block := regexp.MustCompile("(?s)```yaml\\s(version.*?)```").FindStringSubmatch(textOf(t, "docs/networks.md"))
	if block == nil {
		t.Fatal("the manual shows no network file")
	}
	if net := mustLoad(t, writeFiles(t, "n.yaml", block[1])); net.Populations[1].Neuron.Cm != 250 || net.Populations[1].Neuron.TauM != 8 {
		t.Errorf("the second population has %+v", net.Populations[1].Neuron)
	}
}
