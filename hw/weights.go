package hw

import (
	"fmt"
	"math"
	"slices"

	"github.com/spikefit/spikefit/fixedpoint"
	"github.com/spikefit/spikefit/fixedpoint/lut"
	"github.com/spikefit/spikefit/internal/rng"
	"github.com/spikefit/spikefit/network"
)

// A class is the synapses of one sign in one projection.
type class struct {
	count   int64
	largest float64    // magnitude in pA, where needsWeights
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
		largest = max(largest, reach)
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
		shift := ring.Shift
		if shift < 0 {
			shift = loadShift(c.net, c.chip, pop, flows)
		}
		fraction[sign] = bits - 1 - shift
	}
	return fraction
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
	have := c.img.entryFormat(c.net.Projections[projection].To, sign)
	if format, ok := c.chip.Weights.floatFormat(); ok {
		have = format
	}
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

// A coder turns magnitudes in pA into weight fields, for one table.
type coder struct {
	entries []uint64 // the table as stored

	table      *lut.Table // if Tabled
	faults     []fault    // of each entry
	stochastic bool

	step, top float64 // if linear: the pA of one code, and the largest code

	float    fixedpoint.Format // otherwise
	unit     float64           // pA
	smallest float64           // in that unit, the least magnitude that the ring does not round to 0
}

// A fault is what went wrong in storing a weight.
type fault uint8

const (
	zeroed fault = iota + 1
	clipped
)

// newCoder returns the coder for weights onto a population: of a table if the
// chip has them, or else for magnitudes up to largest.
func (c *compiler) newCoder(pop, sign int, table *lut.Table, largest float64) *coder {
	spec, format := c.chip.Weights, c.img.entryFormat(pop, sign)
	k := &coder{table: table, stochastic: spec.Assignment == StochasticAssignment, unit: c.chip.State.Picoamperes()}
	if !c.chip.Ring.Format.isFloat() {
		k.smallest = math.Ldexp(0.5, -c.img.Populations[pop].WeightFraction[sign])
	}
	float, isFloat := spec.floatFormat()
	switch coding := c.img.Datapath.Coding; {
	case isFloat:
		k.float = float
	case coding == Tabled:
		k.entries, k.faults = make([]uint64, len(table.Values)), make([]fault, len(table.Values))
		for i, value := range table.Values {
			k.entries[i], k.faults[i] = k.round(format, value, nearest, 0)
		}
	case coding == Scaled:
		k.top = float64(spec.entries() - 1)
		up := fixedpoint.Mode{Rounding: fixedpoint.Stochastic}
		entry, _ := format.Encode(largest/k.unit/max(k.top, 1), up, math.MaxUint32)
		k.entries, k.step = []uint64{entry}, format.Decode(entry)*k.unit
	default:
		k.top, k.step = float64(spec.entries()-1), format.Step()*k.unit
	}
	return k
}

func (k *coder) round(format fixedpoint.Format, magnitude float64, mode fixedpoint.Mode, random uint32) (uint64, fault) {
	bits, over := format.Encode(magnitude/k.unit, mode, random)
	switch {
	case over:
		return bits, clipped
	case bits == 0 || format.Decode(bits) < k.smallest:
		return bits, zeroed
	}
	return bits, 0
}

// code returns the weight field for a magnitude, and counts its fault.
func (k *coder) code(magnitude float64, random *rng.Stream, loss *Loss) uint64 {
	var field uint64
	var went fault
	switch {
	case k.table != nil && k.stochastic:
		i := k.table.IndexStochastic(magnitude, uint32(random.Uint64()))
		field, went = uint64(i), k.faults[i]
	case k.table != nil:
		i := k.table.Index(magnitude)
		field, went = uint64(i), k.faults[i]
	case !k.float.IsFloat():
		field, went = k.linear(magnitude, random)
	case k.stochastic:
		field, went = k.round(k.float, magnitude, fixedpoint.Mode{Rounding: fixedpoint.Stochastic}, uint32(random.Uint64()))
	default:
		field, went = k.round(k.float, magnitude, fixedpoint.Mode{Rounding: fixedpoint.Even}, 0)
	}
	if went == clipped {
		loss.ClippedWeights++
	} else if went == zeroed && magnitude != 0 {
		loss.ZeroedWeights++
	}
	return field
}

func (k *coder) linear(magnitude float64, random *rng.Stream) (uint64, fault) {
	offset := 0.5
	if k.stochastic {
		offset = random.Float64()
	}
	switch code := math.Floor(magnitude/k.step + offset); {
	case k.step == 0 || code == 0:
		return 0, zeroed
	case code > k.top:
		return uint64(k.top), clipped
	default:
		return uint64(code), 0
	}
}

// sampleCoder returns the coder for the given magnitudes onto a population.
// largest is used in their place by linear weights.
func (c *compiler) sampleCoder(pop, sign int, magnitudes []float64, largest float64) (*coder, error) {
	if c.img.Datapath.Coding != Tabled {
		return c.newCoder(pop, sign, nil, largest), nil
	}
	table, err := lut.ForSample(c.chip.Weights.Table, c.img.Datapath.Entries, magnitudes)
	if err != nil {
		return nil, fmt.Errorf("weights onto %s: %w", c.img.Populations[pop].Name, err)
	}
	return c.newCoder(pop, sign, table, largest), nil
}
