package mapping

import (
	"math"
	"sort"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/spikefit/spikefit/hw/image"
	"github.com/spikefit/spikefit/hw/internal/weights"
	"github.com/spikefit/spikefit/internal/ints"
	"github.com/spikefit/spikefit/network"
)

// A Tally is what one worker of a survey has counted.
type Tally struct {
	Classes []weights.Class
	Losses  []image.Loss
	Delay   int // the longest
}

// NewTally returns a Tally of nothing.
func (j *Job) NewTally() Tally {
	return Tally{Classes: make([]weights.Class, len(j.Weights.Classes)), Losses: make([]image.Loss, len(j.Losses))}
}

// AddTally adds the classes and losses of a Tally to the job's.
func (j *Job) AddTally(t *Tally) {
	for i, class := range t.Classes {
		j.Weights.Classes[i].Add(class.Count, class.Largest)
	}
	j.addLosses(t.Losses)
}

// Expect returns the expected classes, clipped delays and longest delay,
// and the synapses of each projection. The chip can do delays up to longest.
func (j *Job) Expect(longest int) (Tally, []float64) {
	t := j.NewTally()
	counts := make([]float64, len(j.Net.Projections))
	for i, p := range j.Net.Projections {
		n := ExpectedSynapses(j.Net, i)
		if n == 0 {
			continue
		}
		counts[i] = float64(n)
		largest := weights.LikelyLargest(p.Weight, 0.5/counts[i])
		if mean, std := weights.Moments(p.Weight); mean == 0 && std > 0 {
			t.Classes[2*i+weights.Excitatory].Add(n-n/2, largest)
			t.Classes[2*i+weights.Inhibitory].Add(n/2, largest)
		} else {
			t.Classes[2*i+weights.SignOf(mean)].Add(n, largest)
		}
		t.Losses[i].ClippedDelays = int64(math.Round(counts[i] * j.LongerThan(i, longest)))
	}
	// The median of the longest delay is where ln 2 longer ones are expected.
	t.Delay = 1 + sort.Search(MaxDelay-1, func(d int) bool {
		var longer float64
		for i, n := range counts {
			longer += n * j.LongerThan(i, d+1)
		}
		return longer <= math.Ln2
	})
	return t, counts
}

// LongerThan returns the share of a projection's delays that exceed so many steps.
func (j *Job) LongerThan(projection, steps int) float64 {
	d, ms := j.Net.Projections[projection].Delay, (float64(steps)+0.5)*j.Net.Step
	mean, std := weights.Moments(d)
	switch {
	case steps < 1:
		return 1
	case std == 0:
		return float64(ints.OneIf(j.Net.Steps(mean) > int64(steps)))
	case d.Shape == network.Uniform:
		return distuv.Uniform{Min: d.Min, Max: d.Max}.Survival(ms)
	case d.Shape == network.Lognormal:
		variance := math.Log1p(std * std / (mean * mean))
		return distuv.UnitNormal.CDF((math.Log(mean/ms) - variance/2) / math.Sqrt(variance))
	}
	return distuv.UnitNormal.CDF((mean - ms) / std)
}

// ExpectedSynapses returns the mean number of synapses of one projection.
func ExpectedSynapses(net *network.Network, projection int) int64 {
	alone := network.Network{Populations: net.Populations, Projections: net.Projections[projection : projection+1]}
	return alone.ExpectedSynapses()
}
