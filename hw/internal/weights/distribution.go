package weights

import (
	"math"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/spikefit/spikefit/fixedpoint/lut"
	"github.com/spikefit/spikefit/network"
)

// Moments returns the mean and the deviation of a distribution.
func Moments(d network.Distribution) (mean, std float64) {
	switch d.Shape {
	case network.Constant:
		return d.Mean, 0
	case network.Uniform:
		return (d.Min + d.Max) / 2, (d.Max - d.Min) / math.Sqrt(12)
	default:
		return d.Mean, d.Std
	}
}

// LikelyLargest returns the magnitude that a draw exceeds with a given chance.
func LikelyLargest(d network.Distribution, chance float64) float64 {
	mean, std := Moments(d)
	mean, z := math.Abs(mean), -distuv.UnitNormal.Quantile(chance)
	switch d.Shape {
	case network.Uniform:
		return max(math.Abs(d.Min), math.Abs(d.Max))
	case network.Lognormal:
		variance := math.Log1p(std * std / (mean * mean))
		return mean * math.Exp(z*math.Sqrt(variance)-variance/2)
	default:
		return mean + z*std
	}
}

// ListedMagnitudes returns the magnitudes of a listed projection's weights of one sign.
func ListedMagnitudes(p *network.Projection, sign int) []float64 {
	var weights []float64
	for _, synapse := range p.List {
		if SignOf(synapse.Weight) == sign {
			weights = append(weights, math.Abs(synapse.Weight))
		}
	}
	return weights
}

// magnitudesOf returns the distribution of the magnitudes of a projection's
// weights of one sign.
func magnitudesOf(p *network.Projection, sign int) (*lut.Distribution, error) {
	if p.Rule == network.Listed {
		return lut.Sample(ListedMagnitudes(p, sign))
	}
	mean, std := Moments(p.Weight)
	low, high := p.Weight.Min, p.Weight.Max
	if mean < 0 {
		mean, low, high = -mean, -high, -low
	}
	switch uniform := p.Weight.Shape == network.Uniform; {
	case std == 0:
		return lut.Sample([]float64{mean})
	case uniform && low >= 0:
		return lut.Uniform(low, high)
	case uniform: // clipped at zero
		weights := make([]float64, 1<<16)
		for i := range weights {
			weights[i] = max(0, low+(float64(i)+0.5)*(high-low)/float64(len(weights)))
		}
		return lut.Sample(weights)
	case p.Weight.Shape == network.Lognormal:
		return lut.Lognormal(mean, std)
	default:
		return lut.Normal(mean, std)
	}
}
