package hw

import (
	"math"

	"github.com/spikefit/spikefit/fixedpoint"
)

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
