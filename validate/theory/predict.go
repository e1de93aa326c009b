package theory

import (
	"context"
	"fmt"
	"math"
	"runtime"

	"github.com/spikefit/spikefit/hw"
	"github.com/spikefit/spikefit/network"
)

// Predict evaluates the theory on the weights and in-degrees of an instance.
// rates has an entry for each population; those of spike sources are ignored and
// taken from their spikes in the observed time. If img is not nil, it must have
// been compiled from the instance, and its weights are judged as it stores them.
// The result does not depend on threads, for which 0 means one for each CPU.
func Predict(ctx context.Context, in *network.Instance, rates []Rate, img *hw.Image, threads int) (*Result, error) {
	net := in.Network()
	if len(rates) != len(net.Populations) {
		return nil, fmt.Errorf("theory: got %d rates for %d populations", len(rates), len(net.Populations))
	}
	if err := Covers(net); err != nil {
		return nil, err
	}
	if threads < 1 {
		threads = runtime.GOMAXPROCS(0)
	}
	original, oneValue, err := instanceBundles(ctx, in, threads)
	if err != nil {
		return nil, err
	}
	var stored map[route]*bundle
	if img != nil {
		if stored, err = imageBundles(ctx, img, threads); err != nil {
			return nil, err
		}
	}
	r := &Result{Pairs: []Pair{}}
	for i, p := range net.Populations {
		r.Populations = append(r.Populations, Population{p.Name, rates[i]})
		if p.Source {
			r.Populations[i].Rate = sourceRate(net, &p)
		}
	}
	for to := range net.Populations {
		for from := range net.Populations {
			at := route{from, to}
			if original[at] != nil {
				r.addPair(&net.Populations[to], r.Populations[from], original[at], oneValue[at], stored[at], img != nil)
			}
		}
	}
	r.OneValue = adviseOneValue(r.Pairs)
	if img != nil {
		r.Chip = new(worst(r.Pairs, func(p *Pair) *Coarse { return p.Chip }).advise("The chip's weight format"))
	}
	return r, nil
}

// Covers returns an error that names a neuron model of which the theory says nothing.
func Covers(net *network.Network) error {
	for _, p := range net.Populations {
		if p.Model != nil {
			return fmt.Errorf("the theory covers iaf_psc_exp neurons only, and population %q has the model %s; "+
				"use compare, which measures what a chip changes", p.Name, p.Model.Name())
		}
	}
	return nil
}

// addPair takes a nil stored for a pair of which the chip holds no synapse.
func (r *Result) addPair(to *network.Population, from Population, original, oneValue, stored *bundle, chip bool) {
	ex, in := original.weights[0], original.weights[1]
	n := ex.n + in.n
	if n == 0 {
		return
	}
	tau := timeConstants(to)
	p := Pair{
		From: from.Name, To: to.Name, Synapses: int64(n),
		WeightCV2:    ratio(n*max(ex.second-ex.averaged().second+in.second-in.averaged().second, 0), (ex.first-in.first)*(ex.first-in.first)),
		IndegreeFano: original.degreeVariance * float64(to.Size) / n,
		RateCV2:      ratio(from.Variance, from.Mean*from.Mean),
		Original:     original.measures(to.Size, tau, from.Rate),
	}
	coarse := func(b *bundle) Coarse {
		var m Measures
		if b != nil {
			m = b.measures(to.Size, tau, from.Rate)
		}
		return Coarse{m, errorsOf(p.Original, m)}
	}
	p.OneValue = coarse(oneValue)
	if chip {
		p.Chip = new(coarse(stored))
	}
	r.Pairs = append(r.Pairs, p)
}

func ratio(a, b float64) float64 {
	if b == 0 {
		return 0
	}
	return a / b
}

// timeConstants returns the mean synaptic time constants in s, excitatory and
// inhibitory.
func timeConstants(p *network.Population) (tau [2]float64) {
	if len(p.Cells) == 0 {
		return [2]float64{p.Neuron.TauSynEx / 1000, p.Neuron.TauSynIn / 1000}
	}
	for _, c := range p.Cells {
		tau[0] += c.TauSynEx / 1000 / float64(len(p.Cells))
		tau[1] += c.TauSynIn / 1000 / float64(len(p.Cells))
	}
	return tau
}

// sourceRate describes the given spikes of the observed time. They are the whole
// input, not a sample of it, so no counting noise is taken out.
func sourceRate(net *network.Network, p *network.Population) Rate {
	if p.PoissonSource {
		return Rate{Mean: p.Rate}
	}
	rates := make([]float64, p.Size)
	for _, s := range p.Spikes {
		if since := s.Time - net.Transient; since > 0 && since <= net.Duration {
			rates[s.Neuron] += 1000 / net.Duration
		}
	}
	return RateOf(rates, rates)
}

// signOf returns 0 for an excitatory weight and 1 for an inhibitory one.
func signOf(w float64) int { return int(math.Float64bits(w) >> 63) }
