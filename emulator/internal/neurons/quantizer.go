package neurons

import (
	"math"

	"github.com/spikefit/spikefit/fixedpoint"
	"github.com/spikefit/spikefit/internal/sim/tape"
)

// A quantizer is [fixedpoint.Format.Quantize] for many values. Within the normal
// range of a narrow float, rounding is an addition to the bits of the float64 and
// a mask; all else goes to Quantize.
type quantizer struct {
	format      fixedpoint.Format
	mode        fixedpoint.Mode
	least, span uint64 // the bits of the magnitudes that take the short way
	drop        uint   // bits of the mantissa
	mask        uint64 // of those bits

	addend, odd uint64 // is added, and so is odd times the lowest kept bit
	mirror      uint64 // inverts the addend of a negative number, unless the mode is symmetric
}

// narrowFloats gives the bits of mantissa and the least normal number.
var narrowFloats = map[fixedpoint.Kind]struct {
	mantissa uint
	least    float64
}{fixedpoint.Float16: {10, 0x1p-14}, fixedpoint.BFloat16: {7, 0x1p-126}, fixedpoint.Float32: {23, 0x1p-126}}

func newQuantizer(format fixedpoint.Format, mode fixedpoint.Mode) quantizer {
	q := quantizer{format: format, mode: mode}
	layout, ok := narrowFloats[format.Kind]
	if !ok {
		return q
	}
	q.least, q.drop = math.Float64bits(layout.least), 52-layout.mantissa
	q.span, q.mask = math.Float64bits(format.Max())-q.least, 1<<q.drop-1
	switch mode.Rounding {
	case fixedpoint.Even:
		q.addend, q.odd = q.mask/2, 1
	case fixedpoint.Nearest:
		q.addend, q.mirror = q.mask/2+1, q.mask
	case fixedpoint.Floor, fixedpoint.Stochastic:
		q.mirror = q.mask
	}
	return q
}

// all rounds values into dst, and returns how many of those that are counted were
// clipped. The operands are as in a [tape.Instruction]. With stochastic rounding, and
// only then, random has a word for each.
func (q *quantizer) all(dst, values, counted []float64, random []uint32) (clips int64) {
	for j := range dst {
		x := values[min(j, len(values)-1)]
		var r uint32
		if random != nil {
			r = random[j]
		}
		bits := math.Float64bits(x)
		if magnitude := bits << 1 >> 1; magnitude-q.least < q.span {
			addend := q.addend + bits>>(q.drop&63)&q.odd + uint64(r)<<32>>(-q.drop&63)
			x = math.Float64frombits((bits + (addend ^ uint64(int64(bits)>>63)&q.mirror)) &^ q.mask)
		} else if bits != 0 {
			var clipped bool
			if x, clipped = q.format.Quantize(x, q.mode, r); clipped && tape.At(counted, j) != 0 {
				clips++
			}
		}
		dst[j] = x
	}
	return clips
}
