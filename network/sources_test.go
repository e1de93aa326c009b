package network_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/spikefit/spikefit/network"
	"github.com/spikefit/spikefit/network/simtest"
)

const poissonFile = `
populations:
  - {name: N, size: 1}
  - {name: In, size: 100, poisson_source: 10 Hz}
projections:
  - {from: In, to: N, probability: 1, weight: 1 nA, delay: 1 ms}`

func poissonInstance(t *testing.T, rate string, seed uint64) *network.Instance {
	return simtest.Must(mustLoad(t, writeFiles(t, "n.yaml", strings.Replace(poissonFile, "10 Hz", rate, 1))).Instance(seed))
}

// At a mean of a half in each step, the counts follow the closed form, and are
// independent between neighbours and between steps.
func TestPoissonSourcesHavePoissonCounts(t *testing.T) {
	const steps, size, mean = 4000, 100, 0.5
	var counts [steps + 1][size + 1]float64
	for _, e := range simtest.Must(poissonInstance(t, "5 kHz", 1).InputUntil(t.Context(), steps)) {
		counts[e.Step][e.Neuron]++
	}
	var histogram [20]float64
	var across, along float64
	var totals [size + 1]float64
	for step := 1; step <= steps; step++ {
		for id := 1; id <= size; id++ {
			n := counts[step][id]
			histogram[int(n)]++
			totals[id] += n
			across += (n - mean) * (counts[step][id%size+1] - mean)
			along += (n - mean) * (counts[step%steps+1][id] - mean)
		}
	}
	for k, want := 0, steps*size*math.Exp(-mean); k < 7; k, want = k+1, want*mean/float64(k+1) {
		if math.Abs(histogram[k]-want) > 4*math.Sqrt(want) {
			t.Errorf("%g counts of %d, want %.0f", histogram[k], k, want)
		}
	}
	if limit := 4 * mean * math.Sqrt(steps*size); math.Abs(across) > limit || math.Abs(along) > limit {
		t.Errorf("covariances %g and %g exceed %g", across, along, limit)
	}
	if low, high := slices.Min(totals[1:]), slices.Max(totals[1:]); low < 1800 || high > 2200 || counts[0] != [size + 1]float64{} {
		t.Errorf("neurons fire %g to %g times, want 2000; step 0 has %v", low, high, counts[0])
	}
}

func TestPoissonSpikesFollowTheSeedAndNotTheLength(t *testing.T) {
	inst := poissonInstance(t, "10 Hz", 1)
	short, long := simtest.Must(inst.InputUntil(t.Context(), 1000)), inst.Input()
	if len(short) < 60 || !slices.Equal(short, long[:len(short)]) || long[len(short)].Step <= 1000 || long[len(long)-1].Step < 99_900 {
		t.Errorf("the first %d spikes differ with the length of the run", len(short))
	}
	if slices.Equal(short, simtest.Must(poissonInstance(t, "10 Hz", 2).InputUntil(t.Context(), 1000))) || !inst.Network().Random() {
		t.Error("the seed makes no difference")
	}
	if inst.Network().Fingerprint() == poissonInstance(t, "11 Hz", 1).Network().Fingerprint() {
		t.Error("the rate is not in the fingerprint")
	}
	if scaled := simtest.Must(inst.Network().Scaled(2)).Populations[1]; scaled.Size != 200 || scaled.Rate != 10 {
		t.Errorf("scaled to %+v", scaled)
	}
}

// The emulator sizes its sums by MostRepeats.
func TestPoissonSourcesKeepTheirLimit(t *testing.T) {
	sources := poissonInstance(t, "100 kHz", 1).PoissonSources()
	if most := sources[0].MostRepeats; most < 30 || most > 40 { // a mean of 10 exceeds 35 with a chance near 2⁻³²
		t.Errorf("at most %d repeats", most)
	}
	sources[0].MostRepeats = 2
	if fired := sources.Fire(nil, 1); len(fired) < 195 || len(fired) > 200 || !slices.IsSorted(fired) {
		t.Errorf("100 neurons that fire twice give %v", fired)
	}
}

// NEST 3.10 gives about 62 Hz over 100 s.
func TestPoissonSourcesDriveANeuronAsInNEST(t *testing.T) {
	if rate := float64(len(spikesOf(t, poissonInstance(t, "10 Hz", 1).Network(), 100_000))) / 100; math.Abs(rate-62) > 1.5 {
		t.Errorf("N fires at %g Hz", rate)
	}
}

func TestListOfTargets(t *testing.T) {
	const head = "populations: [{name: E, size: 8}, {name: I, size: 2}]\nprojections:\n"
	rule := func(to string) string { return "  - {from: E, to: " + to + ", indegree: 2, weight: 5, delay: 1}\n" }
	listed, plain := mustLoad(t, writeFiles(t, "n.yaml", head+rule("[I, E]"))), mustLoad(t, writeFiles(t, "n.yaml", head+rule("I")+rule("E")))
	if diff := cmp.Diff(plain.Projections, listed.Projections); diff != "" {
		t.Error(diff)
	}
	for text, want := range map[string]string{
		rule("[]"):     "n.yaml:3: projections[0].to: the list is empty",
		rule("[I, I]"): `n.yaml:3: projections[0].to[1]: "I" is in the list twice`,
		rule("[I, X]"): `n.yaml:3: projections[0].to[1]: no population is called "X"`,
		rule("[I, E]") + strings.Replace(rule("E"), "delay: 1", "delay: 0", 1): "n.yaml:4: projections[1].delay: ",
	} {
		if _, err := network.Load(writeFiles(t, "n.yaml", head+text)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
