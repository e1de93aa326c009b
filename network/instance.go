package network

import (
	"math"
	"slices"
	"sync"

	"github.com/spikefit/spikefit/internal/rng"
)

// An Instance is a network with a seed, which fixes every synapse, initial
// voltage and external spike. It stores no synapses, but draws the same ones
// whenever it is asked. It is safe for concurrent use.
//
// Neurons have global ids, which run through all populations in order, spike
// sources included.
type Instance struct {
	net      *Network
	seed     uint64
	first    []uint32
	synapses func() int64
}

// Instance validates n and returns the instance that a seed fixes. This is cheap.
// The network must not change while the instance is in use.
func (n *Network) Instance(seed uint64) (*Instance, error) {
	if err := n.Validate(); err != nil {
		return nil, err
	}
	in := &Instance{net: n, seed: seed, first: make([]uint32, len(n.Populations)+1)}
	for i, p := range n.Populations {
		in.first[i+1] = in.first[i] + uint32(p.Size)
	}
	in.synapses = sync.OnceValue(in.countSynapses)
	return in, nil
}

// Steps converts a time or a delay to the nearest whole number of steps.
func (n *Network) Steps(ms float64) int64 { return int64(min(nearestStep(ms, 1/n.Step), 1<<62)) }

// nearestStep multiplies, as NEST does: dividing is one step short for 0.15 ms at 0.1 ms.
func nearestStep(ms, stepsPerMs float64) float64 { return math.Floor(float64(ms*stepsPerMs) + 0.5) }

// RefractorySteps converts a refractory time to steps as NEST does: it is
// rounded to a microsecond, and then up to whole steps.
func (n *Network) RefractorySteps(ms float64) int64 {
	const slack = 1e-9 // a step such as 0.1 ms is not exact in binary
	return int64(min(math.Ceil(math.Round(ms*1000)/(n.Step*1000)-slack), 1<<62))
}

// PoissonMean returns the mean number of spikes that p gives a neuron in one step.
func (n *Network) PoissonMean(p Poisson) float64 { return p.Rate * n.Step / 1000 }

// ExpectedSynapses returns the number of synapses, averaged over seeds. It is
// exact unless a projection has the [Bernoulli] rule.
func (n *Network) ExpectedSynapses() int64 {
	var sum float64
	for i := range n.Projections {
		sum += n.expected(&n.Projections[i])
	}
	return int64(min(math.Round(sum), 1<<62))
}

// Random reports whether anything in an instance of n depends on the seed.
func (n *Network) Random() bool {
	return slices.ContainsFunc(n.Populations, func(p Population) bool {
		return p.PoissonSource && p.Rate > 0 || !p.Source && (p.Poisson.Rate > 0 && p.Poisson.Weight != 0 || p.drawsVoltages())
	}) || slices.ContainsFunc(n.Projections, func(p Projection) bool {
		allToAll := p.Rule == Bernoulli && p.Probability == 1
		return p.Rule != Listed && n.expected(&p) > 0 && (!allToAll || p.Weight.spreads() || p.Delay.spreads())
	})
}

// Network returns the description that in was made from.
func (in *Instance) Network() *Network { return in.net }

// Seed returns the seed that in was made with.
func (in *Instance) Seed() uint64 { return in.seed }

// First returns the global id of a population's first neuron. Given the number
// of populations, it returns the number of ids.
func (in *Instance) First(pop int) uint32 { return in.first[pop] }

// Neurons returns the number of neurons, without the spike sources.
func (in *Instance) Neurons() int {
	var sum int
	for _, p := range in.net.Populations {
		if !p.Source {
			sum += p.Size
		}
	}
	return sum
}

// Synapses returns the exact number of synapses. The first call has to draw
// those of the [Bernoulli] rule.
func (in *Instance) Synapses() int64 { return in.synapses() }

// PoissonKey returns the key of a population's Poisson input. At step k, neuron
// i of the population takes word i&1 of Threefry2x32-13, keyed by the low and
// the high half of this key, for the counter (i>>1, k), and turns it into a
// count by inverting the distribution function.
func (in *Instance) PoissonKey(pop int) uint64 { return rng.Key(in.seed, rng.Poisson, uint64(pop)) }

// stream returns the random numbers for one neuron of a population or projection.
func (in *Instance) stream(purpose rng.Purpose, group int, neuron uint32) rng.Stream {
	return rng.New(rng.Key(in.seed, purpose, uint64(group), uint64(neuron)))
}
