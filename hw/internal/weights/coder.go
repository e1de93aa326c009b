package weights

import (
	"fmt"
	"math"
	"slices"

	"github.com/spikefit/spikefit/fixedpoint"
	"github.com/spikefit/spikefit/fixedpoint/lut"
	"github.com/spikefit/spikefit/hw/image"
	"github.com/spikefit/spikefit/hw/internal/number"
	"github.com/spikefit/spikefit/hw/internal/packed"
	"github.com/spikefit/spikefit/hw/memory"
	"github.com/spikefit/spikefit/hw/spec"
	"github.com/spikefit/spikefit/internal/rng"
)

// A Coder turns magnitudes in the network's unit into weight fields, for one table.
type Coder struct {
	Entries []uint64 // the table as stored

	table      *lut.Table // if Tabled
	values     []float64  // of each entry
	faults     []fault    // of each entry
	stochastic bool

	step, top float64 // if linear: the magnitude of one code, and the largest code

	float    fixedpoint.Format // otherwise
	unit     float64           // the chip's, in the network's
	smallest float64           // in that unit, the least magnitude that the ring does not round to 0
	ringStep float64           // if a stored float is rounded to it when it is added
}

// A fault is what went wrong in storing a weight.
type fault uint8

const (
	zeroed fault = iota + 1
	clipped
)

// newCoder returns the coder for weights onto a population: of a table if the
// chip has them, or else for magnitudes up to largest.
func (p *Plan) newCoder(pop, sign int, table *lut.Table, largest float64) *Coder {
	stored, format := p.img.Chip.Weights, EntryFormat(p.img, pop, sign)
	k := &Coder{table: table, stochastic: stored.Assignment == spec.StochasticAssignment, unit: p.img.WeightUnit(pop).Size}
	if !number.IsFloat(p.img.Chip.Ring.Format) {
		k.smallest = math.Ldexp(0.5, -p.img.Populations[pop].WeightFraction[sign])
	}
	float, isFloat := FloatFormat(stored)
	if isFloat || format.IsFloat() {
		k.ringStep = 2 * k.smallest * k.unit
	}
	switch coding := p.img.Datapath.Coding; {
	case isFloat:
		k.float = float
	case coding == image.Tabled:
		k.Entries, k.faults = make([]uint64, len(table.Values)), make([]fault, len(table.Values))
		k.values = make([]float64, len(table.Values))
		for i, value := range table.Values {
			k.Entries[i], k.values[i], k.faults[i] = k.round(format, value, number.Nearest, 0)
		}
	case coding == image.Scaled:
		k.top = float64(Entries(stored) - 1)
		up := fixedpoint.Mode{Rounding: fixedpoint.Stochastic}
		entry, _ := format.Encode(largest/k.unit/max(k.top, 1), up, math.MaxUint32)
		k.Entries, k.step = []uint64{entry}, format.Decode(entry)*k.unit
	default:
		k.top, k.step = float64(Entries(stored)-1), format.Step()*k.unit
	}
	return k
}

// round returns the bits of a magnitude in a format, and the magnitude that they stand for.
func (k *Coder) round(format fixedpoint.Format, magnitude float64, mode fixedpoint.Mode, random uint32) (uint64, float64, fault) {
	bits, over := format.Encode(magnitude/k.unit, mode, random)
	switch value := format.Decode(bits); {
	case over:
		return bits, value * k.unit, clipped
	case bits == 0 || value < k.smallest:
		return bits, 0, zeroed
	default:
		return bits, value * k.unit, 0
	}
}

// Code returns the weight field for a magnitude, and records what became of it.
func (k *Coder) Code(magnitude float64, random *rng.Stream, record *Record) uint64 {
	var field uint64
	var stored float64
	var went fault
	switch {
	case k.table != nil && k.stochastic:
		i := k.table.IndexStochastic(magnitude, uint32(random.Uint64()))
		field, stored, went = uint64(i), k.values[i], k.faults[i]
	case k.table != nil:
		i := k.table.Index(magnitude)
		field, stored, went = uint64(i), k.values[i], k.faults[i]
	case !k.float.IsFloat():
		field, went = k.linear(magnitude, random)
		stored = float64(field) * k.step
	case k.stochastic:
		field, stored, went = k.round(k.float, magnitude, fixedpoint.Mode{Rounding: fixedpoint.Stochastic}, uint32(random.Uint64()))
	default:
		field, stored, went = k.round(k.float, magnitude, fixedpoint.Mode{Rounding: fixedpoint.Even}, 0)
	}
	if k.ringStep > 0 {
		stored = math.Round(stored/k.ringStep) * k.ringStep
	}
	record.add(magnitude, stored, went)
	return field
}

func (k *Coder) linear(magnitude float64, random *rng.Stream) (uint64, fault) {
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

// SampleCoder returns the coder for the given magnitudes onto a population.
// largest is used in their place by linear weights.
func (p *Plan) SampleCoder(pop, sign int, magnitudes []float64, largest float64) (*Coder, error) {
	if p.img.Datapath.Coding != image.Tabled {
		return p.newCoder(pop, sign, nil, largest), nil
	}
	var table *lut.Table
	sample, err := lut.Sample(magnitudes)
	if err == nil {
		table, err = sample.Table(p.img.Chip.Weights.Table, p.img.Datapath.Entries)
	}
	if err != nil {
		return nil, fmt.Errorf("weights onto %s: %w", p.img.Populations[pop].Name, err)
	}
	return p.newCoder(pop, sign, table, largest), nil
}

// Store writes a table into allocated zeros, from entry first on. Several tables
// of one memory may be stored at once.
func (k *Coder) Store(tables *memory.Memory, first int) {
	out := packed.Of(tables).Bits.AppendAt(first * tables.Width)
	for _, entry := range k.Entries {
		out.Put(entry, uint(tables.Width))
	}
	out.Flush()
}

// CoreCoders returns a core's coder for each sign, given a sample of its
// magnitudes and the largest.
func (p *Plan) CoreCoders(core int, pools [2][]float64, largest [2]float64) (coders [2]*Coder, err error) {
	for sign, pool := range pools {
		if len(pool) == 0 {
			pool = []float64{largest[sign]}
		}
		slices.Sort(pool) // the workers' order must not reach the table's sums
		if coders[sign], err = p.SampleCoder(p.img.Cores[core].Population, sign, pool, largest[sign]); err != nil {
			break
		}
	}
	return coders, err
}
