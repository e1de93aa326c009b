package validate_test

import (
	"strings"
	"testing"

	"github.com/spikefit/spikefit/network"
	"github.com/spikefit/spikefit/network/simtest"
	"github.com/spikefit/spikefit/neuron"
	"github.com/spikefit/spikefit/validate"
)

func TestARuleInTheSpikesThatDifferIsNamed(t *testing.T) {
	load := func() *network.Network {
		net := nestCase(t, "recurrent")
		net.Transient, net.Duration = 0, 200
		return net
	}
	for want, change := range map[string]func(*network.Network) (shiftMs float64){
		"With t_ref one step (0.1 ms) longer, the golden model matches all": func(net *network.Network) float64 {
			p := &net.Populations[0]
			p.Neuron.TRef += 0.1
			for i := range p.Cells {
				p.Cells[i].TRef += 0.1
			}
			return -0.1
		},
		"With every delay one step (0.1 ms) longer": func(net *network.Network) float64 {
			for _, p := range net.Projections {
				for i := range p.List {
					p.List[i].Delay += 0.1
				}
			}
			return 0
		},
		"all come 3 steps late": func(*network.Network) float64 { return 0.3 },
		"":                      func(net *network.Network) float64 { net.Projections[0].List[0].Weight += 500; return 0 },
	} {
		other := load()
		shift := change(other)
		rec := record(t, other, 0)
		for i := range rec.Spikes[0] {
			rec.Spikes[0][i].Time += shift
		}
		r := judge(t, load(), validate.Options{Brief: true}, rec)
		if got := r.Match.Pattern; r.Verdict != validate.Fail || !strings.Contains(got, want) || (want == "") != (got == "") {
			t.Errorf("%s with the pattern %q, want %q", r.Verdict, got, want)
		}
	}
}

func TestARefractoryTimeThatIsAStepOffIsFoundInAnyModel(t *testing.T) {
	load := func(params map[string][]float64) *network.Network {
		model := simtest.Must(neuron.Load("iaf_psc_alpha", ""))
		cell := network.Population{Name: "N", Size: 1, Ie: 500, V0: network.Distribution{Mean: -70}, Model: model, Params: params}
		return &network.Network{Name: "one", Step: 0.1, Duration: 100, Populations: []network.Population{cell}}
	}
	r := judge(t, load(nil), validate.Options{Brief: true}, record(t, load(map[string][]float64{"t_ref": {1.9}}), 0))
	if got := r.Match.Pattern; !strings.Contains(got, "one step short") || !strings.Contains(got, "With t_ref one step (0.1 ms) shorter") {
		t.Errorf("got the pattern %q", got)
	}
}
