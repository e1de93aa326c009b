package validate_test

import (
	"encoding/json"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/spikefit/spikefit/network"
	"github.com/spikefit/spikefit/network/simtest"
	"github.com/spikefit/spikefit/validate"
)

var unbounded = validate.Percent(math.Inf(1))

func rateChange(population string, percent, low, high validate.Percent, isReal bool) validate.Change {
	return validate.Change{Population: population, Measure: validate.FR, Golden: 1, Value: 1, Percent: percent, Low: low, High: high, Real: isReal}
}

func TestWithin(t *testing.T) {
	small, absent := rateChange("A", 0.5, -1, 2, false), validate.Change{Absent: true}
	for _, c := range []struct {
		name    string
		changes validate.Changes
		verdict validate.Verdict
		says    string
	}{
		{"inside", validate.Changes{small, absent}, validate.Pass, "Every change"},
		{"real but small", validate.Changes{rateChange("B", -1.5, -1.9, -1.1, true)}, validate.Pass, "up to 1.9%"},
		{"above", validate.Changes{small, rateChange("B", 3, 2.1, 3.9, true)}, validate.Fail, "B fires 3.0% more"},
		{"below, beside an open one", validate.Changes{rateChange("A", 0, -9, 9, false), rateChange("B", -3, -3.9, -2.1, true)}, validate.Fail, "B fires 3.0% less"},
		{"outside, as one of many may be by chance", validate.Changes{small, rateChange("B", 17, 2.1, 32, false)}, validate.Inconclusive, "cannot tell"},
		// Twice (half the width over the room left)² times 10 s, rounded up.
		{"too wide", validate.Changes{small, rateChange("B", 0, -4, 4, false)}, validate.Inconclusive, "--duration 100s"},
		{"likely outside", validate.Changes{rateChange("A", 0, -9, 9, false), rateChange("B", 3, 1.8, 4.2, true)}, validate.Inconclusive, "--duration 30s"},
		{"on the limit", validate.Changes{rateChange("B", 2, 1, 3, true)}, validate.Inconclusive, "allow a larger change"},
		{"not measured", validate.Changes{small, rateChange("B", 0, -100, unbounded, false)}, validate.Inconclusive, "-100% to +∞"},
		{"silence", validate.Changes{absent}, validate.Inconclusive, "Neither"},
	} {
		if j := c.changes.Within(2, 10_000); j.Verdict != c.verdict || !strings.Contains(j.Reason+j.Remedy, c.says) {
			t.Errorf("%s: got %+v, want %s with %q", c.name, j, c.verdict, c.says)
		}
	}
}

func TestSummaryGivesTheLargestRealChange(t *testing.T) {
	spread := validate.Change{Population: "the I", Measure: validate.FRSpread, Percent: 12, Low: 10, High: 14, Real: true}
	chance, fall := rateChange("A", 30, 1, 60, false), rateChange("E", -97, -98, -96, true)
	for want, changes := range map[string]validate.Changes{
		"E fires 97% less (95% interval -98% to -96%).":                                            {chance, spread, fall},
		"The spread of rates of the I is 12.0% wider (95% interval +10.0% to +14.0%).":             {chance, spread},
		"E fires 2.0% more, and the spread":                                                        {rateChange("E", 2, 2, 2, true), spread},
		"No change is shown to be real. The largest not ruled out is 60%, in the mean rate of A.":  {chance},
		"No change is shown to be real, but there is too little data to bound the mean rate of B.": {chance, rateChange("B", 0, -100, unbounded, false)},
		"The mean rate of E rises from 0 to 1 Hz.":                                                 {rateChange("E", unbounded, 500, unbounded, true)},
	} {
		if got := changes.Summary(); !strings.HasPrefix(got, want) {
			t.Errorf("got %q, want %q", got, want)
		}
		var back validate.Changes
		if err := json.Unmarshal(simtest.Must(json.Marshal(changes)), &back); err != nil || !slices.Equal(back, changes) {
			t.Errorf("JSON gives back %+v (%v), want %+v", back, err, changes)
		}
	}
}

// measuresOf works out the first population's three measures from its spikes.
func measuresOf(t *testing.T, net *network.Network, settings ...string) [3]float64 {
	times := make([][]float64, net.Populations[0].Size)
	simtest.Must(validate.Run(t.Context(), net, chip("ideal", settings...), validate.RunOptions{Seed: 1, OnSpike: func(step int64, pop, neuron int) error {
		if pop == 0 {
			times[neuron] = append(times[neuron], float64(step))
		}
		return nil
	}}))
	var rates, cvs []float64
	for _, train := range times {
		var intervals []float64
		for i := 1; i < len(train); i++ {
			intervals = append(intervals, train[i]-train[i-1])
		}
		if rates = append(rates, float64(len(train))/net.Duration*1000); len(intervals) > 1 {
			cvs = append(cvs, stat.PopStdDev(intervals, nil)/stat.Mean(intervals, nil))
		}
	}
	return [3]float64{stat.Mean(rates, nil), stat.PopStdDev(rates, nil), stat.Mean(cvs, nil)}
}

func TestChangesAreThoseOfTheSpikes(t *testing.T) {
	net, naive := balanced(2000), "weights.table=naive,weights.bins=2"
	r := simtest.Must(validate.Compare(t.Context(), net, chip("ideal", naive), validate.Options{Seed: 1, Seeds: 1, Brief: true, WithinPercent: 10}))
	golden, wide := measuresOf(t, net), measuresOf(t, net, naive)
	for m, c := range r.Changes[:3] {
		if want := 100 * (wide[m]/golden[m] - 1); math.Abs(float64(c.Percent)-want) > 1e-3 || math.Abs(c.Golden-golden[m]) > 1e-9 || c.Low >= c.Percent || c.High <= c.Percent {
			t.Errorf("%+v, want a change of %v%% from %v inside its interval", c, want, golden[m])
		}
	}
	expect(t, r, validate.Fail, "the spread of rates")
}

func TestTheAdvisedDurationDecides(t *testing.T) {
	opts := validate.Options{Seed: 1, Seeds: 1, Brief: true, WithinPercent: 15}
	r := simtest.Must(validate.Compare(t.Context(), balanced(500), chip("ideal", "weights.table=float16"), opts))
	expect(t, r, validate.Inconclusive, "cannot tell")
	seconds := simtest.Must(strconv.ParseFloat(regexp.MustCompile(`--duration ([\d.]+)s`).FindStringSubmatch(r.Remedy)[1], 64))
	expect(t, simtest.Must(validate.Compare(t.Context(), balanced(1000*seconds), chip("ideal", "weights.table=float16"), opts)), validate.Pass, "within 15%")
}

func TestQuietPopulations(t *testing.T) {
	net := balanced(1000)
	quiet := network.Population{Name: "Silent", Size: 50, Neuron: net.Populations[0].Neuron, V0: network.Distribution{Mean: -65}}
	rare := quiet
	rare.Name, rare.Poisson = "Rare", network.Poisson{Rate: 0.1, Weight: 3000}
	net.Populations = append(net.Populations, quiet, rare)
	r := simtest.Must(validate.Compare(t.Context(), net, chip("fpga"), validate.Options{Seed: 1, Seeds: 1, Brief: true, WithinPercent: 50}))
	expect(t, r, validate.Inconclusive, "of Rare")
	if silent := r.Changes[6:9]; slices.ContainsFunc(silent, func(c validate.Change) bool { return !c.Absent }) {
		t.Errorf("a silent population has the changes %+v", silent)
	}
	if rate, spread := r.Changes[9], r.Changes[10]; rate.Real || rate.Reach() < 100 || !rate.High.Finite() || spread.Measured() {
		t.Errorf("a handful of spikes give %+v and %+v", rate, spread)
	}
}

// Seeds differ in their wiring, which a chip shares with its golden run and a recording does not.
func TestARecordingsIntervalHoldsTheSeedNoise(t *testing.T) {
	net := balanced(2000)
	for i := range net.Projections {
		p := &net.Projections[i]
		p.Rule, p.Probability, p.Count = network.Bernoulli, float64(p.Count)/float64(net.Populations[p.From].Size), 0
	}
	b := simtest.Must(validate.NewBaseline(net, validate.Options{Seed: 1, Brief: true}))
	paired := simtest.Must(b.Compare(t.Context(), chip("ideal", "weights.table=float16"))).Changes[0]
	other := simtest.Must(b.CompareRecording(t.Context(), record(t, net, 77))).Changes[0]
	if other.Real || other.High-other.Low < 4*(paired.High-paired.Low) {
		t.Errorf("a recording has %+v, and a chip %+v", other, paired)
	}
}

func TestAFewIdenticalSpikesDoNotPassWithinALimit(t *testing.T) {
	opts := validate.Options{Seed: 1, Seeds: 1, Brief: true, WithinPercent: 1}
	for ms, want := range map[float64]validate.Verdict{1: validate.Inconclusive, 100: validate.Pass} {
		r := simtest.Must(validate.Compare(t.Context(), balanced(ms), chip("ideal"), opts))
		if expect(t, r, want, "within 1%"); !r.Identical {
			t.Errorf("%g ms: the ideal chip's spikes differ", ms)
		}
	}
}

// The network has no chance in it, but the rounding has, and so another seed gives another change.
func TestRandomRoundingGetsAnInterval(t *testing.T) {
	net := simtest.Must(network.Load("testdata/clock.yaml"))
	for rounding, exact := range map[string]bool{"nearest": true, "stochastic": false} {
		r := simtest.Must(validate.Compare(t.Context(), net, chip("fpga", "state.voltage=10,state.rounding="+rounding), validate.Options{Seed: 1}))
		if rate := r.Changes[0]; r.Match == nil || !rate.Measured() || (rate.Low == rate.High) != exact {
			t.Errorf("%s: %+v, want exact: %t", rounding, rate, exact)
		}
	}
}
