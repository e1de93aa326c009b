// Package theory predicts what coarse weights do to a network, without
// simulating them, by the mean-field argument of Dasbach, Tetzlaff, Diesmann and
// Senk (2021).
//
// A neuron's firing follows from the mean μ = Σ τ·w·ν and the variance
// σ² = Σ τ·w²·ν of its input, summed over its synapses, whose sources fire at the
// rates ν. Weights that keep the mean and the variance of both across a
// population should therefore keep its activity.
package theory

import (
	"encoding/json"
	"math"
)

// Measures are the four ensemble measures of the input that one population gives
// another. "Average" and "spread" are the mean and the variance across the
// target neurons.
type Measures struct {
	AverageMean     float64 `json:"average_mean"`     // of μ, in pA
	AverageVariance float64 `json:"average_variance"` // of σ², in pA²
	SpreadMean      float64 `json:"spread_mean"`      // of μ, in pA²
	SpreadVariance  float64 `json:"spread_variance"`  // of σ², in pA⁴
}

// MeasureNames returns the measures' names in words, in the order of [Measures.All].
func MeasureNames() [4]string {
	return [4]string{"average input mean", "average input variance", "spread of the input mean", "spread of the input variance"}
}

// All returns the measures in the order of their fields.
func (m Measures) All() [4]float64 {
	return [4]float64{m.AverageMean, m.AverageVariance, m.SpreadMean, m.SpreadVariance}
}

// An Error is the discretisation error of a measure: |original - coarse| over
// |coarse|. It is +Inf, and null in JSON, if coarse weights leave nothing of the
// measure.
type Error float64

// MarshalJSON implements [json.Marshaler].
func (e Error) MarshalJSON() ([]byte, error) {
	if math.IsInf(float64(e), 0) {
		return []byte("null"), nil
	}
	return json.Marshal(float64(e))
}

// UnmarshalJSON implements [json.Unmarshaler].
func (e *Error) UnmarshalJSON(data []byte) error {
	*e = Error(math.Inf(1))
	return json.Unmarshal(data, (*float64)(e))
}

// negligible is the relative size below which a difference of sums is rounding.
const negligible = 1e-9

// errorsOf returns the error of each measure.
func errorsOf(original, coarse Measures) (errors [4]Error) {
	was := original.All()
	for i, is := range coarse.All() {
		if change := math.Abs(was[i] - is); change > negligible*math.Abs(is) {
			errors[i] = Error(change / math.Abs(is))
		}
	}
	return errors
}

// A Rate describes the firing rates across a population.
type Rate struct {
	Mean     float64 `json:"mean_hz"`
	Variance float64 `json:"variance_hz2"`
}

// RateOf takes each neuron's rate in Hz in the first and the second half of a
// run. The variance is the covariance of the two, which leaves out the noise of
// counting few spikes; that noise would hide the errors in a short run.
func RateOf(first, second []float64) Rate {
	if len(first) == 0 {
		return Rate{}
	}
	n := float64(len(first))
	var a, b, covariance float64
	for i := range first {
		a, b = a+first[i], b+second[i]
	}
	a, b = a/n, b/n
	for i := range first {
		covariance += (first[i] - a) * (second[i] - b) / n
	}
	return Rate{Mean: (a + b) / 2, Variance: max(covariance, 0)}
}

// powers holds the number of some weights and the sums of their powers.
type powers struct{ n, first, second, fourth float64 }

func (p *powers) add(w float64) {
	p.n++
	p.first += w
	p.second += w * w
	p.fourth += w * w * w * w
}

func (p *powers) merge(q powers) {
	*p = powers{p.n + q.n, p.first + q.first, p.second + q.second, p.fourth + q.fourth}
}

// averaged returns the powers after each weight is replaced by the mean.
func (p powers) averaged() powers {
	if p.n == 0 {
		return p
	}
	m := p.first / p.n
	return powers{p.n, p.first, p.n * m * m, p.n * m * m * m * m}
}

// A bundle is the synapses from one population to another.
type bundle struct {
	weights        [2]powers // excitatory and inhibitory
	degreeVariance float64   // of the in-degree, across the targets
}

// measures evaluates the paper's equations. As the two signs may have different
// time constants, in s, each is taken into its weights.
func (b *bundle) measures(targets int, tau [2]float64, rate Rate) Measures {
	n := b.weights[0].n + b.weights[1].n
	if n == 0 {
		return Measures{}
	}
	var mu, muSquared, sigma, sigmaSquared float64 // means over the synapses, per Hz
	for sign, p := range b.weights {
		t := tau[sign]
		mu += t * p.first / n
		muSquared += t * t * p.second / n
		sigma += t * p.second / n
		sigmaSquared += t * t * p.fourth / n
	}
	degree := n / float64(targets)
	// spread is the variance of a sum of a random number of terms x·ν.
	spread := func(x, xSquared float64) float64 {
		xVariance := xSquared - x*x
		if xVariance < negligible*xSquared {
			xVariance = 0
		}
		return (b.degreeVariance*x*x+degree*xVariance)*rate.Mean*rate.Mean + degree*xSquared*rate.Variance
	}
	return Measures{degree * mu * rate.Mean, degree * sigma * rate.Mean, spread(mu, muSquared), spread(sigma, sigmaSquared)}
}
