package change

import (
	"math"

	"github.com/spikefit/spikefit/validate/internal/spikestat"
)

// manyNeurons is the fewest whose scatter is relied on.
const manyNeurons = 30

// The CV of two intervals does not swing at all. So with few intervals for each neuron
// only their scatter tells its error, and without that it takes many.
const (
	fewIntervals  = 4
	manyIntervals = 10
)

// understated bounds the factor by which swings can understate a variance. Those
// of counts are exact, and those of a CV only of first order, which is too little
// for a neuron with few intervals. Scatter beyond that is a real change of single
// neurons, which is no error, and which a longer run would not shrink.
var understated = [Measures]float64{Rate: 1, Spread: 1, CV: 3}

// Paired compares two runs with the same synapses and the same input. Its true
// ratio is that of this one network, over all the paths that its activity could
// have taken.
func Paired(golden, candidate spikestat.Course, measure int) Estimate {
	g, c := statisticOf(golden, measure), statisticOf(candidate, measure)
	s := scatterOf(g, c)
	e := Estimate{Golden: g.value, Candidate: c.value, variance: s.time, freedom: spikestat.Waves}
	have, each := intervalsOf(golden, candidate)
	switch {
	case measure == CV && have < manyNeurons && each < manyIntervals:
		e.variance = math.NaN()
	case measure == CV && each < fewIntervals:
		e.variance = max(s.neurons, s.time*min(s.neurons/max(s.cells, math.SmallestNonzeroFloat64), understated[CV]))
	case len(golden.Counts) < manyNeurons || s.cells == 0:
	case s.neurons < s.cells && s.cells < s.time:
		// The swings overstate each neuron's own error, but not the part that is shared.
		e.variance -= s.cells - s.neurons
	default:
		e.variance *= min(s.neurons/s.cells, understated[measure])
	}
	if measure == Rate {
		return e.counted(Spikes(golden), Spikes(candidate), 1)
	}
	return e
}

// intervalsOf returns how many neurons have a CV, and their mean number of
// intervals, each in the run that has less.
func intervalsOf(runs ...spikestat.Course) (neurons, each float64) {
	neurons, each = math.Inf(1), math.Inf(1)
	for _, c := range runs {
		var have, intervals float64
		for i, cv := range c.CVs {
			if cv >= 0 {
				have, intervals = have+1, intervals+float64(c.Counts[i]-1)
			}
		}
		neurons, each = min(neurons, have), min(each, intervals/max(have, 1))
	}
	return neurons, each
}

// A scatter holds three estimates of the variance of a difference.
type scatter struct {
	time    float64 // from the swings of the whole population: allows for neurons that act together
	neurons float64 // from the neurons' totals: allows for any dependence in time
	cells   float64 // from the swings of each neuron: allows for neither
}

func scatterOf(golden, candidate statistic) (s scatter) {
	var together [spikestat.Waves]float64
	for i := range golden.swings {
		gPart, gFactor := golden.of(i)
		cPart, cFactor := candidate.of(i)
		s.neurons += (cPart - gPart) * (cPart - gPart)
		for j := range together {
			swing := float64(cFactor*float64(candidate.swings[i][j])) - float64(gFactor*float64(golden.swings[i][j]))
			together[j] += swing
			s.cells += swing * swing / spikestat.Waves
		}
	}
	for _, swing := range together {
		s.time += swing * swing / spikestat.Waves
	}
	return s
}
