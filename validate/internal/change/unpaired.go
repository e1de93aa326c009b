package change

import (
	"math"

	"gonum.org/v1/gonum/stat"

	"github.com/spikefit/spikefit/validate/internal/spikestat"
)

// Unpaired compares a run of any instance of a network with the mean of several
// golden seeds. Its interval is Student's for one more seed, so one seed gives none.
func Unpaired(seeds []spikestat.Course, candidate spikestat.Course, measure int) Estimate {
	var values []float64
	var spikes float64
	for _, seed := range seeds {
		values, spikes = append(values, statisticOf(seed, measure).value), spikes+Spikes(seed)
	}
	k := float64(len(seeds))
	e := Estimate{Golden: spikestat.Mean(values), Candidate: statisticOf(candidate, measure).value, variance: math.NaN(), freedom: k - 1, unpaired: true}
	if len(seeds) > 1 {
		e.variance = stat.Variance(values, nil) / (e.Golden * e.Golden) * (1 + 1/k)
	}
	if measure == Rate {
		return e.counted(spikes, Spikes(candidate), len(seeds))
	}
	return e
}
