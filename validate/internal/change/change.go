// Package change estimates by how much a population's activity differs between
// two runs, and how much of that could be chance. docs/validation.md has the
// method and its measured coverage.
package change

import (
	"math"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/spikefit/spikefit/validate/internal/spikestat"
)

// The measures of a population.
const (
	Rate   = iota // the mean of the neurons' spike counts
	Spread        // their standard deviation
	CV            // the mean over the neurons that have one
	Measures
)

const (
	// FewSpikes is the number of a population's spikes below which their count is
	// far from normal, and their spread and CV say nothing.
	FewSpikes = 20
	// unseen is the deviation, in spikes, that a difference of counts has at least.
	// If no spike differs, about three might have.
	unseen = 1.5
	// collapse is the ratio below which an interval is even in its square root, and
	// not in its logarithm. What is left of a dying activity is uncertain by many
	// times itself, and yet surely little.
	collapse = 0.5
)

// An Estimate is the ratio of a candidate's measure to the golden model's.
type Estimate struct {
	Golden, Candidate float64 // NaN if the run has no such measure

	variance float64    // of the ratio's logarithm; NaN if it is not known
	freedom  float64    // degrees, of that variance
	counts   [2]float64 // of a Rate: the golden and the candidate's spikes
	runs     float64    // over which the golden ones are summed
	unpaired bool       // the variance is that of golden seeds, and knows nothing of the candidate
}

// Ratio returns the candidate's measure over the golden one.
func (e Estimate) Ratio() float64 { return e.Candidate / e.Golden }

// Interval returns bounds that miss the true ratio with the chance alpha. They
// are NaN if nothing can be said.
func (e Estimate) Interval(alpha float64) (low, high float64) {
	low, high = math.NaN(), math.NaN()
	if e.Golden > 0 && e.variance >= 0 {
		reach := math.Sqrt(e.variance) * distuv.StudentsT{Sigma: 1, Nu: e.freedom}.Quantile(1-alpha/2)
		switch ratio := e.Ratio(); {
		case ratio >= collapse:
			low, high = ratio/math.Exp(reach), ratio*math.Exp(reach)
		case e.unpaired: // the noise between seeds does not shrink with the candidate
			low, high = max(ratio-reach, 0), ratio+reach
		case ratio > 0:
			down, up := max(1-reach/2, 0), 1+reach/2
			low, high = ratio*down*down, ratio*up*up
		}
	}
	golden, candidate := e.counts[0], e.counts[1]
	if golden+candidate == 0 || min(golden, candidate) >= FewSpikes {
		return low, high
	}
	least, most := poissonRatio(candidate, golden, alpha)
	if least, most = least*e.runs, most*e.runs; math.IsNaN(low) {
		return least, most
	}
	return min(low, least), max(high, most) // the first knows of bursts, the second of small numbers
}

// poissonRatio returns the exact interval for the ratio of the means of two
// Poisson counts, from Clopper and Pearson's for the share of one in their sum.
func poissonRatio(above, below, alpha float64) (low, high float64) {
	odds := func(a, b, p float64) float64 {
		share := distuv.Beta{Alpha: a, Beta: b}.Quantile(p)
		return share / (1 - share)
	}
	low, high = 0, math.Inf(1)
	if above > 0 {
		low = odds(above, below+1, alpha/2)
	}
	if below > 0 {
		high = odds(above+1, below, 1-alpha/2)
	}
	return low, high
}

// counted completes the estimate of a Rate with the spikes behind it.
func (e Estimate) counted(golden, candidate float64, runs int) Estimate {
	e.counts, e.runs = [2]float64{golden, candidate}, float64(runs)
	if golden /= e.runs; e.unpaired && e.Ratio() < collapse {
		candidate = golden // of which the interval is then a share
	}
	e.variance += unseen * unseen / max(golden*candidate, 1)
	return e
}

// A statistic is one measure of one run, taken apart by neuron. Parts and
// swings are shares of the value, and so differences of its logarithm.
type statistic struct {
	value  float64
	swings []spikestat.Swing
	// of returns how far a neuron pulls the value from where it would be without
	// it, and the factor that turns its swing into the value's.
	of func(neuron int) (part, factor float64)
}

// Spikes returns the number of spikes in a course.
func Spikes(c spikestat.Course) (spikes float64) {
	for _, n := range c.Counts {
		spikes += float64(n)
	}
	return spikes
}

func statisticOf(c spikestat.Course, measure int) statistic {
	neurons, spikes := float64(len(c.Counts)), Spikes(c)
	off := func(i int) float64 { return float64(c.Counts[i]) - spikes/neurons }
	switch measure {
	case Rate:
		return statistic{spikes / neurons, c.CountSwings, func(i int) (float64, float64) { return off(i) / spikes, 1 / spikes }}
	case Spread:
		var squares float64
		for i := range c.Counts {
			squares += off(i) * off(i)
		}
		return statistic{math.Sqrt(squares / neurons), c.CountSwings, func(i int) (float64, float64) {
			return (off(i)*off(i)/squares - 1/neurons) / 2, off(i) / squares
		}}
	}
	var sum, have float64
	for _, cv := range c.CVs {
		if cv >= 0 {
			sum, have = sum+cv, have+1
		}
	}
	return statistic{sum / have, c.CVSwings, func(i int) (float64, float64) {
		if c.CVs[i] < 0 {
			return 0, 0
		}
		return c.CVs[i]/sum - 1/have, 1 / sum
	}}
}
