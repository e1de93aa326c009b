package network

import (
	"math"
	"sync"

	"github.com/spikefit/spikefit/internal/bigmem"
	"github.com/spikefit/spikefit/internal/exact"
	"github.com/spikefit/spikefit/internal/rng"
)

// candidates returns how many targets a random rule can choose from for one source.
func (n *Network) candidates(p *Projection) uint32 {
	if p.From == p.To {
		return uint32(n.Populations[p.To].Size - 1)
	}
	return uint32(n.Populations[p.To].Size)
}

// avoid maps a choice among the candidates to a neuron, stepping over self
// where the projection is recurrent.
func (p *Projection) avoid(self, choice uint32) uint32 {
	if p.From != p.To {
		return choice
	}
	return choice + uint32((uint64(self)-1-uint64(choice))>>63) // adds one where choice >= self
}

// expected returns the mean number of synapses of a projection.
func (n *Network) expected(p *Projection) float64 {
	switch p.Rule {
	case FixedIndegree:
		return float64(float64(p.Count) * float64(n.Populations[p.To].Size))
	case FixedTotal:
		return float64(p.Count)
	case Bernoulli:
		return float64(p.Probability * float64(n.Populations[p.From].Size) * float64(n.candidates(p)))
	default:
		return float64(len(p.List))
	}
}

func (in *Instance) countSynapses() int64 {
	var sum int64
	var targets []uint32
	for i := range in.net.Projections {
		p := &in.net.Projections[i]
		if p.Rule != Bernoulli {
			sum += int64(in.net.expected(p))
			continue
		}
		for source := range uint32(in.net.Populations[p.From].Size) {
			targets = in.bernoulliTargets(targets[:0], i, source)
			sum += int64(len(targets))
		}
	}
	return sum
}

// bernoulliTargets appends the targets of a source, ascending. The gaps between
// them are geometric, so the pairs that get no synapse cost nothing.
func (in *Instance) bernoulliTargets(dst []uint32, projection int, source uint32) []uint32 {
	p := &in.net.Projections[projection]
	if p.Probability == 0 {
		return dst
	}
	stream := in.stream(rng.Targets, projection, source)
	scale, end := -1/exact.Log1p(-p.Probability), float64(in.net.candidates(p))
	for at := 0.0; ; at++ {
		if at += math.Floor(stream.Exponential() * scale); !(at < end) {
			return dst
		}
		dst = append(dst, p.avoid(source, uint32(at)))
	}
}

// outdegrees shares the synapses of a FixedTotal projection among its sources,
// multinomially. Independent Poisson counts are multinomial given their sum, so
// it draws counts that fall just short, and deals out the rest one by one.
func (in *Instance) outdegrees(projection int) []int {
	p := &in.net.Projections[projection]
	counts := make([]int, in.net.Populations[p.From].Size)
	stream := in.stream(rng.Sources, projection, 0)
	for rest := p.Count; ; {
		short := float64(rest) - float64(4*math.Sqrt(float64(rest)))
		if short < float64(len(counts)) {
			for range rest {
				counts[stream.Below(uint32(len(counts)))]++
			}
			return counts
		}
		table := rng.PoissonTable(min(short/float64(len(counts)), rng.MaxPoissonMean))
		key, more, sum := stream.Uint64(), make([]int, len(counts)), int64(0)
		for i := range more {
			more[i] = rng.PoissonCount(table, key, uint32(i), 0)
			sum += int64(more[i])
		}
		if sum <= rest {
			rest -= sum
			for i, n := range more {
				counts[i] += n
			}
		}
	}
}

// A transposed projection is one that is defined in another order than by source.
type transposed struct {
	start []int    // for each source, and one more, where its items begin
	items []uint32 // targets, or indices into the list
}

func (t *transposed) of(source uint32) []uint32 { return t.items[t.start[source]:t.start[source+1]] }

// transpose sorts the items 0 to n-1 by source. sourcesOf appends the sources
// that an item has. The result is the same for any number of threads.
func transpose(arena *bigmem.Arena, sources, n, threads int, sourcesOf func(dst []uint32, item uint32) []uint32) (transposed, error) {
	next := make([][]int, threads) // for each thread and source: a count, then a position
	for w := range next {
		next[w] = make([]int, sources)
	}
	pass := func(do func(next []int, item uint32, sources []uint32)) {
		inParallel(threads, func(w int) {
			var drawn []uint32
			for item := n * w / threads; item < n*(w+1)/threads; item++ {
				drawn = sourcesOf(drawn[:0], uint32(item))
				do(next[w], uint32(item), drawn)
			}
		})
	}
	pass(func(next []int, _ uint32, sources []uint32) {
		for _, s := range sources {
			next[s]++
		}
	})
	start, at := make([]int, sources+1), 0
	for s := range sources {
		for _, next := range next {
			next[s], at = at, at+next[s]
		}
		start[s+1] = at
	}
	items, err := bigmem.Make[uint32](arena, at)
	if err != nil {
		return transposed{}, err
	}
	pass(func(next []int, item uint32, sources []uint32) {
		for _, s := range sources {
			items[next[s]] = item
			next[s]++
		}
	})
	return transposed{start, items}, nil
}

// indegreeSources appends the sources of one target of a FixedIndegree projection.
func (in *Instance) indegreeSources(dst []uint32, projection int, target uint32) []uint32 {
	p := &in.net.Projections[projection]
	choices := uint32(in.net.Populations[p.From].Size)
	if p.From == p.To {
		choices--
	}
	stream := in.stream(rng.Sources, projection, target)
	for range p.Count {
		dst = append(dst, p.avoid(target, stream.Below(choices)))
	}
	return dst
}

// inParallel runs work for each thread's number, the first on the caller's goroutine.
func inParallel(threads int, work func(worker int)) {
	var group sync.WaitGroup
	for w := 1; w < threads; w++ {
		group.Go(func() { work(w) })
	}
	work(0)
	group.Wait()
}
