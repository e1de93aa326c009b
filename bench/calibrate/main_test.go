package main

import (
	"math"
	"testing"

	"github.com/spikefit/spikefit/internal/testenv"
	"github.com/spikefit/spikefit/network"
	"github.com/spikefit/spikefit/validate"
)

// The quick version of the calibration in docs/validation.md.
func TestVerdictsOnSmallNetworks(t *testing.T) {
	const trials = 5
	for _, name := range []string{"balanced.yaml", "oscillating.yaml"} {
		net, err := network.Load(testenv.Root(t, "validate", "testdata", name))
		if err != nil {
			t.Fatal(err)
		}
		tallies, err := calibrate(t.Context(), net, 1, trials)
		if err != nil {
			t.Fatal(err)
		}
		want := [candidates]validate.Verdict{harmless: validate.Pass, otherSeed: validate.Pass, naive: validate.Fail, slowed: validate.Fail}
		for c, got := range tallies {
			if got.verdicts[want[c]] < trials-1 || got.identical > 0 {
				t.Errorf("%s, %s: %+v, want other spikes and all but one to %s", name, names[c], got, want[c])
			}
		}
	}
}

func TestInterval(t *testing.T) {
	// From scipy.stats.binomtest(k, 100).proportion_ci().
	for k, want := range map[int][2]float64{0: {0, 0.03622}, 5: {0.01643, 0.11283}, 100: {0.96378, 1}} {
		if low, high := interval(k, 100); math.Abs(low-want[0]) > 1e-5 || math.Abs(high-want[1]) > 1e-5 {
			t.Errorf("%d of 100: %v to %v, want %v", k, low, high, want)
		}
	}
}
