package hw

import (
	"errors"
	"fmt"
	"math"

	"github.com/spikefit/spikefit/fixedpoint"
)

// A Synapse is one synapse as a core sees it.
type Synapse struct {
	// Weight is the magnitude that is added to a ring slot: a whole number of
	// least bits if slots are fixed-point, or else in the unit of currents.
	Weight     float64
	Target     int32 // counted from 0 in the core
	Delay      int32 // steps from the one in which the spike is served
	Inhibitory bool
}

// Rows decodes the synapse memories of a neuron core. It is safe for
// concurrent use. Only this package implements it, so it may gain methods.
type Rows interface {
	// Takes reports whether the core has rows for a group.
	Takes(group int) bool
	// Row appends the synapses that a spike of a group that the core takes
	// reaches, in the order in which they are added. It fails on a word that
	// points outside its core.
	Row(dst []Synapse, group, index int) ([]Synapse, error)
	// Length returns the size of such a spike's work: the synapses of its row,
	// or in a crossbar the rows that it drives.
	Length(group, index int) int
	// Fetched returns the bits that are read for a row of n synapses, as
	// fixed + n*each.
	Fetched(group int) (fixed, each int)

	sealed()
}

func (*rowReader) sealed()      {}
func (*crossbarReader) sealed() {}

// Rows returns the decoder of a neuron core's synapses, with their mismatch if
// the chip has any. The core's memories must not change while it is in use.
func (img *Image) Rows(core int) (rows Rows, err error) {
	if img.Chip.Core.Kind == CrossbarCore {
		rows, err = newCrossbarReader(img, core)
	} else {
		rows, err = newRowReader(img, &img.Cores[core])
	}
	if err != nil {
		return nil, fmt.Errorf("core %d: %w", core, err)
	}
	if deviation := img.Chip.Mismatch.Weight; deviation > 0 {
		rows = &strayRows{rows, img.Seed, uint64(core), newSpread(deviation), !img.Chip.Ring.Format.isFloat()}
	}
	return rows, nil
}

// A weightReader turns a core's weight fields into magnitudes.
type weightReader struct {
	tables  *Memory // nil with Direct
	entries int
	scaled  bool
	scales  [2]scale
}

func newWeightReader(img *Image, core *Core) (weightReader, error) {
	path := &img.Datapath
	w, stored := weightReader{entries: path.Entries, scaled: path.Coding == Scaled}, path.Entry
	if format, ok := img.Chip.Weights.floatFormat(); ok {
		stored = Number{Format: format}
	}
	for sign := range w.scales {
		w.scales[sign] = img.scale(core.Population, sign, stored)
	}
	if path.Coding == Direct {
		return w, nil
	}
	if w.tables = core.Memory("tables"); w.tables == nil || w.tables.Width > 64 {
		return w, errors.New("the tables memory is missing or misshapen")
	}
	w.tables.allocate()
	return w, nil
}

// magnitude decodes a weight field whose table starts at entry first.
func (w *weightReader) magnitude(field uint64, first, sign int) (magnitude float64, ok bool) {
	if w.tables == nil {
		return w.scales[sign].of(field, 1), true
	}
	times := 1.0
	if w.scaled {
		times, field = float64(field), 0
	}
	entry := first + int(field)
	if uint(entry) >= uint(w.tables.Depth) {
		return 0, false
	}
	return w.scales[sign].of(w.tables.bits.get(entry*w.tables.Width, w.tables.Width), times), true
}

// A scale turns stored weights of one sign and population into what is added
// to a ring slot.
type scale struct {
	float  fixedpoint.Format // of the stored number, if that is a float
	factor float64
	whole  bool // slots are fixed-point
}

func (img *Image) scale(pop, sign int, stored Number) scale {
	s := scale{factor: 1, whole: !img.Chip.Ring.Format.isFloat()}
	fraction := img.Populations[pop].WeightFraction[sign]
	switch {
	case stored.isFloat() && s.whole:
		s.float, s.factor = stored.Format, math.Ldexp(1, fraction)
	case stored.isFloat():
		s.float = stored.Format
	case !s.whole:
		s.factor = math.Ldexp(1, -fraction)
	}
	return s
}

// of returns the magnitude of times a stored number.
func (s *scale) of(bits uint64, times float64) float64 {
	if !s.float.IsFloat() {
		return float64(int64(bits)) * times * s.factor
	}
	magnitude := math.Abs(s.float.Decode(bits)) * times * s.factor
	if s.whole {
		return math.Round(magnitude)
	}
	return magnitude
}

// RingUnit returns the current, in the chip's unit, that a [Synapse] weight of
// 1 onto a population stands for.
func (img *Image) RingUnit(pop int, isInhibitory bool) float64 {
	if img.Chip.Ring.Format.isFloat() {
		return 1
	}
	return math.Ldexp(1, -img.Populations[pop].WeightFraction[count(isInhibitory)])
}

// A Drive is the Poisson input of a core, as its memories hold it.
type Drive struct {
	Key        uint64
	Thresholds []uint32 // a count is the number of these that a random word reaches
	Weight     float64  // as in a [Synapse]
	Inhibitory bool
}

// Drive decodes the Poisson input of a neuron core. A core without any gives
// no thresholds.
func (img *Image) Drive(core *Core) Drive {
	m := core.Memory("drive")
	if m == nil {
		return Drive{}
	}
	get := func(name string) uint64 { return m.Get(0, m.Field(name)) }
	sign := int(get("inhibitory") & 1)
	scale := img.scale(core.Population, sign, img.Datapath.Entry)
	drive := Drive{Key: get("key1")<<32 | get("key0"), Weight: scale.of(get("weight"), 1), Inhibitory: sign == inhibitory}
	if table := core.Memory("poisson"); table != nil {
		for i := range table.Depth {
			drive.Thresholds = append(drive.Thresholds, uint32(table.Get(i, table.Field("threshold"))))
		}
	}
	return drive
}
