package crossbar

import (
	"context"
	"math"
	"sort"

	"github.com/spikefit/spikefit/internal/ints"
	"github.com/spikefit/spikefit/internal/rng"
	"github.com/spikefit/spikefit/network"
)

// Estimate maps only the first and the last core of each population, from counts of
// synapses that it draws by the rules. The cores between them are taken to be
// like the first.
func (x *mapper) Estimate(ctx context.Context) error {
	t, _ := x.Expect(x.longest)
	drawn, counts := make([]int64, len(x.Weights.Classes)), make([]int32, coreNeurons(x.Chip))
	random, laws := rng.New(0), map[[2]int]binomial{}
	outgoing := make([][]int, len(x.Net.Populations))
	for i, class := range t.Classes {
		if from := x.Net.Projections[i/2].From; class.Count > 0 {
			outgoing[from] = append(outgoing[from], i)
		}
	}
	for n := 0; n < len(x.buses) && ctx.Err() == nil; n++ {
		b := &x.buses[n]
		for first := range min(x.address.bundles, b.size) {
			bundle, _ := x.address.locate(b.first + first)
			sources := ints.CeilDiv(b.size-first, x.address.bundles)
			for _, class := range outgoing[b.pop] {
				law := [2]int{class, sources}
				if laws[law] == nil {
					laws[law] = x.lawOf(class/2, t.Classes[class].Count, sources)
				}
				for _, core := range x.modelCores(x.Net.Projections[class/2].To) {
					own := counts[:x.Img.Cores[core].Neurons]
					drawn[class] += laws[law].fill(own, &random) * x.standsFor(core)
					x.addStrand(batch{bus: b, bundle: int32(bundle), class: int32(class)}, core, own)
				}
			}
		}
		b.offers = x.bestOffers(b)
	}
	x.AddTally(&t)
	if x.spec.lossy() {
		x.grantRows()
		placed := x.placed()
		for i, n := range drawn {
			placed[i] = x.Weights.Classes[i].Count - int64(math.Round(float64(x.Weights.Classes[i].Count)*float64(n-placed[i])/float64(max(n, 1))))
		}
		x.countLost(placed)
	}
	return x.settleRoutes(t.Delay)
}

// modelCores returns the first and, if it is another, the last core of a population.
func (x *mapper) modelCores(pop int) []int32 {
	p := &x.Img.Populations[pop]
	first, last := x.CoreOf[p.First], x.CoreOf[p.First+p.Size-1]
	return []int32{first, last}[:1+ints.OneIf(last > first)]
}

// modelOf returns the core whose mapping a core shares: itself, unless this is an estimate.
func (x *mapper) modelOf(core int) int {
	if models := x.modelCores(x.Img.Cores[core].Population); x.Estimating && core != int(models[len(models)-1]) {
		return int(models[0])
	}
	return core
}

// standsFor returns the number of cores whose model a core is.
func (x *mapper) standsFor(core int32) int64 {
	if !x.Estimating || x.Img.Cores[core].First > 0 {
		return 1
	}
	return int64(max(1, ints.CeilDiv(x.Img.Populations[x.Img.Cores[core].Population].Size, coreNeurons(x.Chip))-1))
}

// lawOf returns the law of the synapses that a neuron gets from so many sources,
// in a class of the given size.
func (x *mapper) lawOf(projection int, size int64, sources int) binomial {
	p := &x.Net.Projections[projection]
	mean := float64(size) / float64(x.Net.Populations[p.From].Size) / float64(x.Net.Populations[p.To].Size) * float64(sources)
	trials := float64(p.Count)
	if p.Rule == network.Bernoulli {
		trials = float64(sources)
	}
	return newBinomial(trials, mean/trials)
}

// A binomial holds, for each k, the chance of at most k successes.
type binomial []float64

func newBinomial(trials, chance float64) binomial {
	b := make(binomial, int(min(trials, trials*chance+12*math.Sqrt(trials*chance)+32)))
	logMass, sum := trials*math.Log1p(-chance), 0.0
	for k := 0; k < len(b) && chance < 1; k++ {
		sum += math.Exp(logMass)
		b[k] = sum
		logMass += math.Log((trials - float64(k)) / float64(k+1) * chance / (1 - chance))
	}
	return b
}

// fill draws counts, and returns their sum.
func (b binomial) fill(counts []int32, random *rng.Stream) (sum int64) {
	for i := range counts {
		u := random.Float64()
		if counts[i] = 0; u >= b[0] {
			counts[i] = int32(sort.Search(len(b), func(k int) bool { return b[k] > u }))
		}
		sum += int64(counts[i])
	}
	return sum
}
