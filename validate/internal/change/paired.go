package change

import "github.com/spikefit/spikefit/validate/internal/spikestat"

// manyNeurons is the fewest whose scatter is relied on.
const manyNeurons = 30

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
	switch {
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
