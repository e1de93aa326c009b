package network

import (
	"context"
	"fmt"
	"math"
	"slices"
	"sync/atomic"

	"github.com/spikefit/spikefit/internal/bigmem"
	"github.com/spikefit/spikefit/internal/rng"
)

// A Synapse is one entry in the row of a source.
type Synapse struct {
	Weight     float64 // a draw that was clipped to zero keeps the sign bit of its mean
	Target     uint32  // global id
	Delay      uint16  // in steps, at least 1
	Projection uint16  // index into Network.Projections
}

// Rows draws every synapse. It calls visit once for each global id, with that
// source's synapses in the order of the projections; the row may be empty, and
// is the visitor's to change until it returns.
//
// The calls come from up to threads workers at once, numbered from 0; less than
// one thread means one. Each worker gets ascending sources, and a population is
// finished before the next begins. The rows are the same on every call and for
// any number of threads.
func (in *Instance) Rows(ctx context.Context, threads int, visit func(worker int, source uint32, row []Synapse)) error {
	return in.walk(ctx, threads, false, visit)
}

// Signs is [Instance.Rows] with math.Copysign(1, w) for each weight w, which is faster.
func (in *Instance) Signs(ctx context.Context, threads int, visit func(worker int, source uint32, row []Synapse)) error {
	return in.walk(ctx, threads, true, visit)
}

func (in *Instance) walk(ctx context.Context, threads int, signsOnly bool, visit func(int, uint32, []Synapse)) error {
	drawers := make([]drawer, max(1, threads))
	for w := range drawers {
		drawers[w] = drawer{in: in, signsOnly: signsOnly}
	}
	for pop := range in.net.Populations {
		if err := in.walkPopulation(ctx, pop, drawers, visit); err != nil {
			return err
		}
	}
	return nil
}

func (in *Instance) walkPopulation(ctx context.Context, pop int, drawers []drawer, visit func(int, uint32, []Synapse)) error {
	const batch = 32
	var arena bigmem.Arena
	defer arena.Close()
	plans, err := in.planPopulation(ctx, &arena, pop, len(drawers))
	if err != nil {
		return err
	}
	ctx, fail := context.WithCancelCause(ctx)
	defer fail(nil)
	size := int64(in.net.Populations[pop].Size)
	var taken atomic.Int64
	inParallel(min(len(drawers), int(size/batch)+1), func(w int) {
		d := drawers[w] // a copy, so that workers share no cache line
		for from := taken.Add(batch) - batch; from < size && ctx.Err() == nil; from = taken.Add(batch) - batch {
			for source := uint32(from); source < uint32(min(from+batch, size)); source++ {
				if err := d.draw(plans, source); err != nil {
					fail(err)
					return
				}
				visit(w, in.first[pop]+source, d.row)
			}
		}
		drawers[w] = d
	})
	return context.Cause(ctx)
}

// A plan is a projection made ready for drawing one source at a time.
type plan struct {
	*Projection
	index         int
	weight, delay sampler
	outdegrees    []int      // with FixedTotal
	sorted        transposed // with FixedIndegree and Listed
}

// planPopulation prepares the projections that leave a population.
func (in *Instance) planPopulation(ctx context.Context, arena *bigmem.Arena, pop, threads int) ([]plan, error) {
	var plans []plan
	var need float64
	from := &in.net.Populations[pop]
	for i := range in.net.Projections {
		p := &in.net.Projections[i]
		if synapses := in.net.expected(p); p.From == pop && synapses > 0 {
			plans = append(plans, plan{Projection: p, index: i, weight: newSampler(p.Weight), delay: newSampler(p.Delay)})
			need += 32*synapses/float64(from.Size)*float64(threads) + 16*float64(from.Size)
			if p.Rule == FixedIndegree {
				need += 4 * synapses
			}
		}
	}
	if need > 64<<20 { // asking the system costs more than drawing a small population
		if err := bigmem.Check(bigmem.Bytes(need), "drawing the synapses from "+from.Name); err != nil {
			return nil, err
		}
	}
	for i := range plans {
		if err := in.prepare(&plans[i], arena, threads); err != nil {
			return nil, err
		}
		if ctx.Err() != nil {
			return nil, context.Cause(ctx)
		}
	}
	return plans, nil
}

func (in *Instance) prepare(p *plan, arena *bigmem.Arena, threads int) (err error) {
	sources := in.net.Populations[p.From].Size
	switch p.Rule {
	case FixedTotal:
		p.outdegrees = in.outdegrees(p.index)
	case FixedIndegree:
		threads = min(threads, int(in.net.expected(p.Projection))/(8*sources)+1)
		p.sorted, err = transpose(arena, sources, in.net.Populations[p.To].Size, threads, func(dst []uint32, target uint32) []uint32 {
			return in.indegreeSources(dst, p.index, target)
		})
	case Listed:
		p.sorted, err = transpose(arena, sources, len(p.List), 1, func(dst []uint32, i uint32) []uint32 {
			return append(dst, p.List[i].Source)
		})
	}
	return err
}

// A drawer is one worker's means to draw rows.
type drawer struct {
	in              *Instance
	signsOnly       bool
	row             []Synapse
	targets         []uint32 // these three hold one projection's part of the row
	weights, delays []float64
}

// draw sets d.row to the row of a source, counted within its population.
func (d *drawer) draw(plans []plan, source uint32) error {
	d.row = d.row[:0]
	for i := range plans {
		p := &plans[i]
		if p.Rule == Listed {
			d.copyListed(p, source)
		} else {
			d.drawTargets(p, source)
			d.drawWeights(p, source)
			d.delays = resized(d.delays, len(d.targets))
			p.delay.fill(d.delays, d.in.stream(rng.Delays, p.index, source))
		}
		if err := d.appendSynapses(p); err != nil {
			return err
		}
	}
	return nil
}

func resized[T any](s []T, n int) []T { return slices.Grow(s[:0], n)[:n] }

func (d *drawer) copyListed(p *plan, source uint32) {
	d.targets, d.weights, d.delays = d.targets[:0], d.weights[:0], d.delays[:0]
	for _, i := range p.sorted.of(source) {
		c := p.List[i]
		d.targets, d.weights, d.delays = append(d.targets, c.Target), append(d.weights, c.Weight), append(d.delays, c.Delay)
	}
}

func (d *drawer) drawTargets(p *plan, source uint32) {
	switch p.Rule {
	case FixedIndegree:
		d.targets = append(d.targets[:0], p.sorted.of(source)...)
	case Bernoulli:
		d.targets = d.in.bernoulliTargets(d.targets[:0], p.index, source)
	case FixedTotal:
		targets := resized(d.targets, p.outdegrees[source])
		stream, choices := d.in.stream(rng.Targets, p.index, source), d.in.net.candidates(p.Projection)
		for i := range targets {
			targets[i] = p.avoid(source, stream.Below(choices))
		}
		d.targets = targets
	}
}

func (d *drawer) drawWeights(p *plan, source uint32) {
	weight := p.weight
	if d.signsOnly {
		weight.shape = Constant // every draw would have the sign of the mean
	}
	d.weights = resized(d.weights, len(d.targets))
	weight.fill(d.weights, d.in.stream(rng.Weights, p.index, source))
	for i, w := range d.weights {
		if w*weight.mean < 0 {
			d.weights[i] = math.Copysign(0, weight.mean)
		}
	}
}

func (d *drawer) appendSynapses(p *plan) error {
	if d.signsOnly {
		for i, w := range d.weights {
			d.weights[i] = math.Copysign(1, w)
		}
	}
	n := len(d.targets)
	d.row = slices.Grow(d.row, n)[:len(d.row)+n]
	row, weights, delays := d.row[len(d.row)-n:][:n], d.weights[:n], d.delays[:n]
	first, stepsPerMs, projection := d.in.first[p.To], 1/d.in.net.Step, uint16(p.index)
	for i, target := range d.targets {
		steps := float64(delays[i]*stepsPerMs) + 0.5 // as in nearestStep; the conversion below takes the floor
		if !(steps < maxDelayInSteps+1) {
			return fmt.Errorf("projections[%d].delay: a draw of %g ms is beyond the limit of %d steps; narrow the distribution or lengthen dt",
				p.index, delays[i], maxDelayInSteps)
		}
		row[i] = Synapse{weights[i], first + target, uint16(max(1, int64(steps))), projection}
	}
	return nil
}
