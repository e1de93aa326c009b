package theory

import (
	"encoding/json"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/spikefit/spikefit/hw"
	"github.com/spikefit/spikefit/network"
)

// paperErrors returns the two rows of the paper's table of errors.
func paperErrors(j, k, f float64) (oneBin, twoBins [4]Error) {
	g := (1 + f) / (k + f)
	return [4]Error{0, Error(j), Error(j * g), Error(j * (2 + j) * (1 + 2*g))},
		[4]Error{0, 0, 0, Error(2 * j * j / (4*j + (1+j)*(1+j)/g))}
}

func within(relative, absolute float64) cmp.Option {
	return cmp.Options{cmp.Transformer("float", func(e Error) float64 { return float64(e) }), cmpopts.EquateApprox(relative, absolute)}
}

func TestErrorsMatchThePapersClosedForms(t *testing.T) {
	const targets, degree, mean = 100, 400, 87.81
	for _, j := range []float64{0.01, 0.09, 0.5} {
		for _, k := range []float64{0, 0.999, 30} {
			for _, f := range []float64{0.002, 0.7} {
				measures := func(second, fourth float64) Measures {
					const n = targets * degree
					b := bundle{degreeVariance: k * degree}
					b.weights[0] = powers{n, n * mean, n * mean * mean * second, n * math.Pow(mean, 4) * fourth}
					return b.measures(targets, [2]float64{0.5e-3, 2e-3}, Rate{3, 9 * f})
				}
				normal := measures(1+j, 1+6*j+3*j*j)
				oneBin, twoBins := paperErrors(j, k, f)
				got := [2][4]Error{errorsOf(normal, measures(1, 1)), errorsOf(normal, measures(1+j, 1+6*j+j*j))}
				if diff := cmp.Diff([2][4]Error{oneBin, twoBins}, got, within(1e-8, 0)); diff != "" {
					t.Errorf("j=%g k=%g f=%g: %s", j, k, f, diff)
				}
			}
		}
	}
}

// feedForward has 2,000 neurons with 200 inputs each from 5,000 others.
func feedForward(rule network.Rule, weight network.Distribution) *network.Network {
	neuron := network.Neuron{Cm: 250, TauM: 10, TauSynEx: 0.5, TauSynIn: 2, EL: -65, VTh: -50, VReset: -65, TRef: 2}
	p := network.Projection{To: 1, Rule: rule, Count: 200, Weight: weight, Delay: network.Distribution{Mean: 1}}
	if rule == network.FixedTotal {
		p.Count *= 2000
	}
	v0 := network.Distribution{Mean: -65}
	return &network.Network{
		Name: "test", Step: 0.1, Duration: 1000, Projections: []network.Projection{p},
		Populations: []network.Population{{Name: "A", Size: 5000, Neuron: neuron, V0: v0}, {Name: "B", Size: 2000, Neuron: neuron, V0: v0}},
	}
}

func normal(mean, std float64) network.Distribution {
	return network.Distribution{Shape: network.Normal, Mean: mean, Std: std}
}

// predict judges the ideal chip with the given settings, if there are any.
func predict(t *testing.T, net *network.Network, rate Rate, threads int, settings ...string) *Result {
	t.Helper()
	in, err := net.Instance(1)
	if err != nil {
		t.Fatal(err)
	}
	var img *hw.Image
	if settings != nil {
		chip, err := hw.Load("ideal", settings...)
		if err != nil {
			t.Fatal(err)
		}
		if img, err = hw.Compile(t.Context(), in, chip, hw.Options{}); err != nil {
			t.Fatal(err)
		}
	}
	r, err := Predict(t.Context(), in, []Rate{rate, {}}, img, threads)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func TestInstancesMatchThePapersClosedForms(t *testing.T) {
	const j, f = 0.04, 0.02
	for rule, k := range map[network.Rule]float64{network.FixedIndegree: 0, network.FixedTotal: 1} {
		p := predict(t, feedForward(rule, normal(-100, 20)), Rate{5, 25 * f}, 2, "weights.bins=2", "weights.table=moment").Pairs[0]
		oneBin, twoBins := paperErrors(j, k, f)
		if diff := cmp.Diff(oneBin, p.OneValue.Errors, within(0.06, 0)); diff != "" {
			t.Errorf("k=%g, one bin: %s", k, diff)
		}
		if diff := cmp.Diff(twoBins, p.Chip.Errors, within(0, 0.004)); diff != "" {
			t.Errorf("k=%g, two bins: %s", k, diff)
		}
		if diff := cmp.Diff([]float64{j, k, f}, []float64{p.WeightCV2, p.IndegreeFano, p.RateCV2}, within(0.06, 0)); diff != "" {
			t.Errorf("k=%g, parameters: %s", k, diff)
		}
	}
}

// TestMeasuresMatchSumsOverNeurons works out each neuron's input from its own
// synapses, with weights of both signs and so two time constants.
func TestMeasuresMatchSumsOverNeurons(t *testing.T) {
	net := feedForward(network.FixedTotal, normal(50, 15))
	net.Projections = append(net.Projections, net.Projections[0])
	net.Projections[1].Weight, net.Projections[1].Count = normal(-120, 30), 100_000
	in, err := net.Instance(1)
	if err != nil {
		t.Fatal(err)
	}
	random, rates := rand.New(rand.NewPCG(1, 2)), make([]float64, 5000)
	for i := range rates {
		rates[i] = 4 * random.ExpFloat64()
	}
	mu, sigma := make([]float64, 2000), make([]float64, 2000)
	err = in.Rows(t.Context(), 1, func(_ int, source uint32, row []network.Synapse) {
		for _, s := range row {
			charge := [2]float64{0.5e-3, 2e-3}[s.Projection] * s.Weight * rates[source]
			mu[s.Target-5000] += charge
			sigma[s.Target-5000] += charge * s.Weight
		}
	})
	if err != nil {
		t.Fatal(err)
	}
	var want Measures
	want.AverageMean, want.SpreadMean = stat.PopMeanVariance(mu, nil)
	want.AverageVariance, want.SpreadVariance = stat.PopMeanVariance(sigma, nil)
	if diff := cmp.Diff(want, predict(t, net, RateOf(rates, rates), 1).Pairs[0].Original, within(0.08, 0)); diff != "" {
		t.Error(diff)
	}
}

func TestAdvice(t *testing.T) {
	for _, c := range []struct {
		name   string
		rule   network.Rule
		std    float64
		rate   Rate
		want   Outlook
		reason string
	}{
		{"in-degrees vary", network.FixedTotal, 10, Rate{5, 10}, Likely, "differ far more"},
		{"only weights vary", network.FixedIndegree, 10, Rate{5, 0.1}, Unlikely, "sets them apart"},
		{"nothing else varies", network.FixedIndegree, 10, Rate{5, 0}, Unlikely, "without bound"},
		{"wide weights", network.FixedTotal, 25, Rate{5, 10}, Doubtful, "fluctuations"},
		{"equal weights", network.FixedIndegree, 0, Rate{5, 0}, Likely, "changes none"},
		{"silence", network.FixedTotal, 10, Rate{}, Unknown, "nothing to go on"},
	} {
		r := predict(t, feedForward(c.rule, normal(87.81, c.std)), c.rate, 2)
		if r.OneValue.Outlook != c.want || !strings.Contains(r.OneValue.Text, c.reason) {
			t.Errorf("%s: %s: %s", c.name, r.OneValue.Outlook, r.OneValue.Text)
		}
		var back Result
		if text, err := json.Marshal(r); err != nil || json.Unmarshal(text, &back) != nil || !cmp.Equal(r, &back) {
			t.Errorf("%s: the result changes in JSON (error %v)", c.name, err)
		}
	}
}

func TestChipsAreJudgedAsStored(t *testing.T) {
	net, rate := feedForward(network.FixedIndegree, normal(100, 10)), Rate{5, 0.1}
	if r := predict(t, net, rate, 2, "weights.bits=64"); r.Pairs[0].Chip.Errors != [4]Error{} {
		t.Errorf("float64 weights have errors %v", r.Pairs[0].Chip.Errors)
	}
	// Two naive bins multiply the variance by 6.25.
	naive := []string{"weights.bins=2", "weights.table=naive", "weights.entry=16", "ring.format=24"}
	r := predict(t, net, rate, 1, naive...)
	if got := r.Pairs[0].Chip.Errors[1]; math.Abs(float64(got)-0.0525/1.0625) > 0.002 || r.Chip.Outlook != Doubtful {
		t.Errorf("naive bins: error %g, outlook %s", got, r.Chip.Outlook)
	}
	if diff := cmp.Diff(r, predict(t, net, rate, 3, naive...)); diff != "" {
		t.Errorf("threads change the result: %s", diff)
	}
}

func TestRateOfLeavesOutCountingNoise(t *testing.T) {
	source := rand.NewPCG(1, 2)
	first, second := make([]float64, 50_000), make([]float64, 50_000)
	for i := range first {
		counts := distuv.Poisson{Lambda: 3 + 2*float64(i%2), Src: source} // variance 1, and 4 of noise
		first[i], second[i] = counts.Rand(), counts.Rand()
	}
	if diff := cmp.Diff(Rate{4, 1}, RateOf(first, second), within(0, 0.07)); diff != "" {
		t.Error(diff)
	}
}

func TestSourcesHaveTheRatesOfTheirSpikes(t *testing.T) {
	net := &network.Network{Transient: 100, Duration: 500}
	p := network.Population{Size: 2, Spikes: []network.Spike{{Time: 50}, {Time: 200}, {Time: 600}, {Neuron: 1, Time: 700}}}
	if got := sourceRate(net, &p); got != (Rate{2, 4}) {
		t.Errorf("got %v for neurons at 4 and 0 Hz", got)
	}
}
