package hw

import (
	"context"
	"errors"
	"fmt"
	"math"
	"sort"

	"gonum.org/v1/gonum/mathext"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/spikefit/spikefit/network"
)

// Estimate is [Plan] from the connection rules alone. It draws no synapse, and
// gives each memory its expected size, so it suits networks that are too large
// to build. Where Plan would return a [*FitError] for a row, a core, a chip or a
// router that is too small, Estimate adds that to the Misfits and goes on.
func Estimate(ctx context.Context, net *network.Network, chip *Chip) (*Image, error) {
	for _, p := range net.Projections {
		if p.Rule == network.Listed {
			return nil, fmt.Errorf("%s lists its synapses, and an estimate needs connection rules", net.Name)
		}
	}
	inst, err := net.Instance(0)
	if err != nil {
		return nil, err
	}
	c, err := newCompiler(inst, chip, Options{Threads: 1})
	if err != nil {
		return nil, err
	}
	c.estimating = true
	synapses, err := c.newMapper(false)
	if err != nil {
		return nil, err
	}
	tooSmall := false
	tolerate := func(stage func() error) func() error {
		return func() error {
			err := stage()
			if misfit := (*FitError)(nil); errors.As(err, &misfit) {
				c.misfit(*misfit)
				tooSmall, err = true, nil
			}
			return err
		}
	}
	expect := func() error { return synapses.expect(ctx) }
	keys := func() error { c.sizeKeys(); return nil }
	route := func() error {
		if tooSmall { // routing is slow on a huge torus, and pointless now
			return nil
		}
		return c.route()
	}
	for _, stage := range []func() error{tolerate(expect), keys, c.scaleWeights, c.addNeurons, synapses.shape, c.addHelpers, tolerate(c.place), tolerate(route)} {
		if err := errors.Join(ctx.Err(), stage()); err != nil {
			return nil, err
		}
	}
	for i, class := range c.classes {
		if c.mayClip(i) && (class.table != nil || c.img.Datapath.Coding == Direct) {
			c.misfit(c.weightMisfit(i / 2))
		}
	}
	c.reportLosses()
	return c.img, nil
}

// expectClasses returns the expected classes, clipped delays and longest delay,
// and the synapses of each projection. The chip can do delays up to longest.
func (c *compiler) expectClasses(longest int) (tally, []float64) {
	t := tally{classes: make([]class, len(c.classes)), losses: make([]Loss, len(c.losses))}
	counts := make([]float64, len(c.net.Projections))
	for i, p := range c.net.Projections {
		n := expectedSynapses(c.net, i)
		if n == 0 {
			continue
		}
		counts[i] = float64(n)
		largest := likelyLargest(p.Weight, 0.5/counts[i])
		if mean, std := moments(p.Weight); mean == 0 && std > 0 {
			t.classes[2*i+excitatory].add(n-n/2, largest)
			t.classes[2*i+inhibitory].add(n/2, largest)
		} else {
			t.classes[2*i+signOf(mean)].add(n, largest)
		}
		t.losses[i].ClippedDelays = int64(math.Round(counts[i] * c.longerThan(i, longest)))
	}
	// The median of the longest delay is where ln 2 longer ones are expected.
	t.delay = 1 + sort.Search(maxDelay-1, func(d int) bool {
		var longer float64
		for i, n := range counts {
			longer += n * c.longerThan(i, d+1)
		}
		return longer <= math.Ln2
	})
	return t, counts
}

func (r *rowMapper) expect(context.Context) error {
	r.stores = make([]packed, len(r.img.Cores))
	t, counts := r.expectClasses(r.longest)
	between := map[[2]int][]int{}
	for i, p := range r.net.Projections {
		if counts[i] > 0 {
			between[[2]int{p.From, p.To}] = append(between[[2]int{p.From, p.To}], i)
		}
	}
	span := r.longest // of one stage
	if bits := r.chip.Synapses.DelayBits; bits > 0 {
		span = 1 << bits
	}
	for stage := range ceilDiv(min(t.delay, r.longest), span) {
		share := func(projection int) float64 {
			if (stage+1)*span >= min(t.delay, r.longest) {
				return r.longerThan(projection, stage*span)
			}
			return r.longerThan(projection, stage*span) - r.longerThan(projection, (stage+1)*span)
		}
		t.row = max(t.row, r.expectStage(stage, between, counts, share))
	}
	return r.merge([]tally{t})
}

// longerThan returns the share of a projection's delays that exceed so many steps.
func (c *compiler) longerThan(projection, steps int) float64 {
	d, ms := c.net.Projections[projection].Delay, (float64(steps)+0.5)*c.net.Step
	mean, std := moments(d)
	switch {
	case steps < 1:
		return 1
	case std == 0:
		return float64(count(c.net.Steps(mean) > int64(steps)))
	case d.Shape == network.Uniform:
		return distuv.Uniform{Min: d.Min, Max: d.Max}.Survival(ms)
	case d.Shape == network.Lognormal:
		variance := math.Log1p(std * std / (mean * mean))
		return distuv.UnitNormal.CDF((math.Log(mean/ms) - variance/2) / math.Sqrt(variance))
	}
	return distuv.UnitNormal.CDF((mean - ms) / std)
}

// expectStage makes the blocks of one delay stage, which takes the given share
// of each projection. It returns their longest row.
func (r *rowMapper) expectStage(stage int, between map[[2]int][]int, counts []float64, share func(projection int) float64) (longest int) {
	pops := r.img.Populations
	for from, source := range pops {
		var outdegree float64
		for to, target := range pops {
			var load pairLoad
			for _, i := range between[[2]int{from, to}] {
				mean := counts[i] * share(i) / float64(source.Size) / float64(target.Size)
				load.mean += mean
				load.variance += mean * (1 - mean*float64(count(r.net.Projections[i].Rule == network.Bernoulli)))
			}
			if load.mean > 0 {
				outdegree += load.mean * float64(target.Size)
				longest = max(longest, r.expectBlocks(stage*len(pops)+from, source.Size, target, load))
			}
		}
		for i, chance := 0, -math.Expm1(-outdegree); stage > 0 && i < source.Size; i++ {
			r.resent[source.First+i] |= uint64(count(evenlySpread(i) < chance)) << (stage - 1)
		}
	}
	return longest
}

// expectBlocks makes a group's block in each core of a population, and returns
// their longest row.
func (r *rowMapper) expectBlocks(group, rows int, target Population, load pairLoad) (longest int) {
	var owed float64 // expected synapses that no block has taken yet
	for core := int(r.coreOf[target.First]); core <= int(r.coreOf[target.First+target.Size-1]); core++ {
		neurons := r.img.Cores[core].Neurons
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
