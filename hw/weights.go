package hw

import (
	"fmt"
	"math"
	"slices"

	"github.com/spikefit/spikefit/fixedpoint"
	"github.com/spikefit/spikefit/fixedpoint/lut"
	"github.com/spikefit/spikefit/network"
)

// A class is the synapses of one sign in one projection.
type class struct {
	count   int64
	largest float64    // magnitude in pA, where needsWeights
	reach   float64    // no larger magnitude is stored
	boost   float64    // the share that is added to each weight, for lost synapses
	table   *lut.Table // of magnitudes in pA, with projection scope
	coder   *coder     // with projection scope, or without tables
	number  int        // among the classes of its sign between the same two populations
}

func classOf(s network.Synapse) int { return 2*int(s.Projection) + signOf(s.Weight) }

func (c *class) add(count int64, largest float64) {
	c.count += count
	if largest > c.largest {
		c.largest = largest
	}
}

// datapath returns the fields of a Datapath that follow from w.
func (w WeightSpec) datapath() Datapath {
	switch {
	case w.Table.Tabled():
		return Datapath{Coding: Tabled, Entries: w.entries(), Entry: w.Entry}
	case w.Table != lut.Linear:
		return Datapath{Coding: Direct, Entry: w.Entry}
	case w.Bins == 0 && w.Entry.Bare > 0 && w.Bits >= w.Entry.Bare:
		return Datapath{Coding: Direct, Entry: Number{Bare: w.Bits}}
	default:
		return Datapath{Coding: Scaled, Entries: 1, Entry: w.Entry}
	}
}

// described reports whether tables come from the network's description, as
// they do when there is one for each projection.
func (c *compiler) described() bool {
	return c.img.Datapath.Coding == Tabled && c.chip.Weights.Scope == ProjectionScope
}

// needsWeights reports whether the survey has to see more than signs.
func (c *compiler) needsWeights() bool {
	_, floats := c.chip.Weights.floatFormat()
	unscaled := floats && c.chip.Ring.Format.isFloat() && c.img.Datapath.Entry.isFloat()
	return !c.described() && !unscaled
}

// scaleWeights makes the projections' tables, and places the binary point of
// weights and ring slots.
func (c *compiler) scaleWeights() error {
	var largest float64
	numbers := map[[3]int]int{}
	for i := range c.classes {
		class, p := &c.classes[i], &c.net.Projections[i/2]
		if class.count == 0 {
			continue
		}
		pair := [3]int{p.From, p.To, i % 2}
		class.number = numbers[pair]
		numbers[pair]++
		reach, err := c.tabulate(class, p, i%2)
		if err != nil {
			return fmt.Errorf("weights of %s: %w", c.projectionName(i/2), err)
		}
		class.reach, largest = reach, max(largest, reach)
	}
	for _, p := range c.net.Populations {
		if p.Poisson.Rate > 0 {
			largest = max(largest, math.Abs(p.Poisson.Weight))
		}
	}
	for pop := range c.img.Populations {
		c.img.Populations[pop].WeightFraction = c.weightFraction(pop, largest)
	}
	for i := range c.classes {
		if class := &c.classes[i]; class.count > 0 && (c.chip.Weights.Scope == ProjectionScope || c.img.Datapath.Coding == Direct) {
			class.coder = c.newCoder(c.net.Projections[i/2].To, i%2, class.table, class.largest)
		}
	}
	return nil
}

// tabulate makes a class's table if it has one of its own, and returns the
// largest magnitude that will be stored for it.
func (c *compiler) tabulate(class *class, p *network.Projection, sign int) (float64, error) {
	if c.img.Datapath.Coding != Tabled {
		return class.largest, nil
	}
	if !c.described() {
		return 2 * class.largest, nil // a table's values can lie beyond its weights
	}
	magnitudes, err := magnitudesOf(p, sign)
	if err != nil {
		return 0, err
	}
	if class.table, err = magnitudes.Table(c.chip.Weights.Table, c.img.Datapath.Entries); err != nil {
		return 0, err
	}
	for _, magnitudes := range [][]float64{class.table.Values, class.table.Edges} {
		for i := range magnitudes {
			magnitudes[i] = class.raised(magnitudes[i])
		}
	}
	return slices.Max(class.table.Values), nil
}

// magnitudesOf returns the distribution of the magnitudes of a projection's
// weights of one sign.
func magnitudesOf(p *network.Projection, sign int) (*lut.Distribution, error) {
	if p.Rule == network.Listed {
		return lut.Sample(listedMagnitudes(p, sign))
	}
	mean, std := moments(p.Weight)
	low, high := p.Weight.Min, p.Weight.Max
	if mean < 0 {
		mean, low, high = -mean, -high, -low
	}
	switch uniform := p.Weight.Shape == network.Uniform; {
	case std == 0:
		return lut.Sample([]float64{mean})
	case uniform && low >= 0:
		return lut.Uniform(low, high)
	case uniform: // clipped at zero
		weights := make([]float64, 1<<16)
		for i := range weights {
			weights[i] = max(0, low+(float64(i)+0.5)*(high-low)/float64(len(weights)))
		}
		return lut.Sample(weights)
	case p.Weight.Shape == network.Lognormal:
		return lut.Lognormal(mean, std)
	default:
		return lut.Normal(mean, std)
	}
}

// weightFraction returns the fraction bits of the weights onto a population,
// given the largest magnitude in the network.
func (c *compiler) weightFraction(pop int, largest float64) (fraction [2]int) {
	ring, bits := c.chip.Ring, c.img.Datapath.Entry.Bare
	if bits == 0 {
		const headroom = 8 // of a ring slot over one weight, where entries do not say
		bits = max(ring.Format.Bare-headroom, ring.Format.Bare/2)
	}
	switch {
	case bits == 0 || c.net.Populations[pop].Source:
		return fraction
	case ring.Scale == WeightScale:
		f := fixedpoint.Fit(bits, false, largest/c.chip.State.Picoamperes())
		return [2]int{f.Frac, f.Frac}
	}
	if ring.Format.Bare > 0 {
		bits = ring.Format.Bare
	}
	for sign, flows := range inflows(c.net, pop) {
		if ring.Shift >= 0 {
			fraction[sign] = bits - 1 - ring.Shift
			continue
		}
		fraction[sign] = bits - 1 - loadShift(c.net, c.chip, pop, flows)
		if entry := c.img.Datapath.Entry.Bare; entry > 0 { // which may be narrower than a slot
			fraction[sign] = min(fraction[sign], entry-1-weightShift(c.chip, flows))
		}
	}
	return fraction
}

// mayClip reports whether a class could have a weight that is too large to store.
func (c *compiler) mayClip(class int) bool {
	_, over := c.storedFormat(class).Encode(c.classes[class].reach/c.chip.State.Picoamperes(), nearest, 0)
	return over
}

// storedFormat returns the format in which the magnitudes of a class are stored.
func (c *compiler) storedFormat(class int) fixedpoint.Format {
	if format, ok := c.chip.Weights.floatFormat(); ok {
		return format
	}
	return c.img.entryFormat(c.net.Projections[class/2].To, class%2)
}

// weightMisfit says what would hold the largest weight of a projection.
func (c *compiler) weightMisfit(projection int) FitError {
	sign, reach := excitatory, [2]float64{}
	for i := range reach {
		class := &c.classes[2*projection+i]
		if reach[i] = class.largest; class.table != nil {
			reach[i] = slices.Max(class.table.Values)
		}
	}
	if reach[inhibitory] > reach[excitatory] {
		sign = inhibitory
	}
	have := c.storedFormat(2*projection + sign)
	need := max(widened(have, reach[sign]/c.chip.State.Picoamperes()).Width(), have.Width()+1)
	remedy := "use a wider format in weights.table or weights.entry"
	if !have.IsFloat() && c.chip.Ring.Scale == LoadScale {
		remedy = fmt.Sprintf("raise ring.shift by %d", need-have.Width())
	}
	return FitError{Resource: "bits for a weight of " + c.projectionName(projection), Need: int64(need), Have: int64(have.Width()), Remedy: remedy}
}

// entryFormat returns the format of table entries onto a population.
func (img *Image) entryFormat(pop, sign int) fixedpoint.Format {
	return img.Datapath.Entry.at(img.Populations[pop].WeightFraction[sign])
}

// pooled reports whether each core makes its tables from all its weights.
func (c *compiler) pooled() bool {
	return c.chip.Weights.Scope == CoreScope && c.img.Datapath.Coding == Tabled
}

// thinning returns how many weights one sample stands for.
func (c *compiler) thinning() int {
	const perCore = 1 << 17
	return int(c.net.ExpectedSynapses()/int64(max(len(c.img.Cores), 1))/perCore) + 1
}

// withWeight completes the fields of a synapse with its spare bits and its weight.
func (c *compiler) withWeight(fields ...Field) []Field {
	weight := integer("weight", c.chip.Weights.fieldBits())
	if format, ok := c.chip.Weights.floatFormat(); ok {
		weight = quantity("weight", format, c.chip.State.CurrentUnit)
	}
	width, align := newMemory("", "", 0, append(fields, weight)...).Width, c.chip.Synapses.Align
	return append(fields, integer("spare", ceilDiv(width, align)*align-width).as(PaddingBits), weight)
}

// entryField returns the field of a table entry onto a population. It has a
// format only if both signs share one.
func (c *compiler) entryField(pop int) Field {
	format := c.img.entryFormat(pop, excitatory)
	if format != c.img.entryFormat(pop, inhibitory) {
		return integer("entry", format.Width())
	}
	return quantity("entry", format, c.chip.State.CurrentUnit)
}
