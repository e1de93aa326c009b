package validate_test

import (
	"context"
	"encoding/json"
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/spikefit/spikefit/hw"
	"github.com/spikefit/spikefit/internal/testenv"
	"github.com/spikefit/spikefit/network"
	"github.com/spikefit/spikefit/network/simtest"
	"github.com/spikefit/spikefit/validate"
)

// balanced returns a chaotic network of 1,000 neurons, observed for so many ms.
func balanced(ms float64) *network.Network {
	net := simtest.Must(network.Load("testdata/balanced.yaml"))
	net.Duration = ms
	return net
}

// nestCase returns a network in which nothing is random.
func nestCase(t *testing.T, name string) *network.Network {
	return simtest.Must(network.Load(testenv.Root(t, "testdata", "nest-cases", name, "network.yaml")))
}

func chip(name string, settings ...string) *hw.Chip {
	return simtest.Must(simtest.Must(hw.Load(name)).With(settings...))
}

// record returns the observed spikes of a golden run.
func record(t *testing.T, net *network.Network, seed uint64) *network.Recording {
	rec := silence(net)
	simtest.Must(validate.Run(t.Context(), net, nil, validate.RunOptions{Seed: seed, OnSpike: func(step int64, pop, neuron int) error {
		rec.Spikes[pop] = append(rec.Spikes[pop], network.Spike{Neuron: neuron, Time: float64(step) * net.Step})
		return nil
	}}))
	return rec
}

func silence(net *network.Network) *network.Recording {
	return &network.Recording{Spikes: make([][]network.Spike, len(net.Populations))}
}

func judge(t *testing.T, net *network.Network, opts validate.Options, rec *network.Recording) *validate.Result {
	return simtest.Must(simtest.Must(validate.NewBaseline(net, opts)).CompareRecording(t.Context(), rec))
}

// expect checks a verdict and its reason, and that the result can be written.
func expect(t *testing.T, r *validate.Result, verdict validate.Verdict, reason string) {
	t.Helper()
	if r.Verdict != verdict || !strings.Contains(r.Reason, reason) {
		t.Errorf("%s: %s\nwant %s: ...%s...", r.Verdict, r.Reason, verdict, reason)
	}
	if (r.Remedy != "") != (r.Verdict == validate.Inconclusive) {
		t.Errorf("%s with the remedy %q", r.Verdict, r.Remedy)
	}
	simtest.Must(json.Marshal(r))
}

func TestRunReportsWhatItsCallbacksSaw(t *testing.T) {
	net := balanced(100)
	for _, c := range []*hw.Chip{nil, chip("fpga")} {
		var spikes [2]int64
		var fired, reset []int64 // steps, of neuron I:3
		var last [3]int64
		done := 0.0
		r := simtest.Must(validate.Run(t.Context(), net, c, validate.RunOptions{
			Probes: []validate.Probe{{Population: 1, Neuron: 3}},
			OnSpike: func(step int64, pop, neuron int) error {
				now := [3]int64{step, int64(pop), int64(neuron)}
				if step <= 400 || step > 600 || slices.Compare(last[:], now[:]) >= 0 {
					t.Errorf("spike %v after %v", now, last)
				}
				if last = now; pop == 1 && neuron == 3 {
					fired = append(fired, step)
				}
				spikes[pop]++
				return nil
			},
			OnVoltage: func(step int64, mV []float64) error {
				if math.Abs(mV[0]+65) < 1e-3 {
					reset = append(reset, step)
				}
				return nil
			},
			Progress: func(_ string, fraction float64) { done = fraction },
		}))
		if len(fired) == 0 || !slices.Contains(reset, fired[0]) {
			t.Errorf("the probe fired at %v and was reset at %v", fired, reset)
		}
		want := []validate.Rate{{"E", 800, spikes[0], float64(spikes[0]) / 80}, {"I", 200, spikes[1], float64(spikes[1]) / 20}}
		if !slices.Equal(r.Populations, want) || r.Neurons != 1000 || r.Synapses != 60000 || r.ModelSeconds != 0.3 || done != 1 {
			t.Errorf("result %+v at progress %v, want rates %v", r, done, want)
		}
		if (r.Report != nil) != (c != nil) {
			t.Errorf("report %v for chip %v", r.Report, c)
		}
	}
}

func TestRunStops(t *testing.T) {
	net, full := balanced(1e8), errors.New("disk full")
	_, err := validate.Run(t.Context(), net, nil, validate.RunOptions{OnSpike: func(int64, int, int) error { return full }})
	if !errors.Is(err, full) {
		t.Errorf("after a failed callback: %v", err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	_, err = validate.Compare(ctx, net, chip("ideal"), validate.Options{Progress: func(_ string, f float64) {
		if f > 1e-6 {
			cancel()
		}
	}})
	if !errors.Is(err, context.Canceled) {
		t.Errorf("after cancelling: %v", err)
	}
}

func TestBadArguments(t *testing.T) {
	baseline := func(ms float64, opts validate.Options) error {
		_, err := validate.NewBaseline(balanced(ms), opts)
		return err
	}
	probe := func(pop, neuron int) error {
		_, err := validate.Run(t.Context(), nestCase(t, "recurrent"), nil, validate.RunOptions{Probes: []validate.Probe{{pop, neuron}}})
		return err
	}
	recording := func(rec *network.Recording) error {
		_, err := simtest.Must(validate.NewBaseline(balanced(100), validate.Options{})).CompareRecording(t.Context(), rec)
		return err
	}
	for want, err := range map[string]error{
		"duration":              baseline(0.1, validate.Options{}),
		"seeds":                 baseline(100, validate.Options{Seeds: -1}),
		"tolerance":             baseline(100, validate.Options{ToleranceMs: math.NaN()}),
		"spike source":          probe(1, 0),
		"0 to 99":               probe(0, 100),
		"2 populations":         recording(&network.Recording{}),
		"I:200":                 recording(&network.Recording{Spikes: [][]network.Spike{nil, {{Neuron: 200, Time: 1}}}}),
		"no neurons":            recording(&network.Recording{Spikes: [][]network.Spike{nil, nil}, Neurons: [][]int{{}, {}}}),
		"recorded neurons of E": recording(&network.Recording{Spikes: [][]network.Spike{nil, nil}, Neurons: [][]int{{800}, {}}}),
	} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
}

func TestChipVerdicts(t *testing.T) {
	b := simtest.Must(validate.NewBaseline(balanced(2000), validate.Options{Seed: 1, Brief: true}))
	cases := []struct {
		chip    *hw.Chip
		verdict validate.Verdict
		reason  string
	}{
		{chip("ideal"), validate.Pass, "Every observed spike equals"},
		{chip("ideal", "weights.table=float16"), validate.Pass, "All 6 scores are within"},
		{chip("ideal", "state.voltage=7", "state.rounding=floor"), validate.Fail, ""},
	}
	var chips []*hw.Chip
	for _, c := range cases {
		chips = append(chips, c.chip)
	}
	seen := 0
	err := b.CompareAll(t.Context(), chips, func(i int, r *validate.Result, err error) error {
		if seen++; err == nil {
			expect(t, r, cases[i].verdict, cases[i].reason)
		}
		return err
	})
	if err != nil || seen != len(cases) {
		t.Errorf("%d results, and the error %v", seen, err)
	}
}

func TestResultsDoNotDependOnThreadsOrBrevity(t *testing.T) {
	net, c := balanced(500), chip("fpga")
	var fractions []float64
	progress := func(_ string, f float64) { fractions = append(fractions, f) }
	one := simtest.Must(validate.Compare(t.Context(), net, c, validate.Options{Threads: 1}))
	two := simtest.Must(validate.Compare(t.Context(), net, c, validate.Options{Threads: 2, Progress: progress}))
	if diff := cmp.Diff(one.Scores, two.Scores); diff != "" {
		t.Errorf("one thread against two:\n%s", diff)
	}
	if !slices.IsSorted(fractions) || fractions[len(fractions)-1] < 0.9999 {
		t.Errorf("progress does not rise to 1: %v", fractions)
	}
	for i, brief := range simtest.Must(validate.Compare(t.Context(), net, c, validate.Options{Brief: true})).Scores {
		if full := one.Scores[i]; brief.KS != full.KS || brief.Limit != full.Limit || brief.Convergence != nil {
			t.Errorf("brief score %+v, full %+v", brief, full)
		}
	}
}

func TestInconclusive(t *testing.T) {
	quiet := balanced(500)
	for i := range quiet.Populations {
		quiet.Populations[i].Poisson.Rate = 100
	}
	for _, c := range []struct {
		name, reason string
		net          *network.Network
		seeds        int
	}{
		{"two seeds", "Too few seeds", balanced(500), 2},
		{"one step", "Too few spikes", balanced(0.5), 5},
		{"short", "Too few spikes", balanced(50), 5},
		{"both silent", "Neither", quiet, 5},
		{"both silent, nothing random", "Neither", nestCase(t, "psp"), 5},
	} {
		t.Run(c.name, func(t *testing.T) {
			r := simtest.Must(validate.Compare(t.Context(), c.net, chip("ideal"), validate.Options{Seeds: c.seeds}))
			expect(t, r, validate.Inconclusive, c.reason)
		})
	}
}

func TestRecordings(t *testing.T) {
	net := balanced(2000)
	b := simtest.Must(validate.NewBaseline(net, validate.Options{Seed: 1, Brief: true}))
	compare := func(rec *network.Recording) *validate.Result {
		return simtest.Must(b.CompareRecording(t.Context(), rec))
	}
	faithful := record(t, net, 77)
	expect(t, compare(faithful), validate.Pass, "within their limits, which are 3.0 to 3.8 times the seed noise")
	expect(t, compare(silence(net)), validate.Fail, "The recording is silent")
	expect(t, judge(t, net, validate.Options{Seeds: 1}, silence(net)), validate.Fail, "silent")

	inhibited := balanced(2000)
	inhibited.Projections[2].Weight.Mean *= 1.2
	inhibited.Projections[3].Weight.Mean *= 1.2
	expect(t, compare(record(t, inhibited, 77)), validate.Fail, "beyond the seed noise")

	// Moving spikes to a common grid keeps the rates, and makes the neurons synchronous.
	gridded := record(t, net, 77)
	for i, s := range gridded.Spikes[0] {
		gridded.Spikes[0][i].Time = math.Ceil(s.Time/4) * 4
	}
	expect(t, compare(gridded), validate.Fail, "E CC")

	faithful.Neurons = [][]int{nil, {}}
	for i := range 300 {
		faithful.Neurons[0] = append(faithful.Neurons[0], 799-2*i)
	}
	r := compare(faithful)
	expect(t, r, validate.Pass, "All 3 scores")
	if r.Populations[0].Neurons != 300 || !slices.Contains(r.Warnings, "I was not recorded, and is not judged") {
		t.Errorf("populations %+v, warnings %q", r.Populations[0].Neurons, r.Warnings)
	}
}

// The seeds of this network differ in their mean rate about as much as wider
// weights change the distribution, but none differs in its shape.
func TestSeedsThatShiftDoNotExcuseAnotherShape(t *testing.T) {
	net := simtest.Must(network.Load(testenv.Root(t, "examples", "balanced.yaml")))
	r := simtest.Must(validate.Compare(t.Context(), net, chip("ideal", "weights.bins=2", "weights.table=naive"), validate.Options{Seed: 1, Brief: true}))
	expect(t, r, validate.Fail, "the shape has changed")
	if s := r.Worst(); s.KS <= s.Limit || s.Limit != s.ShapeLimit || s.KS > s.Detectable {
		t.Errorf("worst score %+v", s)
	}
}

func TestFewNeuronsAreJudgedByTheirSpikeCount(t *testing.T) {
	net := balanced(4000)
	b := simtest.Must(validate.NewBaseline(net, validate.Options{Seed: 1, Brief: true}))
	rec := record(t, net, 77)
	rec.Neurons = [][]int{nil, {0, 1, 2}}
	r := simtest.Must(b.CompareRecording(t.Context(), rec))
	expect(t, r, validate.Pass, "All 3 scores that could be judged")
	if len(r.Warnings) != 1 || !strings.HasPrefix(r.Warnings[0], "I FR, I CV, I CC: too few values") {
		t.Errorf("warnings %q", r.Warnings)
	}
	rec.Neurons[0] = []int{}
	expect(t, simtest.Must(b.CompareRecording(t.Context(), rec)), validate.Inconclusive, "too small")
	rec.Neurons[0], rec.Spikes[1] = nil, nil
	expect(t, simtest.Must(b.CompareRecording(t.Context(), rec)), validate.Fail, "I FR: a mean rate of 0 Hz")
}

func TestFigures(t *testing.T) {
	net := simtest.Must(network.Load("testdata/oscillating.yaml"))
	net.Duration = 2000
	r := judge(t, net, validate.Options{}, record(t, net, 77))
	for _, s := range r.Scores {
		var mass float64
		for _, density := range s.Histogram.Candidate {
			mass += density * s.Histogram.Width
		}
		if mass < 0.98 || mass > 1.0001 {
			t.Errorf("%s: the histogram holds %v", s.Measure, mass)
		}
		if len(s.Convergence) != 4 || s.Convergence[0].ObservedMs != 250 || s.Convergence[3] != s.Distances {
			t.Errorf("%s: convergence %+v", s.Measure, s.Convergence)
		}
		if s.Uninformative || (s.Surrogate > 0.5) != (s.Measure != validate.FR) {
			t.Errorf("%s of an oscillating network: surrogate at %v, uninformative: %v", s.Measure, s.Surrogate, s.Uninformative)
		}
	}
	if raster := r.Populations[0].Raster; raster.FromMs != 200 || raster.ToMs != 700 || slices.Min(raster.TimeMs) <= 200 || slices.Max(raster.Row) != 99 {
		t.Errorf("raster from %v to %v ms", raster.FromMs, raster.ToMs)
	}

	// Without synapses, and with each rare input making one spike, shuffling changes nothing.
	net.Projections, net.Populations[0].Poisson = nil, network.Poisson{Rate: 5, Weight: 5200}
	if cc := judge(t, net, validate.Options{}, record(t, net, 77)).Scores[2]; !cc.Uninformative {
		t.Errorf("CC of independent neurons counts as informative: %+v", cc.Distances)
	}
}

func TestRates(t *testing.T) {
	net := balanced(2000)
	rates := simtest.Must(simtest.Must(validate.NewBaseline(net, validate.Options{Seed: 3})).Rates(t.Context()))
	for i, want := range simtest.Must(validate.Run(t.Context(), net, nil, validate.RunOptions{Seed: 3})).Populations {
		if math.Abs(rates[i].Mean-want.RateHz) > 1e-9 || rates[i].Variance <= 0 {
			t.Errorf("%s: %+v, want a mean of %v", want.Name, rates[i], want.RateHz)
		}
	}
}
