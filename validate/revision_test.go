package validate

import (
	"fmt"
	"testing"

	"github.com/spikefit/spikefit/network"
	"github.com/spikefit/spikefit/validate/internal/rule"
	"github.com/spikefit/spikefit/validate/internal/store"
)

// Stored results outlive the program, so whatever changes them must change
// Revision. The network uses every random rule and distribution.
func TestRevisionPinsGoldenStatistics(t *testing.T) {
	net, err := network.Load("testdata/balanced.yaml")
	if err != nil {
		t.Fatal(err)
	}
	net.Duration = 300
	net.Projections[0].Rule, net.Projections[0].Count = network.FixedTotal, 32000
	net.Projections[1].Rule, net.Projections[1].Count, net.Projections[1].Probability = network.Bernoulli, 0, 0.05
	net.Projections[2].Weight.Shape = network.Lognormal
	b, err := NewBaseline(net, Options{Seed: 1, Seeds: 1})
	if err != nil {
		t.Fatal(err)
	}
	if err := b.Prepare(t.Context()); err != nil {
		t.Fatal(err)
	}
	r, noise := rule.New(24, DefaultSeeds), rule.Noise{Mean: 0.05, Shape: 0.03, Sampling: rule.Sampling(1000, 0.1)}
	digest := store.NewKey(*b.runs[0].summary, r.Limit(noise, 1000, 900), r.ShapeLimit(noise, 1000, 900))
	if got, want := fmt.Sprintf("%s %x", Revision, digest[:8]), "2 feee1f40610af6cf"; got != want {
		t.Errorf("revision and digest are %q, and were %q: raise Revision, then pin the new pair", got, want)
	}
}
