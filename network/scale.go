package network

import (
	"fmt"
	"math"
	"slices"

	"github.com/spikefit/spikefit/internal/exact"
)

// Scaled returns a copy of the network with k times the neurons and k times the
// inputs to each, Poisson input included. k may be above or below 1.
//
// It compensates as van Albada, Helias and Diesmann (2015) do: weights are
// divided by the root of k, which keeps the variance of the input, and a constant
// current restores the mean, computed from each [Population.Rate]. This keeps
// rates roughly, and does not keep correlations.
//
// A network that lists its neurons, spikes or synapses cannot be scaled, unless k is 1.
func (n *Network) Scaled(k float64) (*Network, error) {
	if !(k > 0) || math.IsInf(k, 0) {
		return nil, fmt.Errorf("scale %g is not a positive number", k)
	}
	if err := n.Validate(); err != nil {
		return nil, err
	}
	s := *n
	s.Populations, s.Projections = slices.Clone(n.Populations), slices.Clone(n.Projections)
	if k == 1 {
		return &s, nil
	}
	if err := n.checkScalable(); err != nil {
		return nil, fmt.Errorf("cannot scale %s: %w", n.Name, err)
	}
	if s.Scale = k; n.Scale != 0 {
		s.Scale *= n.Scale
	}
	gain := 1 / math.Sqrt(k)
	for i := range s.Populations {
		p := &s.Populations[i]
		p.Size = max(1, int(scaledCount(float64(p.Size), k)))
		p.Poisson = Poisson{Rate: p.Poisson.Rate * k, Weight: p.Poisson.Weight * gain}
		p.FirstID, p.HasFirstID = 0, false
	}
	for i := range s.Projections {
		p := &s.Projections[i]
		switch indegree := n.meanIndegree(p); p.Rule {
		case FixedIndegree:
			p.Count = scaledCount(indegree, k)
		case FixedTotal:
			p.Count = scaledCount(indegree*float64(s.Populations[p.To].Size), k)
		}
		w := &p.Weight
		w.Mean, w.Std, w.Min, w.Max = w.Mean*gain, w.Std*gain, w.Min*gain, w.Max*gain
	}
	full, scaled := n.meanCurrents(), s.meanCurrents()
	for i := range s.Populations {
		s.Populations[i].Ie += full[i] - scaled[i]
	}
	if err := s.Validate(); err != nil {
		return nil, fmt.Errorf("%s at scale %g: %w", n.Name, k, err)
	}
	return &s, nil
}

// scaledCount rounds count*k, stopping far above the limits but short of overflow.
func scaledCount(count, k float64) int64 { return int64(math.Round(min(count*k, 1e18))) }

func (n *Network) checkScalable() error {
	const remedy = "run it at scale 1, or save it again at the size that you want"
	for i := range n.Populations {
		if p := &n.Populations[i]; p.Source && !p.PoissonSource || p.Cells != nil {
			return fmt.Errorf("population %q is read from a file, neuron by neuron; %s", p.Name, remedy)
		} else if p.Model != nil {
			return fmt.Errorf("scaling keeps the input of iaf_psc_exp neurons only, and population %q has the model %s; %s", p.Name, p.Model.Name(), remedy)
		}
	}
	for _, p := range n.Projections {
		if p.Rule == Listed {
			return fmt.Errorf("the synapses from %q to %q are listed in a file; %s",
				n.Populations[p.From].Name, n.Populations[p.To].Name, remedy)
		}
	}
	for _, p := range n.Projections {
		if from := &n.Populations[p.From]; from.Rate == 0 && !from.PoissonSource {
			return fmt.Errorf("restoring the mean input needs the full-scale firing rate of %q; "+
				"give that population a key such as \"rate: 5 Hz\" (\"spikefit run\" at scale 1 prints the rates)", from.Name)
		}
	}
	return nil
}

// meanCurrents returns the mean synaptic current into a neuron of each
// population when all fire at their Rate.
func (n *Network) meanCurrents() []float64 {
	currents := make([]float64, len(n.Populations))
	add := func(to int, rate, weight float64) {
		tau := n.Populations[to].Neuron.TauSynEx
		if weight < 0 {
			tau = n.Populations[to].Neuron.TauSynIn
		}
		currents[to] += rate * weight * tau / 1000
	}
	for i := range n.Populations {
		add(i, n.Populations[i].Poisson.Rate, n.Populations[i].Poisson.Weight)
	}
	for i := range n.Projections {
		p := &n.Projections[i]
		add(p.To, n.meanIndegree(p)*n.Populations[p.From].Rate, drawnWeightMean(p.Weight))
	}
	return currents
}

// meanIndegree returns the expected number of synapses that p gives one target.
func (n *Network) meanIndegree(p *Projection) float64 {
	return n.expected(p) / float64(n.Populations[p.To].Size)
}

// drawnWeightMean returns the mean of weights that are drawn from d and then
// clipped to the sign of its mean.
func drawnWeightMean(d Distribution) float64 {
	switch mean := newSampler(d).mean; {
	case d.Shape == Normal && d.Std > 0:
		z := math.Abs(mean) / d.Std
		return float64(mean*exact.NormalCDF(z)) + math.Copysign(d.Std*exact.NormalPDF(z), mean)
	case d.Shape == Uniform && d.Min < 0 && d.Max > 0:
		far := max(-d.Min, d.Max)
		return math.Copysign(far*far/(2*(d.Max-d.Min)), mean)
	default:
		return mean
	}
}
