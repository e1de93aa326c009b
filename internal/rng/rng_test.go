package rng

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"
)

// The answers are those of Random123's tests/kat_vectors, for 2x32 with 13 rounds.
func TestThreefryKnownAnswers(t *testing.T) {
	const ones = 0xffffffff
	for _, c := range []struct{ key, counter, want [2]uint32 }{
		{want: [2]uint32{0x9d1c5ec6, 0x8bd50731}},
		{[2]uint32{ones, ones}, [2]uint32{ones, ones}, [2]uint32{0xfd36d048, 0x2d17272c}},
		{[2]uint32{0x13198a2e, 0x03707344}, [2]uint32{0x243f6a88, 0x85a308d3}, [2]uint32{0xba3e4725, 0xf27d669e}},
	} {
		if x, y := Threefry(c.key[0], c.key[1], c.counter[0], c.counter[1]); [2]uint32{x, y} != c.want {
			t.Errorf("key %08x, counter %08x: got %08x %08x, want %08x", c.key, c.counter, x, y, c.want)
		}
	}
}

func TestKeysDiffer(t *testing.T) {
	seen := map[uint64]bool{}
	for seed := range uint64(8) {
		for purpose := Poisson; purpose <= Weights; purpose++ {
			for id := range uint64(64) {
				seen[Key(seed, purpose, id/8, id%8)] = true
			}
		}
	}
	if want := 8 * int(Weights) * 64; len(seen) != want {
		t.Errorf("%d distinct keys, want %d", len(seen), want)
	}
}

// checkFit fails when counts are further from their probabilities than chance
// allows once in ten thousand times.
func checkFit(t *testing.T, counts []int, probability func(bin int) float64) {
	t.Helper()
	var n, chi2, bins float64
	for _, c := range counts {
		n += float64(c)
	}
	for bin, c := range counts {
		if want := n * probability(bin); want > 5 {
			chi2 += (float64(c) - want) * (float64(c) - want) / want
			bins++
		}
	}
	if p := (distuv.ChiSquared{K: bins}).Survival(chi2); p < 1e-4 {
		t.Errorf("chi-squared %.1f over %v bins has p = %g", chi2, bins, p)
	}
}

func TestNormalFitsIntoTheTails(t *testing.T) {
	s, counts := New(Key(1, Noise)), make([]int, 140)
	for range 8_000_000 {
		counts[int(s.Normal()*10+70)]++
	}
	checkFit(t, counts, func(bin int) float64 {
		return distuv.UnitNormal.CDF(float64(bin-69)/10) - distuv.UnitNormal.CDF(float64(bin-70)/10)
	})
}

func TestNormalsRepeatsNormal(t *testing.T) {
	a, b, got := New(7), New(7), make([]float64, 50_000)
	a.Normals(got)
	for i, x := range got {
		if want := b.Normal(); x != want {
			t.Fatalf("draw %d is %v, want %v", i, x, want)
		}
	}
	if a != b {
		t.Error("the streams end in different states")
	}
}

func TestBelowIsUniform(t *testing.T) {
	s, counts := New(Key(1, Targets)), make([]int, 37)
	for range 200_000 {
		counts[s.Below(37)]++
	}
	checkFit(t, counts, func(int) float64 { return 1. / 37 })
}

func TestPoissonTableIsTheDistributionFunction(t *testing.T) {
	for _, lambda := range []float64{1e-6, 0.3, 1.28, 17, 900, MaxPoissonMean} {
		table, want := PoissonTable(lambda), distuv.Poisson{Lambda: lambda}
		if !slices.IsSorted(table) || len(table) > math.MaxUint16 || want.Survival(float64(len(table))) > 0x1p-32 {
			t.Errorf("mean %v: bad table of %d thresholds", lambda, len(table))
		}
		for k, threshold := range table {
			if math.Abs(float64(threshold)-want.CDF(float64(k))*0x1p32) > 1 {
				t.Fatalf("mean %v: threshold %d is %d", lambda, k, threshold)
			}
		}
	}
}

// Counts of neighbours in neuron and in time must be jointly Poisson.
func TestPoissonCountsAreIndependent(t *testing.T) {
	table, key, want := PoissonTable(1.28), Key(1, Poisson, 0), distuv.Poisson{Lambda: 1.28}
	for _, next := range [][2]uint32{{1, 0}, {2, 0}, {0, 1}} {
		counts := make([]int, 16*16)
		for n := range uint32(200_000) {
			i, step := n%500*4, n/500*2
			counts[16*PoissonCount(table, key, i, step)+PoissonCount(table, key, i+next[0], step+next[1])]++
		}
		checkFit(t, counts, func(bin int) float64 { return want.Prob(float64(bin/16)) * want.Prob(float64(bin%16)) })
	}
}
