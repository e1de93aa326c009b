package hw

import (
	"fmt"
	"math"
	"slices"

	"github.com/spikefit/spikefit/fixedpoint"
	"github.com/spikefit/spikefit/fixedpoint/lut"
	"github.com/spikefit/spikefit/internal/rng"
)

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
	var table *lut.Table
	weights, err := lut.Sample(magnitudes)
	if err == nil {
		table, err = weights.Table(c.chip.Weights.Table, c.img.Datapath.Entries)
	}
	if err != nil {
		return nil, fmt.Errorf("weights onto %s: %w", c.img.Populations[pop].Name, err)
	}
	return c.newCoder(pop, sign, table, largest), nil
}

// store writes a table into allocated zeros, from entry first on. Several tables
// of one memory may be stored at once.
func (k *coder) store(tables *Memory, first int) {
	out := tables.bits.appendAt(first * tables.Width)
	for _, entry := range k.entries {
		out.put(entry, uint(tables.Width))
	}
	out.flush()
}

// coreCoders returns a core's coder for each sign, given a sample of its
// magnitudes and the largest.
func (c *compiler) coreCoders(core int, pools [2][]float64, largest [2]float64) (coders [2]*coder, err error) {
	for sign, pool := range pools {
		if len(pool) == 0 {
			pool = []float64{largest[sign]}
		}
		slices.Sort(pool) // the workers' order must not reach the table's sums
		if coders[sign], err = c.sampleCoder(c.img.Cores[core].Population, sign, pool, largest[sign]); err != nil {
			break
		}
	}
	return coders, err
}
