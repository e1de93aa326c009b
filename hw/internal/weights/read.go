package weights

import (
	"errors"
	"math"

	"github.com/spikefit/spikefit/fixedpoint"
	"github.com/spikefit/spikefit/hw/image"
	"github.com/spikefit/spikefit/hw/internal/number"
	"github.com/spikefit/spikefit/hw/internal/packed"
	"github.com/spikefit/spikefit/hw/internal/shape"
	"github.com/spikefit/spikefit/hw/internal/view"
	"github.com/spikefit/spikefit/hw/memory"
	"github.com/spikefit/spikefit/hw/spec"
	"github.com/spikefit/spikefit/internal/names/mem"
)

// A Reader turns a core's weight fields into magnitudes.
type Reader struct {
	tables *memory.Memory // nil with Direct
	bits   packed.Bits    // of the tables
	scaled bool
	scales [2]Scale
}

// NewReader returns the reader of a neuron core.
func NewReader(img *view.Image, core *image.Core) (Reader, error) {
	path := &img.Datapath
	w, stored := Reader{scaled: path.Coding == image.Scaled}, path.Entry
	if format, ok := FloatFormat(img.Chip.Weights); ok {
		stored = spec.Number{Format: format}
	}
	for sign := range w.scales {
		w.scales[sign] = NewScale(img, core.Population, sign, stored)
	}
	if path.Coding == image.Direct {
		return w, nil
	}
	if w.tables = core.Memory(mem.Tables); w.tables == nil || w.tables.Width > 64 {
		return w, errors.New("the tables memory is missing or misshapen")
	}
	w.bits = shape.Allocate(w.tables)
	return w, nil
}

// Magnitude decodes a weight field whose table starts at entry first.
func (w *Reader) Magnitude(field uint64, first, sign int) (magnitude float64, ok bool) {
	if w.tables == nil {
		return w.scales[sign].Of(field, 1), true
	}
	times := 1.0
	if w.scaled {
		times, field = float64(field), 0
	}
	entry := first + int(field)
	if uint(entry) >= uint(w.tables.Depth) {
		return 0, false
	}
	return w.scales[sign].Of(w.bits.Get(entry*w.tables.Width, w.tables.Width), times), true
}

// A Scale turns stored weights of one sign and population into what is added
// to a ring slot.
type Scale struct {
	float  fixedpoint.Format // of the stored number, if that is a float
	factor float64
	whole  bool // slots are fixed-point
}

// NewScale returns the scale of numbers of one sign onto a population, which are stored in a format.
func NewScale(img *view.Image, pop, sign int, stored spec.Number) Scale {
	s := Scale{factor: 1, whole: !number.IsFloat(img.Chip.Ring.Format)}
	fraction := img.Populations[pop].WeightFraction[sign]
	switch {
	case number.IsFloat(stored) && s.whole:
		s.float, s.factor = stored.Format, math.Ldexp(1, fraction)
	case number.IsFloat(stored):
		s.float = stored.Format
	case !s.whole:
		s.factor = math.Ldexp(1, -fraction)
	}
	return s
}

// Of returns the magnitude of times a stored number.
func (s *Scale) Of(bits uint64, times float64) float64 {
	if !s.float.IsFloat() {
		return float64(int64(bits)) * times * s.factor
	}
	magnitude := math.Abs(s.float.Decode(bits)) * times * s.factor
	if s.whole {
		return math.Round(magnitude)
	}
	return magnitude
}
