package rows

import (
	"context"
	"math"
	"sort"

	"gonum.org/v1/gonum/mathext"

	"github.com/spikefit/spikefit/hw/image"
	"github.com/spikefit/spikefit/hw/internal/packed"
	"github.com/spikefit/spikefit/internal/ints"
	"github.com/spikefit/spikefit/network"
)

func (r *mapper) Estimate(context.Context) error {
	r.stores = make([]packed.Bits, len(r.Img.Cores))
	expected, counts := r.Expect(r.longest)
	t := tally{Tally: expected}
	between := map[[2]int][]int{}
	for i, p := range r.Net.Projections {
		if counts[i] > 0 {
			between[[2]int{p.From, p.To}] = append(between[[2]int{p.From, p.To}], i)
		}
	}
	span := r.longest // of one stage
	if bits := r.Chip.Synapses.DelayBits; bits > 0 {
		span = 1 << bits
	}
	for stage := range ints.CeilDiv(min(t.Delay, r.longest), span) {
		share := func(projection int) float64 {
			if (stage+1)*span >= min(t.Delay, r.longest) {
				return r.LongerThan(projection, stage*span)
			}
			return r.LongerThan(projection, stage*span) - r.LongerThan(projection, (stage+1)*span)
		}
		t.row = max(t.row, r.expectStage(stage, between, counts, share))
	}
	return r.merge([]tally{t})
}

// expectStage makes the blocks of one delay stage, which takes the given share
// of each projection. It returns their longest row.
func (r *mapper) expectStage(stage int, between map[[2]int][]int, counts []float64, share func(projection int) float64) (longest int) {
	pops := r.Img.Populations
	for from, source := range pops {
		var outdegree float64
		for to, target := range pops {
			var load pairLoad
			for _, i := range between[[2]int{from, to}] {
				mean := counts[i] * share(i) / float64(source.Size) / float64(target.Size)
				load.mean += mean
				load.variance += mean * (1 - mean*float64(ints.OneIf(r.Net.Projections[i].Rule == network.Bernoulli)))
			}
			if load.mean > 0 {
				outdegree += load.mean * float64(target.Size)
				longest = max(longest, r.expectBlocks(stage*len(pops)+from, source.Size, target, load))
			}
		}
		for i, chance := 0, -math.Expm1(-outdegree); stage > 0 && i < source.Size; i++ {
			r.Resent[source.First+i] |= uint64(ints.OneIf(evenlySpread(i) < chance)) << (stage - 1)
		}
	}
	return longest
}

// expectBlocks makes a group's block in each core of a population, and returns
// their longest row.
func (r *mapper) expectBlocks(group, rows int, target image.Population, load pairLoad) (longest int) {
	var owed float64 // expected synapses that no block has taken yet
	for core := int(r.CoreOf[target.First]); core <= int(r.CoreOf[target.First+target.Size-1]); core++ {
		neurons := r.Img.Cores[core].Neurons
		owed += load.mean * float64(neurons) * float64(rows)
		widest := load.longestRow(neurons, rows, evenlySpread(core))
		if widest == 0 {
			continue
		}
		b := &block{rows: rows, widest: widest, total: min(max(int(math.Round(owed)), widest), widest*rows)}
		r.blocks[core*r.groups+group].Store(b)
		owed, longest = owed-float64(b.total), max(longest, widest)
	}
	return longest
}

// evenlySpread returns the i-th of a sequence that fills (0, 1) evenly from 1/2
// on. Taken as quantiles, it makes sums over cores meet their expectation.
func evenlySpread(i int) float64 {
	x := 0.5 + float64(float64(i)*(math.Phi-1))
	return x - math.Floor(x)
}

// A pairLoad describes the number of synapses from one source to one target.
type pairLoad struct {
	mean, variance float64

	// below[k] is the chance that no row exceeds k, in a core of so many neurons.
	below   map[int]float64
	neurons int
}

// longestRow returns a quantile of the longest of a block's rows.
func (l *pairLoad) longestRow(neurons, rows int, quantile float64) int {
	if l.neurons != neurons {
		l.below, l.neurons = map[int]float64{}, neurons
	}
	mean := l.mean * float64(neurons)
	return sort.Search(int(mean+12*math.Sqrt(mean))+32, func(k int) bool {
		if _, known := l.below[k]; !known {
			l.below[k] = math.Exp(float64(rows) * math.Log1p(-l.exceeds(mean, float64(k))))
		}
		return l.below[k] >= quantile
	})
}

// exceeds returns the chance that a row of the given mean length has more than k
// synapses. Lengths are Poisson, or binomial where no pair is drawn twice.
func (l *pairLoad) exceeds(mean, k float64) float64 {
	p := 1 - l.variance/l.mean
	if p < 1e-4 {
		return mathext.GammaIncReg(k+1, mean)
	}
	if trials := math.Round(mean / p); k < trials {
		return mathext.RegIncBeta(k+1, trials-k, min(mean/trials, 1))
	}
	return 0
}
