package network_test

import (
	"math"
	"strings"
	"testing"
)

const scalable = `
neuron: {tau_syn_ex: 0.5, tau_syn_in: 2}
populations:
  - {name: E, size: 400, rate: 10, i_e: 7, poisson: {rate: 8000, weight: 50}}
  - {name: I, size: 100, rate: 20}
projections:
  - {from: E, to: E, indegree: 40, weight: 100, delay: 1}
  - {from: I, to: E, total: 8000, weight: {normal: {mean: -200, std: 10}}, delay: 1}
  - {from: E, to: I, probability: 0.1, weight: {uniform: {min: -100, max: 300}}, delay: 1}
`

func TestScaledByHand(t *testing.T) {
	net := mustLoad(t, writeFiles(t, "n.yaml", scalable))
	before := net.Fingerprint()
	// Into E: 8000*50*0.5e-3 + 40*10*100*0.5e-3 - 20*20*200*2e-3 = 60 pA.
	// Into I: 40*10*112.5*0.5e-3 = 22.5 pA, where 112.5 is the mean after clipping.
	// Scaling multiplies both by the root of k, and i_e makes up the rest.
	for k, root := range map[float64]float64{0.25: 0.5, 1: 1, 4: 2} {
		s, err := net.Scaled(k)
		if err != nil {
			t.Fatal(err)
		}
		e, i, p := s.Populations[0], s.Populations[1], s.Projections
		for name, pair := range map[string][2]float64{
			"size": {float64(e.Size), 400 * k}, "in-degree": {float64(p[0].Count), 40 * k},
			"total": {float64(p[1].Count), 8000 * k * k}, "probability": {p[2].Probability, 0.1},
			"weight": {p[0].Weight.Mean, 100 / root}, "deviation": {p[1].Weight.Std, 10 / root},
			"Poisson rate": {e.Poisson.Rate, 8000 * k}, "Poisson weight": {e.Poisson.Weight, 50 / root},
			"i_e of E": {e.Ie, 7 + 60*(1-root)}, "i_e of I": {i.Ie, 22.5 * (1 - root)},
		} {
			if math.Abs(pair[0]-pair[1]) > 1e-9 {
				t.Errorf("scale %g: %s is %g, want %g", k, name, pair[0], pair[1])
			}
		}
	}
	if net.Fingerprint() != before {
		t.Error("scaling changed the original")
	}
}

func TestScaledRefuses(t *testing.T) {
	for _, c := range []struct {
		text string
		k    float64
		want string
	}{
		{scalable, 0, "not a positive number"},
		{scalable, math.NaN(), "not a positive number"},
		{scalable, 1e300, "at scale 1e+300: "},
		{strings.Replace(scalable, ", rate: 20", "", 1), 2, `firing rate of "I"`},
		{scalable + "  - {from: E, to: I, file: c.csv}", 2, "listed in a file"},
	} {
		net := mustLoad(t, writeFiles(t, "n.yaml", c.text, "c.csv", "source,target,weight,delay\n0,0,50,1"))
		if _, err := net.Scaled(c.k); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want %q", err, c.want)
		}
	}
}
