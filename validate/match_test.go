package validate_test

import (
	"math"
	"slices"
	"testing"

	"github.com/spikefit/spikefit/network"
	"github.com/spikefit/spikefit/network/simtest"
	"github.com/spikefit/spikefit/validate"
)

func TestSpikeBySpikeOnChips(t *testing.T) {
	net := nestCase(t, "recurrent")
	spikes := int64(len(record(t, net, 0).Spikes[0]))
	r := simtest.Must(validate.Compare(t.Context(), net, chip("ideal"), validate.Options{}))
	expect(t, r, validate.Pass, "Spike by spike")
	if m := r.Match; m.Matched != spikes || m.ToleranceMs != 0.1 || m.FirstState != nil || r.Seeds != 1 {
		t.Errorf("%+v with %d seeds, want %d matches", m, r.Seeds, spikes)
	}

	// Four weights share one value, 250 pA. The first input comes at 1 ms, 0.5 ms
	// later raises the current of neuron 0 by that instead of 100 pA, and so on.
	net.Populations[0].Size, net.Populations[0].Cells = 4, nil
	net.Populations[0].V0, net.Populations[0].Ie = network.Distribution{Mean: -65}, 400
	net.Populations[1].Spikes = nil
	for ms := range 400 {
		net.Populations[1].Spikes = append(net.Populations[1].Spikes, network.Spike{Time: float64(ms + 1)})
	}
	net.Projections = net.Projections[:1]
	net.Projections[0].List = nil
	for i := range uint32(4) {
		net.Projections[0].List = append(net.Projections[0].List, network.Connection{Target: i, Weight: 100 * float64(i+1), Delay: 0.5})
	}
	r = simtest.Must(validate.Compare(t.Context(), net, chip("ideal", "weights.table=moment", "weights.bins=1"), validate.Options{}))
	expect(t, r, validate.Fail, "the current of Net:0 at step 15 (1.5 ms)")
	if d := r.Match.FirstState; d == nil || d.Golden != 100 || math.Abs(d.Candidate-250) > 1e-9 {
		t.Errorf("first difference %+v, want 100 pA against 250 pA", d)
	}
}

func TestSpikeBySpikeOnRecordings(t *testing.T) {
	net := nestCase(t, "recurrent")
	net.Transient, net.Duration = 100, 400
	spikes := record(t, net, 0).Spikes[0]
	all, some := int64(len(spikes)), spikes[len(spikes)/2]
	shift := func(ms float64) []network.Spike {
		moved := slices.Clone(spikes)
		moved[len(spikes)/2].Time += ms
		return moved
	}
	for _, c := range []struct {
		name                    string
		spikes                  []network.Spike
		tolerance               float64
		matched, missing, extra int64
	}{
		{"the same", spikes, 0, all, 0, 0},
		{"one step late", shift(0.1), 0, all, 0, 0},
		{"one step early", shift(-0.1), 0, all, 0, 0},
		{"two steps late", shift(0.2), 0, all - 1, 1, 1},
		{"three steps late and tolerated", shift(0.3), 0.3, all, 0, 0},
		{"one step late and not tolerated", shift(0.1), 0.01, all - 1, 1, 1},
		{"lost", shift(1e6), 0, all - 1, 1, 0},
		{"doubled", append(slices.Clone(spikes), some), 0, all, 0, 1},
	} {
		t.Run(c.name, func(t *testing.T) {
			r := judge(t, net, validate.Options{ToleranceMs: c.tolerance}, &network.Recording{Spikes: [][]network.Spike{c.spikes, nil}})
			if m := r.Match; m.Matched != c.matched || m.Missing != c.missing || m.Extra != c.extra {
				t.Errorf("%+v, want %d matched, %d missing and %d extra", m, c.matched, c.missing, c.extra)
			}
			if c.missing+c.extra == 0 {
				expect(t, r, validate.Pass, "match")
				return
			}
			expect(t, r, validate.Fail, "the first is Net:")
			if d := r.Match.FirstSpike; d.Neuron != some.Neuron || d.Step != net.Steps(some.Time) || d.Golden != float64(c.missing) {
				t.Errorf("first difference %+v, want %+v", d, some)
			}
		})
	}
	expect(t, judge(t, net, validate.Options{}, silence(net)), validate.Fail, "0 spikes match")
}
