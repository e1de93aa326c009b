package main

import (
	"encoding/json"
	"fmt"
	"os"
	"slices"

	"github.com/spikefit/spikefit/internal/textfile"
	"github.com/spikefit/spikefit/internal/unit"
	"github.com/spikefit/spikefit/network"
)

// readRates returns the rates for the bandwidth, or nil if some are unknown.
// Spike sources have the mean rate of their spikes unless --rate says otherwise.
func (f *sizeFlags) readRates(net *network.Network) (*sizeBandwidth, error) {
	b := &sizeBandwidth{origin: "the network's rates"}
	for _, p := range net.Populations {
		if p.Source && !p.PoissonSource {
			p.Rate = sourceRate(p, net.Transient+net.Duration)
		}
		b.Rates = append(b.Rates, p.Rate)
	}
	switch {
	case f.rate != "":
		hz, err := unit.Parse(f.rate, "Hz")
		if err != nil || !(hz >= 0) || hz > 1000/net.Step {
			return nil, fmt.Errorf("--rate is %q; give a rate such as 5Hz, of at most one spike in a step", f.rate)
		}
		return &sizeBandwidth{Rates: slices.Repeat([]float64{hz}, len(b.Rates)), origin: fmt.Sprintf("%g Hz", hz)}, nil
	case f.rates != "":
		b.origin = "the rates in " + f.rates
		return b, readMeasuredRates(f.rates, net, b.Rates)
	}
	for _, p := range net.Projections {
		if from := net.Populations[p.From]; from.Rate == 0 && !from.Source {
			return nil, nil
		}
	}
	return b, nil
}

// sourceRate returns the mean rate in Hz of a spike source, up to a time in ms.
func sourceRate(p network.Population, end float64) float64 {
	var spikes float64
	for _, spike := range p.Spikes {
		if spike.Time <= end {
			spikes++
		}
	}
	return spikes / float64(p.Size) / end * 1000
}

// readMeasuredRates sets the rate of each population but the spike sources from a run.json.
func readMeasuredRates(path string, net *network.Network, rates []float64) error {
	const remedy = `give the run.json that "spikefit run" wrote for this network`
	file, err := os.Open(path)
	if err != nil {
		return textfile.PathError(path, err)
	}
	defer file.Close()
	text, err := textfile.NewReader(file)
	if err != nil {
		return textfile.PathError(path, err)
	}
	type rate struct {
		Name string
		Hz   *float64 `json:"rate_hz"`
	}
	var run struct{ Populations []rate }
	if err := json.NewDecoder(text).Decode(&run); err != nil {
		return fmt.Errorf("%s: %w; %s", path, err, remedy)
	}
	for i, p := range net.Populations {
		if p.Source {
			continue
		}
		j := slices.IndexFunc(run.Populations, func(r rate) bool { return r.Name == p.Name })
		if j < 0 || run.Populations[j].Hz == nil || *run.Populations[j].Hz < 0 || *run.Populations[j].Hz > 1000/net.Step {
			return fmt.Errorf("%s: populations has no usable rate_hz for %q; %s", path, p.Name, remedy)
		}
		rates[i] = *run.Populations[j].Hz
	}
	return nil
}
