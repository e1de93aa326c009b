// Package inflow works out from a network's description how much input its neurons
// take, so that binary points can be placed.
//
// Unlike other code that affects spikes, it uses math and gonum. Only a power of two
// comes of that, which could differ between CPUs only if a bound lay within
// rounding error of one.
package inflow

import (
	"math"
	"slices"
	"sort"

	"gonum.org/v1/gonum/mathext"
	"gonum.org/v1/gonum/stat"

	"github.com/spikefit/spikefit/hw/internal/weights"
	"github.com/spikefit/spikefit/hw/spec"
	"github.com/spikefit/spikefit/network"
)

// An inflow is what the description says of one kind of input to a neuron:
// the synapses of one sign in a projection, or the Poisson drive. Binary points
// are placed by it.
type inflow struct {
	from           int     // the source population, or -1 for the drive
	fanIn, mostIn  float64 // synapses onto a neuron: the mean, and the likely maximum
	mean, variance float64 // of the weights' magnitudes
	largest        float64 // the likely maximum of those
	delaysSpread   bool
}

// inflows returns the inputs of a population, by sign.
func inflows(net *network.Network, pop int) (in [2][]inflow) {
	if drive := net.Populations[pop].Poisson; drive.Rate > 0 && drive.Weight != 0 {
		w := math.Abs(drive.Weight)
		in[weights.SignOf(drive.Weight)] = []inflow{{from: -1, fanIn: 1, mostIn: 1, mean: w, largest: w}}
	}
	for i := range net.Projections {
		p := &net.Projections[i]
		for sign := range in {
			if p.To != pop {
				break
			}
			describe := drawnInflow
			if p.Rule == network.Listed {
				describe = listedInflow
			}
			if flow := describe(net, p, sign); flow.fanIn > 0 {
				in[sign] = append(in[sign], flow)
			}
		}
	}
	return in
}

func listedInflow(net *network.Network, p *network.Projection, sign int) inflow {
	magnitudes := weights.ListedMagnitudes(p, sign)
	if len(magnitudes) == 0 {
		return inflow{}
	}
	fanIn := make([]int32, net.Populations[p.To].Size)
	flow := inflow{from: p.From, fanIn: float64(len(magnitudes)) / float64(len(fanIn)), largest: slices.Max(magnitudes)}
	for _, synapse := range p.List {
		if weights.SignOf(synapse.Weight) == sign {
			fanIn[synapse.Target]++
			flow.delaysSpread = flow.delaysSpread || synapse.Delay != p.List[0].Delay
		}
	}
	flow.mostIn = float64(slices.Max(fanIn))
	flow.mean, flow.variance = stat.PopMeanVariance(magnitudes, nil)
	return flow
}

// The chances with which a likely maximum may be exceeded are sPyNNaker's, so
// that the load scale agrees with it.
const (
	chanceOfMore      = 1e-2
	chanceOfMorePairs = 1e-4
	chanceOfBurst     = 1e-3
)

func drawnInflow(net *network.Network, p *network.Projection, sign int) inflow {
	mean, std := weights.Moments(p.Weight)
	if weights.SignOf(mean) != sign {
		return inflow{}
	}
	_, delayStd := weights.Moments(p.Delay)
	sources, targets := float64(net.Populations[p.From].Size), float64(net.Populations[p.To].Size)
	flow := inflow{from: p.From, mean: math.Abs(mean), variance: std * std, delaysSpread: delayStd > 0}
	draws := float64(p.Count)
	switch p.Rule {
	case network.FixedIndegree:
		flow.fanIn, flow.mostIn, draws = draws, draws, draws*targets
	case network.FixedTotal:
		flow.fanIn, flow.mostIn = draws/targets, likelyMost(draws, 1/targets, chanceOfMore/draws)
	default:
		pairs := sources * targets
		flow.fanIn, flow.mostIn = sources*p.Probability, likelyMost(sources, p.Probability, chanceOfMorePairs/pairs)
		draws = pairs * p.Probability
	}
	flow.largest = weights.LikelyLargest(p.Weight, chanceOfMore/max(draws, 1))
	return flow
}

// likelyMost returns the number of successes in n trials that is exceeded with
// at most a given chance.
func likelyMost(n, p, chance float64) float64 {
	if p <= 0 || p >= 1 {
		return n * p
	}
	return float64(sort.Search(int(n), func(k int) bool {
		return mathext.RegIncBeta(float64(k+1), n-float64(k), p) <= chance
	}))
}

// likelyBurst returns the count that a Poisson draw seldom exceeds.
func likelyBurst(lambda float64) float64 {
	return float64(sort.Search(math.MaxInt32, func(k int) bool {
		return mathext.GammaIncReg(float64(k+1), lambda) <= chanceOfBurst
	}))
}

// LoadShift returns the least shift for which 2^shift exceeds the input of a sign,
// in a unit, that one ring slot should be ready for. That is the mean
// input of a step and ring.sigma deviations, when delays spread arrivals out,
// and otherwise all inputs at once.
func LoadShift(net *network.Network, ring spec.Ring, pop, sign int, unit float64) int {
	var n, sum, squares, rate, worst, largest float64
	spread, seconds := false, net.Step/1000
	for _, f := range inflows(net, pop)[sign] {
		hz, burst := ring.Rate, max(1, ring.Rate*seconds)
		if f.from < 0 {
			hz = net.Populations[pop].Poisson.Rate
			burst = likelyBurst(hz*seconds) + 1
		}
		n += f.mostIn
		sum += f.mostIn * f.mean
		squares += f.mostIn * (f.variance + f.mean*f.mean)
		rate += f.mostIn * hz
		worst += f.mostIn * f.largest * burst
		largest, spread = max(largest, f.largest), spread || f.delaysSpread && f.mostIn > 1
	}
	if spread && n > 0 {
		spikes := rate * seconds
		worst = min(worst, spikes*sum/n+ring.Sigma*math.Sqrt(spikes*squares/n))
	}
	_, shift := math.Frexp(max(worst, largest) / unit)
	return max(shift, 0)
}

// WeightShift returns the least shift for which 2^shift exceeds every likely
// weight of a sign onto a population, in a unit.
func WeightShift(net *network.Network, pop, sign int, unit float64) int {
	var largest float64
	for _, f := range inflows(net, pop)[sign] {
		largest = max(largest, f.largest)
	}
	if largest == 0 {
		return 0
	}
	_, shift := math.Frexp(largest / unit)
	return shift
}
